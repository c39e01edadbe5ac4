import { until } from '../support/until.mjs';
import { KEYS } from '../support/workbench.mjs';

const numbered = count => Array.from({ length: count }, (_, index) => `row ${index + 1}\n`).join('');

export default {
  async 'matches light up as you type, and Enter goes to one'(vs) {
    await vs.open('a.txt', 'one cat\ntwo Cats\nno dog\nconcat\n');
    await vs.select(1, 0);
    await vs.command('Derivex: Find');
    await vs.boxIsOpen(/^Find/);
    await vs.retype('cat');
    await vs.boxShows({
      title: '2 of 3',
      rows: ['cat | line 1:  one cat', 'Cat | line 2:  two Cats', 'cat | line 4:  concat'],
      active: 'Cat | line 2:  two Cats',
    });
    await vs.paints('currentMatchBackground', ['Cat']);
    await vs.paints('matchBackground', ['cat', 'cat']);
    await vs.press('ArrowDown', 'Enter');
    await until(vs.selections, [[3, 3, 3, 6]]);
    await until(vs.status, '3 of 3');
  },

  async 'Enter acts on all that was typed before it'(vs) {
    await vs.open('a.txt', numbered(300));
    await vs.findRegex('row 25\\d');
    await vs.press('ArrowDown', 'ArrowDown', 'ArrowUp', 'Enter');
    await until(vs.selections, [[250, 0, 250, 7]]);
  },

  async 'the list slides over every match, with the true total'(vs) {
    await vs.open('a.txt', numbered(41_207));
    await vs.findRegex('w \\d+');
    await vs.boxShows({ title: '1 of 41,207' });
    await vs.press('PageDown', 'ArrowDown');
    await vs.boxShows({ title: '10 of 41,207', active: 'w 10 | line 10:  row 10' });
    await vs.press('PageUp', 'PageUp', 'ArrowUp');
    await vs.boxShows({ title: '41,207 of 41,207', active: 'w 41207 | line 41,207:  row 41207' });
    await until(async () => (await vs.box()).rows.length, 8);
    await vs.paints('currentMatchBackground', ['w 41207']);
    await vs.page.locator('.quick-input-list .monaco-list-row', { hasText: 'row 41204' }).click();
    await until(vs.selections, [[41_203, 2, 41_203, 9]]);
  },

  async 'Escape puts the cursor and the view back'(vs) {
    await vs.open('a.txt', numbered(900));
    await vs.select(110, 2);
    await vs.execute('editorScroll', { to: 'down', by: 'line', value: 100 });
    await until(vs.topLine, 100);
    await vs.find('row 800');
    await vs.paints('currentMatchBackground', ['row 800']);
    await vs.press('Escape');
    await until(vs.topLine, 100);
    await until(vs.selections, [[110, 2, 110, 2]]);
    await until(vs.status, 'Derivex');
  },

  async 'a click in the text closes the list and keeps the highlights'(vs) {
    await vs.open('a.txt', 'a1 a2\n');
    await vs.findRegex('a\\d');
    await vs.boxShows({ active: 'a1 | line 1:  a1 a2' });
    await vs.page.mouse.click(600, 600);
    await vs.boxIsClosed();
    await vs.paints('matchBackground', ['a1', 'a2']);
  },

  async 'the selection seeds the list, and a selected match resumes its search'(vs) {
    await vs.open('a.txt', 'f(a.b)\nf(a.b) faxb\n');
    await vs.press('Shift+End', KEYS.find);
    await vs.boxShows({ value: 'f(a.b)', title: '1 of 2' });
    await vs.press('Alt+r', 'Escape');
    await vs.editorHasFocus();
    await vs.press(KEYS.find);
    await vs.boxShows({ value: 'f\\(a\\.b\\)', title: '1 of 2' });
    await vs.type('a.b');
    await vs.boxShows({ value: 'a.b', title: '1 of 3' });
    await vs.press('ArrowUp', 'Enter');
    await until(vs.selections, [[1, 8, 1, 11]]);
    await vs.editorHasFocus();
    await vs.press(KEYS.find);
    await vs.boxIsOpen(/^Find/);
    await vs.boxShows({ value: 'a.b', title: '3 of 3' });
  },

  async 'keys and buttons switch case, whole word, accents and syntax'(vs) {
    await vs.open('a.txt', 'cafe Cafe cafes café caf.\n');
    await vs.find('cafe');
    await vs.boxShows({ title: '1 of 3' });
    for (const [key, title] of [
      ['c', '1 of 2'],
      ['w', '1 of 1'],
      ['a', '1 of 2'],
      ['w', '1 of 3'],
      ['a', '1 of 2'],
    ]) {
      await vs.press(`Alt+${key}`);
      await vs.boxShows({ title });
    }
    await vs.page.getByRole('button', { name: /^Match Case/ }).click();
    await vs.boxShows({ title: '1 of 3' });
    await vs.page.locator('.quick-input-box input').focus();
    await vs.press('Alt+r');
    await vs.retype('caf.');
    await vs.boxShows({ title: '1 of 5' });
    await vs.press('Alt+r');
    await vs.boxShows({ title: '1 of 1' });
    await vs.press('Alt+s');
    await vs.retype('c?fes');
    await vs.boxShows({ title: '1 of 1 · wildcard syntax' });
    await vs.press('Alt+r', 'Alt+r');
    await vs.boxShows({ title: '1 of 1' });
  },

  async 'a half-typed pattern shows its error and keeps the highlights'(vs) {
    await vs.open('a.txt', 'f(x) f(y) f\n');
    await vs.findRegex('f');
    await vs.paints('matchBackground', ['f', 'f']);
    await vs.type('(');
    await vs.boxShows({ title: 'Cannot search for this' });
    await until(async () => (await vs.box()).rows[0], /f»\(«$/);
    await vs.paints('matchBackground', ['f', 'f']);
    await vs.press('ArrowDown', 'Enter');
    await vs.paints('matchBackground', ['f(']);
    await vs.press('Alt+r');
    await vs.boxShows({ title: 'Cannot search for this' });
  },

  async 'earlier patterns come back'(vs) {
    await vs.open('a.txt', 'alpha beta\n');
    for (const [pattern, selection] of [
      ['alpha', [0, 0, 0, 5]],
      ['beta', [0, 6, 0, 10]],
    ]) {
      await vs.find(pattern);
      await vs.press('Enter');
      await until(vs.selections, [selection]);
      await vs.editorHasFocus();
    }
    await vs.find('');
    await until(async () => (await vs.box()).rows.slice(0, 2), ['beta', 'alpha']);
    await vs.press('Alt+ArrowUp');
    await vs.boxShows({ value: 'beta', title: '1 of 1' });
    await vs.press('Alt+ArrowUp');
    await vs.boxShows({ value: 'alpha', active: 'alpha | line 1:  alpha beta' });
  },

  async 'a search keeps to the selection'(vs) {
    await vs.open('a.txt', 'x1\nx2\nx3\nx4\n');
    await vs.select(1, 0, 3, 0);
    await vs.findRegex('x\\d');
    await vs.boxShows({ title: '2 of 4' });
    await vs.press('Alt+l');
    await vs.boxShows({ title: '1 of 2 · in selection', rows: ['x2 | line 2:  x2', 'x3 | line 3:  x3'] });
    await vs.press('Control+Shift+l');
    await until(vs.selections, [
      [1, 0, 1, 2],
      [2, 0, 2, 2],
    ]);
  },

  async 'text that looks like an icon stays text'(vs) {
    await vs.open('a.txt', 'echo $(check) <b>\n');
    await vs.findRegex('\\$.*>');
    await vs.boxShows({ rows: ['$(check) <b> | line 1:  echo $(check) <b>'] });
  },
};
