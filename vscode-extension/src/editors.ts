/** What every feature needs from VS Code's editors. */
import * as vscode from 'vscode';
import type * as lsp from 'vscode-languageclient';
import { withoutLinks } from './text';

/** Listed one by one because `*` would take in the Output panel, and so our own log. */
export const SCHEMES = [
  'file',
  'untitled',
  'git',
  'vscode-notebook-cell',
  'vscode-userdata',
  'vscode-vfs',
  'vscode-remote',
];

/** VS Code keeps larger files from extensions. */
const LARGEST_FILE = 50 * 1024 * 1024;
/** Characters decorated beyond the window's edges, so that a short scroll finds them ready. */
const MARGIN = 1500;

export function settings(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration('derivex');
}

export function currentTheme(): 'light' | 'dark' {
  const { kind } = vscode.window.activeColorTheme;
  return kind === vscode.ColorThemeKind.Light || kind === vscode.ColorThemeKind.HighContrastLight ? 'light' : 'dark';
}

export function colour(name: string): vscode.ThemeColor {
  return new vscode.ThemeColor(`derivex.${name}`);
}

export function setContext(name: string, value: unknown): void {
  void vscode.commands.executeCommand('setContext', `derivex.${name}`, value);
}

export function warn(message: string): void {
  void vscode.window.showWarningMessage(withoutLinks(`Derivex: ${message}`));
}

export function isSynced(document: { uri: vscode.Uri }): boolean {
  return SCHEMES.includes(document.uri.scheme);
}

/** The active editor. If Derivex cannot work in it, tells the user why and what to do. */
export function usableEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  if (editor && isSynced(editor.document)) return editor;
  if (editor) warn('this kind of editor cannot be searched. Use the built-in Find, or copy the text into a new file.');
  else void explainMissingEditor();
  return undefined;
}

async function explainMissingEditor(): Promise<void> {
  warn(
    (await hugeActiveFile())
      ? 'VS Code keeps files over 50 MB from extensions. Use "Derivex: Find in Workspace", or "derivex find" in a terminal.'
      : 'open a text file first.',
  );
}

/** Lists, for the key bindings, the files that have proved too large, so that Ctrl+F in them goes straight to the built-in. */
export function watchForHugeFiles(): vscode.Disposable {
  const paths = new Set<string>();
  const check = async (): Promise<void> => {
    const uri = await hugeActiveFile();
    if (uri && !paths.has(uri.fsPath)) setContext('hugeFiles', [...paths.add(uri.fsPath)]);
  };
  void check();
  return vscode.window.tabGroups.onDidChangeTabs(check);
}

async function hugeActiveFile(): Promise<vscode.Uri | undefined> {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (!(input instanceof vscode.TabInputText) || documentAt(input.uri.toString())) return undefined;
  const size = await vscode.workspace.fs.stat(input.uri).then(
    stat => stat.size,
    () => 0,
  );
  return size > LARGEST_FILE ? input.uri : undefined;
}

export function documentAt(uri: string): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find(document => document.uri.toString() === uri);
}

export function editorsOf(document: vscode.TextDocument): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter(editor => editor.document === document);
}

/** What is on screen and a little more, as ranges that do not touch. */
export function rangesInView(editor: vscode.TextEditor): vscode.Range[] {
  const { document } = editor;
  const ranges: vscode.Range[] = [];
  for (const { start, end } of editor.visibleRanges) {
    const range = new vscode.Range(
      document.positionAt(document.offsetAt(start) - MARGIN),
      document.positionAt(document.offsetAt(end) + MARGIN),
    );
    const last = ranges.at(-1);
    if (last?.intersection(range)) ranges[ranges.length - 1] = last.union(range);
    else ranges.push(range);
  }
  return ranges;
}

export function select(editor: vscode.TextEditor, range: vscode.Range): void {
  editor.selection = new vscode.Selection(range.start, range.end);
  editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

export function endOf(document: vscode.TextDocument): vscode.Position {
  return document.lineAt(document.lineCount - 1).range.end;
}

/** Resolves once the window has acted on what was sent to it, and has reported back. */
export async function windowCaughtUp(): Promise<void> {
  // A quick pick sends its changes in a batch, a moment after they are made.
  await new Promise(setImmediate);
  await vscode.commands.executeCommand('noop');
}

export function toRange({ start, end }: lsp.Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function toPosition({ line, character }: lsp.Position): vscode.Position {
  return new vscode.Position(line, character);
}

export function fromPosition({ line, character }: lsp.Position): lsp.Position {
  return { line, character };
}

/** A `vscode.Range` would be written to JSON as a pair, not as the object that LSP wants. */
export function fromRange({ start, end }: lsp.Range): lsp.Range {
  return { start: fromPosition(start), end: fromPosition(end) };
}

export function identify(document: vscode.TextDocument): { textDocument: lsp.TextDocumentIdentifier } {
  return { textDocument: { uri: document.uri.toString() } };
}
