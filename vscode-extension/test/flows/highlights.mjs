import assert from 'node:assert/strict';
import { until } from '../support/until.mjs';

async function search(vs, pattern, status) {
  await vs.findRegex(pattern);
  await vs.press('Enter');
  await vs.boxIsClosed();
  await vs.editorHasFocus();
  await until(vs.status, status);
}

/** How many rows of the overview ruler have a match's orange in them. */
const rulerMarks = vs =>
  vs.page.locator('.editor-instance .decorationsOverviewRuler').evaluate(canvas => {
    const { data } = canvas.getContext('2d').getImageData(canvas.width >> 1, canvas.height >> 1, 1, canvas.height >> 1);
    return data.filter((red, at) => at % 4 === 0 && red > data[at + 2] + 40).length;
  });

export default {
  async 'they follow edits, in every editor of the document'(vs) {
    await vs.open('a.txt', 'a1 a2\n');
    await search(vs, 'a\\d', '1 of 2');
    await vs.press('Control+Backslash');
    await until(() => vs.page.locator('.editor-instance .view-lines').count(), 2);
    await vs.editorHasFocus();
    await vs.press('Control+End');
    await vs.type('a3 b');
    await vs.paints('matchBackground', ['a1', 'a2', 'a3', 'a1', 'a2', 'a3']);
    await until(vs.status, '3 matches');
    await vs.press('Backspace', 'Backspace', 'Backspace');
    await vs.paints('matchBackground', ['a1', 'a2', 'a1', 'a2']);
    await vs.press('Escape');
    await vs.paints('matchBackground', []);
  },

  async 'they follow scrolling, and the ruler marks the rest'(vs) {
    await vs.open('a.txt', `top1\n${'filler\n'.repeat(5000)}end2\n${'filler\n'.repeat(5)}`);
    assert.equal(await rulerMarks(vs), 0);
    await search(vs, '[a-z]+\\d', '1 of 2');
    await until(async () => (await rulerMarks(vs)) > 0, true);
    await vs.press('Control+End');
    await vs.paints('matchBackground', ['end2']);
  },

  async 'capture groups and empty matches are shown'(vs) {
    await vs.open('a.txt', 'ann@home bob@work');
    await vs.findRegex('(\\w+)@(\\w+)');
    await vs.paints('oddGroupBorder', ['ann', 'bob']);
    await vs.paints('evenGroupBorder', ['home', 'work']);
    await vs.retype('\\b');
    await vs.boxShows({ title: '1 of 8' });
    await vs.paints('emptyMatchBorder', Array(7).fill(''));
  },

  async 'next, previous, select all and clear'(vs) {
    await vs.open('a.txt', 'a1 a2\na3\n');
    await search(vs, 'a\\d', '1 of 3');
    await vs.press('F3', 'F3');
    await until(vs.status, '3 of 3');
    await vs.press('F3');
    await until(vs.status, '1 of 3');
    await vs.press('Shift+F3', 'Shift+F3');
    await until(vs.selections, [[0, 3, 0, 5]]);
    await vs.command('Derivex: Select All Matches');
    await until(vs.selections, [
      [0, 3, 0, 5],
      [0, 0, 0, 2],
      [1, 0, 1, 2],
    ]);
    await vs.command('Derivex: Clear Search');
    await vs.paints('matchBackground', []);
    await until(vs.status, 'Derivex');
  },
};
