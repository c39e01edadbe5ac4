import assert from 'node:assert/strict';
import { until } from '../support/until.mjs';
import { KEYS } from '../support/workbench.mjs';

export async function startReplacing(vs, pattern, replacement, ...switches) {
  await vs.find(pattern, KEYS.replace);
  await vs.press(...switches, 'Enter');
  await vs.boxIsOpen(/^Replace with/);
  await vs.retype(replacement);
}

export default {
  async 'all, after a preview, in one undo step'(vs) {
    const text = 'ann@home bob@work\ncy@sea\n';
    await vs.open('a.txt', text);
    await startReplacing(vs, '(\\w+)@(\\w+)', '\\u$2: $1');
    await vs.paints('replacementBackground', ['Home: ann', 'Work: bob', 'Sea: cy']);
    assert.equal(await vs.text(), text);
    await vs.press('Alt+a');
    await until(vs.text, 'Home: ann Work: bob\nSea: cy\n');
    await vs.editorHasFocus();
    await vs.paints('replacementBackground', []);
    await vs.press('Control+z');
    await until(vs.text, text);
  },

  async 'one at a time, never inside what was just put in'(vs) {
    await vs.open('a.txt', 'a a a a\n');
    await startReplacing(vs, 'a', 'a\\na');
    await vs.press('Enter', 'F3', 'Enter', 'Escape');
    await vs.boxIsClosed();
    await until(vs.text, 'a\na a a\na a\n');
  },

  async 'a bad replacement is refused and changes nothing'(vs) {
    await vs.open('a.txt', 'ab\n');
    await startReplacing(vs, '(a)', '$7');
    await until(async () => (await vs.box()).rows, /group/);
    await vs.press('Alt+a', 'Escape');
    await vs.boxIsClosed();
    assert.equal(await vs.text(), 'ab\n');
  },

  async 'tens of thousands at once, with the cursor kept, in one undo step'(vs) {
    const lines = word => `head\r\n${`${word} and ${word}\r\n`.repeat(10_500)}tail`;
    await vs.open('a.txt', lines('cat'));
    await vs.select(7, 0);
    await startReplacing(vs, 'cat', 'mouse');
    await vs.press('Alt+a');
    await until(async () => (await vs.text()) === lines('mouse'), true);
    await vs.editorHasFocus();
    await until(vs.selections, [[7, 0, 7, 0]]);
    await vs.press('Control+z');
    await until(async () => (await vs.text()) === lines('cat'), true);
  },

  async 'a read-only document says so'(vs) {
    await vs.open('a.txt', 'cat\n');
    await vs.execute('workbench.action.files.setActiveEditorReadonlyInSession');
    await startReplacing(vs, 'cat', 'dog');
    await vs.press('Enter');
    await until(vs.notifications, /nothing was replaced: the document is read-only/);
    assert.equal(await vs.text(), 'cat\n');
  },

  async 'plain text is replaced by plain text'(vs) {
    await vs.open('a.txt', 'a.b axb\n');
    await startReplacing(vs, 'a.b', 'C:\\new $1', 'Alt+r');
    await vs.press('Enter');
    await until(vs.text, 'C:\\new $1 axb\n');
    await vs.editorHasFocus();
    await vs.find('a.b');
    await vs.press('Alt+r');
    await vs.boxShows({ title: '1 of 1' });
  },

  async 'in a selection, which moves with the replacements'(vs) {
    await vs.open('a.txt', 'x\nx x x\nx\n');
    await vs.select(1, 0, 1, 5);
    await vs.command('Derivex: Find in Selection');
    await vs.boxIsOpen(/^Find/);
    await vs.retype('x');
    await vs.press('Tab');
    await vs.boxIsOpen(/^Replace with/);
    await vs.retype('long');
    await vs.press('Enter', 'Alt+a');
    await until(vs.text, 'x\nlong long long\nx\n');
  },

  async 'an edit that overtakes the request is never overwritten'(vs) {
    await vs.open('a.txt', 'cat cat\n');
    await startReplacing(vs, 'cat', 'dog');
    await vs.boxShows({ title: 'Replace 1 of 2' });
    await vs.withServerPaused(async () => {
      await vs.press('Alt+a');
      await vs.execute('noop');
      await vs.inHost(vscode =>
        vscode.window.activeTextEditor.edit(edit => edit.insert(new vscode.Position(0, 0), 'new ')),
      );
    });
    await until(vs.text, 'new dog dog\n');
  },
};
