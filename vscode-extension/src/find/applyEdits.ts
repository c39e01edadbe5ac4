import * as vscode from 'vscode';
import { trackOffset } from './positions';

/** More edits than this stall the window, so they go as one. That costs the folds and bookmarks between them. */
const MOST_SEPARATE = 20_000;

export interface Edit {
  range: vscode.Range;
  newText: string;
}

/**
 * Applies `edits`, which are in order and were worked out at `version`, as one undo step.
 * Throws if the document has changed since, on their way to the window too, or is read-only.
 */
export async function applyEdits(editor: vscode.TextEditor, version: number, edits: Edit[]): Promise<void> {
  const { document } = editor;
  const changesText = edits.some(({ range, newText }) => document.getText(range) !== newText);
  const accepted =
    document.version === version &&
    (await editor.edit(builder => {
      for (const { range, newText } of edits.length > MOST_SEPARATE ? [merged(document, edits)] : edits) {
        builder.replace(range, newText);
      }
    }));
  // A read-only editor accepts edits, and ignores them.
  if (!accepted || (changesText && document.version === version)) {
    throw new Error('Nothing was replaced: the document is read-only, or has just changed.');
  }
}

/** The offsets of the selection's anchor and cursor once `edits` are applied, as in the built-in Replace All. */
export function selectionAfter({ document, selection }: vscode.TextEditor, edits: Edit[]): [number, number] {
  const lineBreak = document.eol === vscode.EndOfLine.CRLF ? '\r\n' : '\n';
  const earlier = edits.filter(({ range }) => range.start.line <= selection.end.line + 1);
  const offsets = earlier.map(({ range, newText }) => ({
    start: document.offsetAt(range.start),
    end: document.offsetAt(range.end),
    length: newText.replace(/\r\n?|\n/g, lineBreak).length,
  }));
  const track = (position: vscode.Position): number => {
    const isEnd = position.isEqual(selection.isEmpty ? document.lineAt(position).range.end : selection.end);
    return trackOffset(document.offsetAt(position), isEnd ? 'before' : 'after', offsets);
  };
  return [track(selection.anchor), track(selection.active)];
}

function merged(document: vscode.TextDocument, edits: Edit[]): Edit {
  const start = edits[0]?.range.start ?? new vscode.Position(0, 0);
  let end = start;
  const pieces = edits.map(({ range, newText }) => {
    const kept = document.getText(new vscode.Range(end, range.start));
    end = range.end;
    return kept + newText;
  });
  return { range: new vscode.Range(start, end), newText: pieces.join('') };
}
