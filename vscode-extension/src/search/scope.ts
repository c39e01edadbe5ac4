import * as vscode from 'vscode';
import type { Range } from 'vscode-languageclient';
import { fromRange } from '../editors';
import { type Change, moveRange } from '../find/positions';

/** The parts of a document that a search keeps to. They move with the edits around them. */
export class Scope {
  /** `isShaded` says whether the editor shows the parts. */
  constructor(
    public ranges: Range[],
    readonly isShaded: boolean,
  ) {}

  /** As in the built-in Find, a selection of several lines stands for those lines in full. */
  static ofSelections(document: vscode.TextDocument, selections: readonly vscode.Selection[]): Scope | undefined {
    const ranges = selections
      .filter(selection => !selection.isEmpty)
      .sort((a, b) => a.start.compareTo(b.start))
      .map(selection => {
        const { start, end } = selection;
        if (selection.isSingleLine) return selection;
        const last = document.lineAt(end.character === 0 ? end.line - 1 : end.line);
        return new vscode.Range(start.with({ character: 0 }), last.range.end);
      });
    return ranges.length > 0 ? new Scope(ranges.map(fromRange), true) : undefined;
  }

  follow(changes: readonly Change[]): void {
    for (const change of changes) this.ranges = this.ranges.map(range => moveRange(range, change));
  }
}
