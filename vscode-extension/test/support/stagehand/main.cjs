// Runs the functions that the tests send over their private socket, one JSON line each.
const net = require('node:net');
const readline = require('node:readline');
const vscode = require('vscode');

/** A notebook that needs no other extension: a JSON list of its cells' texts. */
const cells = {
  deserializeNotebook: bytes =>
    new vscode.NotebookData(
      JSON.parse(Buffer.from(bytes)).map(
        text => new vscode.NotebookCellData(vscode.NotebookCellKind.Code, text, 'plaintext'),
      ),
    ),
  serializeNotebook: ({ cells }) => Buffer.from(JSON.stringify(cells.map(cell => cell.value))),
};

exports.activate = () => {
  vscode.workspace.registerNotebookSerializer('cells', cells);
  const socket = net.connect(process.env.DERIVEX_STAGEHAND);
  readline.createInterface(socket).on('line', async line => {
    const { id, source, args } = JSON.parse(line);
    let answer;
    try {
      answer = { id, value: await new Function(`return ${source}`)()(vscode, ...args) };
    } catch (error) {
      answer = { id, error: String(error) };
    }
    socket.write(`${JSON.stringify(answer)}\n`);
  });
};
