import assert from 'node:assert/strict';
import { until } from '../support/until.mjs';

const numbered = count => Array.from({ length: count }, (_, index) => `row ${index + 1}\n`).join('');
const builtInField = vs => () => vs.page.locator('.find-widget.visible textarea').first().inputValue({ timeout: 1000 });

async function takeOverKeys(vs, name, text) {
  await vs.configure('derivex.useFindKeys', true);
  await vs.open(name, text);
}

export default {
  async 'Ctrl+F stays the built-in one until a setting hands it over'(vs) {
    await vs.open('a.txt', 'one\n');
    await vs.press('Control+f');
    await until(builtInField(vs), 'one');
    await vs.press('Escape');
    await vs.configure('derivex.useFindKeys', true);
    await vs.press('Control+f');
    await vs.view.shows({ focus: 'pattern', pattern: 'one', count: '1 match', rows: ['1: [one]'] });
  },

  async 'with a busy extension host, no key reaches the file and the seed does not win'(vs) {
    await takeOverKeys(vs, 'a.txt', 'seed Action_1 Action_1\n');
    await vs.withHostPaused(async () => {
      await vs.press('Control+f');
      await vs.type('Action_1x');
      await vs.press('Backspace', 'Enter');
    });
    await vs.view.shows({ pattern: 'Action_1', count: '2 of 2' });
    assert.equal(await vs.text(), 'seed Action_1 Action_1\n');
  },

  async 'keys typed after Escape wait for the match to be selected'(vs) {
    await takeOverKeys(vs, 'a.txt', 'a needle here\n');
    await vs.view.open();
    await vs.withServerPaused(async () => {
      await vs.type('needle');
      await vs.press('Escape');
      await vs.type('pin');
      await vs.press('Control+Shift+ArrowRight', 'Delete', 'Control+Home');
      await vs.type('>');
    });
    await until(vs.text, '>a pin\n');
  },

  async 'Escape puts back what the panel showed'(vs) {
    await takeOverKeys(vs, 'a.txt', 'one\n');
    await vs.press('Control+f', 'Escape');
    await vs.page.locator('.part.panel').waitFor({ state: 'hidden' });
    await vs.execute('workbench.panel.markers.view.focus', { preserveFocus: true });
    await vs.page.locator('.markers-panel').waitFor();
    await vs.editorHasFocus();
    await vs.press('Control+f');
    await vs.view.shows({ focus: 'pattern' });
    await vs.press('Escape');
    await vs.page.locator('.markers-panel').waitFor();
    await vs.editorHasFocus();
    await vs.paints('matchBackground', []);
  },

  async 'the list is virtual, with the true total, and moves the real selection'(vs) {
    await vs.open('a.txt', numbered(41_207));
    await vs.view.find('w \\d+', { switches: ['Alt+r'] });
    await vs.view.shows({ count: '1 of 41,207', current: '1: ro[w 1]' });
    await vs.press('Shift+Enter');
    await vs.view.shows({ current: '41207: ro[w 41207]', spoken: '41,207 of 41,207: w 41207, line 41,207: row 41207' });
    assert.ok((await vs.view.read()).rows.length < 40);
    const row = vs.view.frame.getByRole('option', { name: /line 41,205/ });
    assert.deepEqual(
      [await row.getAttribute('aria-posinset'), await row.getAttribute('aria-setsize')],
      ['41205', '41207'],
    );
    await row.click();
    await vs.press('ArrowUp', 'ArrowUp');
    await vs.view.shows({ count: '41,203 of 41,207', focus: 'list' });
    await vs.press('Home', 'ArrowDown', 'Enter');
    await vs.editorHasFocus();
    await until(vs.selections, [[1, 2, 1, 5]]);
  },

  async 'a match inside a fold opens it'(vs) {
    await vs.open('a.txt', 'top\n  hidden word\n  more\nend\n');
    const lines = () => vs.page.locator('.editor-instance .view-line').count();
    await until(() => vs.execute('editor.foldAll').then(lines), 3);
    await vs.view.find('word');
    await until(lines, 5);
  },

  async 'the switches have a state, for the mouse and for screen readers'(vs) {
    await vs.open('a.txt', 'cafe Cafe cafés caf.\n');
    await vs.view.find('cafe');
    await vs.view.shows({ count: '1 of 2' });
    const matchCase = vs.view.frame.getByRole('switch', { name: 'Match Case' });
    await matchCase.click();
    await vs.view.shows({ count: '1 of 1', focus: 'pattern', on: ['Match Case'] });
    assert.equal(await matchCase.getAttribute('aria-checked'), 'true');
    await vs.press('Alt+a');
    await vs.view.shows({ rows: ['1: [cafe] Cafe cafés caf.', '1: cafe Cafe [café]s caf.'] });
    await vs.press('Control+a');
    await vs.type('C?f');
    await vs.view.choose('Syntax', 'Wildcard');
    await vs.view.shows({ count: '1 of 1', syntax: 'wildcard' });
  },

  async 'a half-typed pattern shows its error, keeps the highlights and replaces nothing'(vs) {
    await vs.open('a.txt', 'f(x) f(y) f\n');
    await vs.view.find('f', { command: 'derivex.replace', switches: ['Alt+r'] });
    await vs.view.shows({ count: '1 of 3' });
    await vs.type('(');
    await vs.press('Control+Alt+Enter');
    await vs.view.shows({ count: '', notice: /f\( Search for plain text$/ });
    await vs.paints('matchBackground', ['f', 'f']);
    assert.equal(await vs.text(), 'f(x) f(y) f\n');
    await vs.view.frame.getByRole('button', { name: 'Search for plain text' }).click();
    await vs.view.shows({ count: '1 of 2', notice: '' });
  },

  async 'it says when crossing lines would find more'(vs) {
    await vs.open('a.txt', 'big cat, big\n  cat\n');
    await vs.view.find('big cat');
    await vs.view.shows({ count: '1 of 1', notice: '1 more across lines or spaced otherwise. Ignore spacing' });
    await vs.press('Alt+r', 'Control+a');
    await vs.type('big\\s+cat');
    await vs.view.shows({ notice: '1 more across lines. Search across lines' });
    await vs.press('Alt+n');
    await vs.view.shows({ notice: '', rows: ['1: [big cat], big', '1: big cat, [big⏎ +1 line]'] });
  },

  async 'Up and Down walk the history, which the jump list shares'(vs) {
    await vs.open('a.txt', 'alpha beta\n');
    await vs.find('lph');
    await vs.press('Enter');
    await vs.editorHasFocus();
    await vs.view.open();
    await vs.page.keyboard.insertText('bet');
    await vs.press('Enter', 'ArrowUp');
    await vs.view.shows({ pattern: 'lph', current: '1: a[lph]a beta' });
    await vs.press('ArrowDown');
    await vs.view.shows({ pattern: 'bet' });
  },

  async 'the search goes along to the next editor'(vs) {
    await vs.open('a.txt', 'one\n');
    await vs.view.find('ne');
    await vs.view.shows({ count: '1 of 1' });
    await vs.open('b.txt', 'none, nine\n');
    await vs.view.shows({ count: '2 matches' });
    await vs.type('ne ');
    await vs.view.shows({ count: '3 matches' });
  },

  async 'the selection that was made before typing can still be chosen as the scope'(vs) {
    await vs.open('a.txt', 'x1\nx2\nx3\nx4\n');
    await vs.select(1, 0, 3, 0);
    await vs.view.find('x');
    await vs.view.shows({ count: '4 of 4' });
    await vs.view.choose('Scope', 'Selection');
    await vs.view.shows({ rows: ['2: [x]2', '3: [x]3'] });
  },

  async 'markup in the text stays text'(vs) {
    await vs.open('a.txt', '<img src=x> $(check) <b>\n');
    await vs.view.find('$(check)');
    await vs.view.shows({ rows: ['1: <img src=x> [$(check)] <b>'] });
  },

  async 'a file too large for extensions gets the built-in'(vs) {
    await vs.configure('derivex.useFindKeys', true);
    const file = vs.write('huge.txt', `word\n${`${'x'.repeat(999)}\n`.repeat(53_000)}`);
    await vs.inHost((vscode, file) => vscode.commands.executeCommand('vscode.open', vscode.Uri.file(file)), file);
    await vs.editorHasFocus();
    await vs.press('Control+f');
    await until(builtInField(vs), 'word');
    await vs.execute('derivex.find');
    await until(vs.notifications, /over 50 MB.*derivex find/);
  },
};
