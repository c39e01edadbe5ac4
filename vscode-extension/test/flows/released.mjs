// What the first release offered keeps working. test/unit/released.test.mjs has the names and the stored values.
import { until } from '../support/until.mjs';

export default {
  async 'each argument of boxAction acts on the view'(vs) {
    const act = action => vs.execute('derivex.boxAction', action);
    await vs.open('a.txt', 'ab\n'.repeat(30));
    await vs.view.find('a', { command: 'derivex.replace' });
    await vs.view.shows({ count: '1 of 30' });
    for (const [action, count] of Object.entries({ next: 2, nextPage: 12, previous: 11, previousPage: 1 })) {
      await act(action);
      await vs.view.shows({ count: `${count} of 30` });
    }
    for (const action of ['case', 'wholeWord', 'regex', 'accents', 'distance', 'metric', 'syntax', 'syntax'])
      await act(action);
    await vs.view.shows({
      on: ['Match Case', 'Match Whole Word', 'Use Regular Expression', 'Allow Typos', 'Loose Spelling'],
      syntax: 'wildcard',
    });
    for (const action of ['wholeWord', 'metric', 'metric', 'typos', 'newer']) await act(action);
    await vs.view.shows({ pattern: '' });
    await act('older');
    await vs.view.shows({ pattern: 'a', count: '1 of 30' });
    await act('replace');
    await act('selection');
    await vs.view.shows({ scope: 'selection' });
    await act('replaceAll');
    await until(vs.text, `b\nb\n${'ab\n'.repeat(28)}`);
    await act('selection');
    await act('selectAll');
    await until(async () => (await vs.selections()).length, 28);
  },

  async 'Find in Selection keeps to every selection'(vs) {
    await vs.open('a.txt', 'x1 x2 x3\n');
    await vs.inHost(({ window, Selection }) => {
      window.activeTextEditor.selections = [new Selection(0, 0, 0, 2), new Selection(0, 6, 0, 8)];
    });
    await vs.view.find('x', { command: 'derivex.findInSelection' });
    await vs.view.shows({ rows: ['1: [x]1 x2 x3', '1: x1 x2 [x]3'] });
  },

  async 'the settings of the jump list and of typos apply'(vs) {
    await vs.configure('derivex.find.smartCase', true);
    await vs.configure('derivex.find.rows', 2);
    await vs.configure('derivex.find.distance', 1);
    await vs.open('a.txt', 'Walrus walrus\nWalrus\nWalrus\n');
    await vs.execute('derivex.findApproximately');
    await vs.boxShows({ value: 'Walrus', title: '1 of 3 · the best within 1 edit' });
    await until(async () => (await vs.box()).rows.length, 2);
  },
};
