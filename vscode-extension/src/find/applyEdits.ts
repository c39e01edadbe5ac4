import * as vscode from 'vscode';

/** More edits than this stall the window, so they go as one. That costs the folds and bookmarks between them. */
const MOST_SEPARATE = 20_000;

export interface Edit {
  range: vscode.Range;
  newText: string;
}

/**
 * Applies `edits`, which are in order and were worked out at `version`, as one undo step.
 * Returns false if the document has changed since, on their way to the window too, or is read-only.
 */
export async function applyEdits(editor: vscode.TextEditor, version: number, edits: Edit[]): Promise<boolean> {
  const { document, selections } = editor;
  if (document.version !== version) return false;
  const isMerged = edits.length > MOST_SEPARATE;
  const changesText = edits.some(({ range, newText }) => document.getText(range) !== newText);
  const accepted = await editor.edit(builder => {
    for (const { range, newText } of isMerged ? [merged(document, edits)] : edits) builder.replace(range, newText);
  });
  if (accepted && isMerged) editor.selections = selections;
  // A read-only editor accepts edits, and ignores them.
  return accepted && (document.version !== version || !changesText);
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
