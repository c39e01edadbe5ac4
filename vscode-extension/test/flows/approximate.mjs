import { until } from '../support/until.mjs';
import { KEYS } from '../support/workbench.mjs';

const TEXT = 'we recieve\nwe receive\nwe receve\nwe rezeiwe\n';

export default {
  async 'the best come first, with their wrong letters marked'(vs) {
    await vs.open('a.txt', TEXT);
    await vs.command('Derivex: Find Approximately');
    await vs.boxIsOpen(/^Find/);
    await vs.retype('receive');
    await vs.boxShows({
      title: '1 of 4 · within 2 edits',
      rows: [
        'receive | line 2:  we receive',
        'recieve | 1 edit, line 1:  we recieve',
        'receve | 1 edit, line 3:  we receve',
        'rezeiwe | 2 edits, line 4:  we rezeiwe',
      ],
    });
    await vs.paints('approximateMatchBackground', ['recieve', 'receve', 'rezeiwe']);
    await until(async () => (await vs.painted('wrongLetterForeground')).join(), 'ie,,z,w');
    await vs.press('ArrowDown', 'Enter');
    await until(vs.selections, [[0, 3, 0, 10]]);
  },

  async 'keys change the distance and the metric'(vs) {
    await vs.open('a.txt', TEXT);
    await vs.find('receive', KEYS.approximate);
    for (const [key, title] of [
      ['d', '1 of 3 · within 1 edit'],
      ['m', '1 of 2 · within 1 edit · levenshtein'],
      ['m', '1 of 1 · within 1 edit · hamming'],
      ['m', '1 of 3 · within 1 edit'],
    ]) {
      await vs.press(`Alt+${key}`);
      await vs.boxShows({ title });
    }
  },

  async 'when nothing matches, what is near is offered'(vs) {
    await vs.open('a.txt', 'the lighthouse\nanother lighthouse\n');
    await vs.find('lihgthouse');
    await vs.boxShows({ title: 'No matches', rows: ['Show 2 matches within 1 edit | (Enter)'] });
    await vs.press('Enter');
    await vs.boxShows({ title: '1 of 2 · within 1 edit' });
  },
};
