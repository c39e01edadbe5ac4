import * as path from 'node:path';
import * as vscode from 'vscode';
import { fromPosition, identify, toRange } from '../editors';
import type { Regex } from '../regexes/literals';
import type { Server } from '../server/server';
import type { Inputs, Source } from './messages';

/** The literal that the explorer was opened on. It is followed through edits, so that the pattern can go back there. */
export class Origin implements vscode.Disposable {
  private readonly following: vscode.Disposable;

  private constructor(
    private readonly document: vscode.TextDocument,
    /** Where the literal starts. */
    private offset: number,
    readonly source: Source,
    readonly anchoring: Regex['anchoring'],
  ) {
    this.following = vscode.workspace.onDidChangeTextDocument(event => {
      if (event.document !== document) return;
      const earlier = event.contentChanges.filter(change => change.rangeOffset + change.rangeLength <= this.offset);
      for (const change of earlier) this.offset += change.text.length - change.rangeLength;
    });
  }

  static of({ origin, pattern, syntax, flags, anchoring }: Regex): Origin | undefined {
    const document = vscode.workspace.textDocuments.find(open => open.uri.toString() === origin?.uri);
    if (!origin || !document) return undefined;
    const name = path.posix.basename(document.uri.path);
    return new Origin(document, origin.offset, { name, pattern, syntax, flags }, anchoring);
  }

  /** Rewrites the literal as one undo step, or throws and changes nothing. */
  async write(server: Server, { pattern, flags }: Inputs): Promise<void> {
    const { document, source } = this;
    if (document.isClosed) throw new Error(`${source.name} is no longer open.`);
    const position = fromPosition(document.positionAt(this.offset));
    const params = { ...identify(document), position, oldPattern: source.pattern, pattern, flags };
    const { version, edits, pattern: written } = await server.request('derivex/rewriteRegex', params);
    const edit = new vscode.WorkspaceEdit();
    for (const { range, newText } of edits) edit.replace(document.uri, toRange(range), newText);
    const start = this.offset;
    if (document.version !== version || !(await vscode.workspace.applyEdit(edit))) {
      throw new Error(`${source.name} is read-only, or has just changed.`);
    }
    // An insertion at the very start of a bare pattern does not move it.
    this.offset = start;
    Object.assign(source, { pattern: written, flags });
  }

  dispose(): void {
    this.following.dispose();
  }
}
