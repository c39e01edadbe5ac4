import { until } from '../support/until.mjs';
import { startReplacing } from './replace.mjs';

export default {
  async 'CRLF is one line break, and stays CRLF'(vs) {
    await vs.open('a.txt', 'one\r\ntwo\r\none\r\ntwo\r\n');
    await startReplacing(vs, 'e$\\n(t)', 'e\\n\\n$1');
    await vs.view.shows({ count: '1 of 2' });
    await vs.press('Enter', 'Enter');
    await until(vs.text, 'one\r\n\r\ntwo\r\none\r\n\r\ntwo\r\n');
  },

  async 'emoji keep every position right'(vs) {
    await vs.open('a.txt', '😀😀 cat 🐈 cat\n');
    await vs.page.keyboard.insertText('🎉');
    await startReplacing(vs, 'cat (.)', '$1$1');
    await vs.paints('currentMatchBackground', ['cat 🐈']);
    await vs.press('Enter');
    await until(vs.text, '🎉😀😀 🐈🐈 cat\n');
  },

  async 'half an emoji does not put the server out of step'(vs) {
    await vs.open('a.txt', 'cat\n');
    await vs.inHost(vscode =>
      vscode.window.activeTextEditor.edit(edit => edit.insert(new vscode.Position(0, 0), '\ud83d\f ')),
    );
    await vs.find('cat');
    await vs.press('Enter');
    await until(vs.selections, [[0, 3, 0, 6]]);
  },

  async 'an untitled file is searched, through a change of language'(vs) {
    await vs.execute('workbench.action.files.newUntitledFile');
    await vs.editorHasFocus();
    await vs.type('ab ab');
    await vs.find('ab');
    await vs.press('Enter');
    await until(vs.selections, [[0, 0, 0, 2]]);
    await vs.inHost(async vscode => {
      await vscode.languages.setTextDocumentLanguage(vscode.window.activeTextEditor.document, 'rust');
    });
    await vs.editorHasFocus();
    await vs.press('End');
    await vs.type(' ab');
    await until(vs.status, '3 matches');
  },

  async 'a million matches in 20 MB stay live'(vs) {
    await vs.open('big.txt', `${'hay and a needle, hay and a needle, hay\n'.repeat(500_000)}the last neeedle`);
    await vs.find('needle');
    await vs.boxShows({ title: '1 of 1,000,000' });
    await vs.press('ArrowUp', 'Enter');
    await until(vs.selections, [[499_999, 28, 499_999, 34]]);
    await vs.editorHasFocus();
    await vs.press('Control+End', 'ArrowLeft', 'ArrowLeft', 'ArrowLeft', 'Backspace');
    await until(vs.status, '1,000,001 matches');
    await until(async () => (await vs.painted('matchBackground')).length % 2, 1);
  },
};
