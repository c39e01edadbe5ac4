import { until } from '../support/until.mjs';
import { KEYS } from '../support/workbench.mjs';

const TEXT = 'we rezeiwe\nwe recieve\nwe receive\nwe receve\nwe recieve\n';

export default {
  async 'the best come alone, and can be widened to all, best first'(vs) {
    await vs.open('a.txt', TEXT);
    await vs.view.find('receive', { switches: ['Alt+t'] });
    await vs.view.shows({
      rows: ['3: we [receive]'],
      spellings: ['✓ receive 1', '✗ recieve 2', '✗ receve 1', '✗ rezeiwe 1'],
      notice: '4 more with more typos. Show them too',
    });
    await vs.press('Alt+e');
    await vs.view.shows({
      rows: ['3: we [receive]', '2: we [recieve]', '5: we [recieve]', '4: we [receve]', '1: we [rezeiwe]'],
      current: '3: we [receive]',
    });
    await vs.paints('approximateMatchBackground', ['rezeiwe', 'recieve', 'receve', 'recieve']);
    await until(async () => (await vs.painted('wrongLetterForeground')).join(), 'z,w,ie,,ie');
  },

  async 'F3 and Replace obey the ticks'(vs) {
    await vs.open('a.txt', TEXT);
    await vs.view.find('receive', { command: 'derivex.replace', switches: ['Alt+t'] });
    await vs.press('Tab');
    await vs.type('get');
    await vs.view.shows({ spellings: ['✓ receive 1', '✗ recieve 2', '✗ receve 1', '✗ rezeiwe 1'] });
    for (const name of ['recieve', 'receive']) await vs.view.frame.locator('.spelling', { hasText: name }).click();
    await vs.view.shows({ rows: ['2: we [recieve→get]', '5: we [recieve→get]'] });
    await vs.press('F3');
    await until(vs.selections, [[4, 3, 4, 10]]);
    await vs.press('Control+Alt+Enter');
    await until(vs.text, TEXT.replaceAll('recieve', 'get'));
  },

  async 'when nothing matches, the view offers what is near'(vs) {
    await vs.open('a.txt', 'the lighthouse\nanother lighthouse\n');
    await vs.view.find('lihgthouse');
    await vs.view.shows({ count: 'No matches', notice: 'Nearest: “lighthouse” (2). Allow typos' });
    await vs.view.frame.getByRole('button', { name: 'Allow typos' }).click();
    await vs.view.shows({ count: '1 of 2', focus: 'pattern' });
  },

  async 'the jump list has the same defaults, and keys for the distance and the metric'(vs) {
    await vs.open('a.txt', TEXT);
    await vs.find('receive', KEYS.approximate);
    await vs.boxShows({ title: '1 of 1 · the best within 2 edits', rows: ['receive | line 3:  we receive'] });
    for (const [key, title] of [
      ['e', '1 of 5 · within 2 edits'],
      ['d', '1 of 4 · within 1 edit'],
      ['m', '1 of 2 · within 1 edit · levenshtein'],
      ['m', '1 of 1 · within 1 edit · hamming'],
      ['m', '1 of 4 · within 1 edit'],
    ]) {
      await vs.press(`Alt+${key}`);
      await vs.boxShows({ title });
    }
    await vs.press('ArrowDown', 'Enter');
    await until(vs.selections, [[1, 3, 1, 10]]);
  },

  async 'when nothing matches, the jump list offers what is near'(vs) {
    await vs.open('a.txt', 'the lighthouse\nanother lighthouse\n');
    await vs.find('lihgthouse');
    await vs.boxShows({ title: 'No matches', rows: ['Show 2 matches within 1 edit | (Enter)'] });
    await vs.press('Enter');
    await vs.boxShows({ title: '1 of 2 · within 1 edit' });
  },
};
