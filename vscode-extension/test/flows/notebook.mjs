import { until } from '../support/until.mjs';

const cells = vs => () =>
  vs.inHost(({ window }) => window.activeNotebookEditor.notebook.getCells().map(cell => cell.document.getText()));

export default {
  async 'every cell is searched, stepped through and replaced in'(vs) {
    await vs.configure('derivex.useFindKeys', true);
    const file = vs.write('a.cells', JSON.stringify(['x = rate', 'nothing', 'rate + rate']));
    await vs.inHost((vscode, file) => vscode.commands.executeCommand('vscode.open', vscode.Uri.file(file)), file);
    await vs.page.locator('.cell-editor-container .view-line', { hasText: 'nothing' }).click();
    await vs.press('Control+f');
    await vs.type('rate');
    await vs.view.shows({
      scope: 'notebook',
      count: '2 of 3 in 2 cells',
      rows: ['Cell 1 1', '1: x = [rate]', 'Cell 3 2', '1: [rate] + rate', '1: rate + [rate]'],
    });
    await vs.press('Enter', 'Enter');
    await vs.view.shows({ count: '1 of 3 in 2 cells', focus: 'pattern' });
    await vs.press('Control+h');
    await vs.type('speed');
    await vs.press('Enter');
    await until(cells(vs), ['x = speed', 'nothing', 'rate + rate']);
    await vs.view.shows({ count: '1 of 2 in 1 cell' });
    await vs.press('Escape');
    await vs.page.locator('.cell-editor-container .monaco-editor.focused').waitFor();
    await vs.type('r');
    await until(cells(vs), ['x = speed', 'nothing', 'r + rate']);
  },
};
