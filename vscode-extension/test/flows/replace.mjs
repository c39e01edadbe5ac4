import assert from 'node:assert/strict';
import { until } from '../support/until.mjs';
import { KEYS } from '../support/workbench.mjs';

/** Opens the view by its own key, with a regex and its replacement. */
export async function startReplacing(vs, pattern, replacement) {
  await vs.press(KEYS.replace, 'Alt+r');
  await vs.type(pattern);
  await vs.press('Tab');
  await vs.type(replacement);
  await vs.view.shows({ pattern, replacement });
}

export default {
  async 'all, after a preview in the text and in the list, in one undo step'(vs) {
    const text = 'ann@home bob@work\ncy@sea\n';
    await vs.open('a.txt', text);
    await startReplacing(vs, '(\\w+)@(?<place>\\w+)', '\\u$2: $1 ${place}');
    await vs.paints('replacementBackground', ['Home: ann home', 'Work: bob work', 'Sea: cy sea']);
    await vs.view.shows({ current: '1: [ann@home→Home: ann home] bob@work' });
    assert.equal(await vs.text(), text);
    await vs.press('Control+Alt+Enter');
    await vs.view.shows({ notice: 'Replaced 3 matches.' });
    assert.equal(await vs.text(), 'Home: ann home Work: bob work\nSea: cy sea\n');
    await vs.press('Escape');
    await vs.editorHasFocus();
    await vs.press('Control+z');
    await until(vs.text, text);
    await vs.paints('replacementBackground', []);
  },

  async 'one at a time, never inside what was just put in'(vs) {
    await vs.open('a.txt', 'a a a a\n');
    await startReplacing(vs, 'a', 'a\\na');
    await vs.press('Enter', 'F3', 'Enter');
    await until(vs.text, 'a\na a a\na a\n');
  },

  async 'tens of thousands at once, with the cursor kept, in one undo step'(vs) {
    const lines = word => `head\r\n${`${word} and ${word}\r\n`.repeat(10_500)}tail`;
    await vs.open('a.txt', lines('cat'));
    await startReplacing(vs, 'cat', 'mouse');
    await vs.select(7, 5);
    await vs.press('Control+Alt+Enter', 'Escape');
    await until(async () => (await vs.text()) === lines('mouse'), true);
    await vs.editorHasFocus();
    await until(vs.selections, [[7, 7, 7, 7]]);
    await vs.press('Control+z');
    await until(async () => (await vs.text()) === lines('cat'), true);
  },

  async 'a read-only document says so'(vs) {
    await vs.open('a.txt', 'cat\n');
    await vs.execute('workbench.action.files.setActiveEditorReadonlyInSession');
    await startReplacing(vs, 'cat', 'dog');
    await vs.press('Enter');
    await vs.view.shows({ notice: /^Nothing was replaced: the document is read-only/ });
    assert.equal(await vs.text(), 'cat\n');
  },

  async 'an edit that overtakes the request is never overwritten'(vs) {
    await vs.open('a.txt', 'cat cat\n');
    await startReplacing(vs, 'cat', 'dog');
    await vs.withServerPaused(async () => {
      await vs.press('Control+Alt+Enter');
      await vs.execute('noop');
      await vs.inHost(vscode =>
        vscode.window.activeTextEditor.edit(edit => edit.insert(new vscode.Position(0, 0), 'new ')),
      );
    });
    await until(vs.text, 'new dog dog\n');
  },

  async 'Tab in the jump list goes on to replace in the view'(vs) {
    await vs.open('a.txt', 'x\nx x x\nx\n');
    await vs.select(1, 0, 1, 5);
    await vs.find('x');
    await vs.press('Alt+l');
    await vs.boxShows({ title: '1 of 3 · in selection' });
    await vs.press('Tab');
    await vs.view.shows({ pattern: 'x', focus: 'replacement', scope: 'selection' });
    await vs.type('long');
    await vs.press('Enter', 'Control+Alt+Enter');
    await until(vs.text, 'x\nlong long long\nx\n');
  },
};
