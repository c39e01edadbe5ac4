import * as vscode from 'vscode';
import { colour, fromRange, identify, isSynced, rangesInView, settings, toRange } from '../editors';
import type { TokenKind } from '../protocol';
import { Refresher } from '../refresher';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';

const COLOURS: Record<TokenKind, string> = {
  group: 'groupForeground',
  alternation: 'groupForeground',
  class: 'classForeground',
  quantifier: 'quantifierForeground',
  anchor: 'anchorForeground',
  flag: 'anchorForeground',
  escape: 'escapeForeground',
  backreference: 'escapeForeground',
  comment: 'commentForeground',
};

/** Colours the parts of the regex literals in view. Semantic tokens would displace the language's own. */
export function colourRegexes(server: Server, subscriptions: Subscriptions): void {
  const types = new Map(
    [...new Set(Object.values(COLOURS))].map(name => [
      name,
      vscode.window.createTextEditorDecorationType({
        color: colour(name),
        rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
      }),
    ]),
  );
  const coloured = new WeakSet<vscode.TextEditor>();

  const paint = async (editor: vscode.TextEditor, token: vscode.CancellationToken): Promise<void> => {
    const { document } = editor;
    const ranges = settings().get('colourRegexes') && server.state === 'running' ? rangesInView(editor) : [];
    const results = await Promise.all(
      ranges.map(range => server.request('derivex/regexes', { ...identify(document), range: fromRange(range) }, token)),
    );
    if (results.some(({ version }) => version !== document.version)) return;
    const tokens = results.flatMap(({ regexes }) => regexes).flatMap(regex => regex.tokens);
    if (tokens.length > 0) coloured.add(editor);
    else if (!coloured.delete(editor)) return;
    for (const [name, type] of types) {
      editor.setDecorations(
        type,
        tokens.filter(({ kind }) => COLOURS[kind] === name).map(({ range }) => toRange(range)),
      );
    }
  };
  const refresher = new Refresher(async token => {
    const editors = vscode.window.visibleTextEditors.filter(editor => isSynced(editor.document));
    await Promise.all(editors.map(editor => paint(editor, token).catch(server.logError)));
  }, server.logError);
  const refresh = (document?: vscode.TextDocument): void => {
    // Without this check, a line in our own log would set off the request that writes the next.
    if (!document || isSynced(document)) refresher.request();
  };

  subscriptions.push(
    refresher,
    ...types.values(),
    server.onDidChangeState(() => {
      refresh();
    }),
    vscode.workspace.onDidChangeConfiguration(() => {
      refresh();
    }),
    vscode.window.onDidChangeVisibleTextEditors(() => {
      refresh();
    }),
    vscode.window.onDidChangeTextEditorVisibleRanges(event => {
      refresh(event.textEditor.document);
    }),
    vscode.workspace.onDidChangeTextDocument(event => {
      refresh(event.document);
    }),
    vscode.workspace.onDidOpenTextDocument(refresh),
  );
}
