import { until } from '../support/until.mjs';

export default {
  async 'after a crash the search goes on'(vs) {
    await vs.open('a.txt', 'a1 a2\n');
    await vs.findRegex('a\\d');
    await vs.press('Enter');
    await until(vs.selections, [[0, 0, 0, 2]]);
    process.kill(await vs.serverProcess(), 'SIGKILL');
    await until(vs.notifications, /crashed and was restarted/);
    await vs.editorHasFocus();
    await vs.press('End');
    await vs.type(' a3');
    await vs.paints('matchBackground', ['a1', 'a2', 'a3']);
    await until(vs.status, '3 matches');
  },

  async 'a missing server gets advice, and the setting mends it'(vs) {
    await vs.open('a.txt', 'one\n');
    await vs.configure('derivex.serverPath', vs.path('absent'));
    await until(vs.notifications, /absent was not found\. Correct or empty the setting derivex\.serverPath/);
    await until(vs.status, 'Derivex stopped');
    await vs.configure('derivex.useFindKeys', true);
    await vs.press('Control+f');
    await vs.page.locator('.find-widget.visible').waitFor();
    await vs.execute('closeFindWidget');
    await vs.editorHasFocus();
    await vs.find('one');
    await until(async () => (await vs.box()).rows, /Restart Server/);
    await vs.configure('derivex.serverPath', undefined);
    await vs.boxShows({ title: '1 of 1' });
  },

  async 'the log names the server that runs'(vs) {
    await vs.command('Derivex: Show Log');
    await until(
      () => vs.inHost(vscode => vscode.workspace.textDocuments.find(({ uri }) => uri.scheme === 'output').getText()),
      /Starting .*bin.derivex/,
    );
  },
};
