import * as vscode from 'vscode';
import { toRange } from '../editors';
import type { FoundFile } from './fileTree';

/** Files are opened this many at a time, to be checked. */
const BATCH = 20;

interface Opened {
  document: vscode.TextDocument;
  version: number;
}

export interface Outcome {
  replaced: FoundFile[];
  /** The files that are no longer as they were when they were searched. They are left alone. */
  changed: FoundFile[];
}

/**
 * Replaces the matches of `files` with the new texts that were previewed, as one undo step.
 * A file that had no unsaved changes is saved.
 */
export async function replaceInFiles(files: FoundFile[]): Promise<Outcome> {
  const checked: { file: FoundFile; opened: Opened | undefined }[] = [];
  for (let first = 0; first < files.length; first += BATCH) {
    const batch = files.slice(first, first + BATCH);
    checked.push(...(await Promise.all(batch.map(async file => ({ file, opened: await openUnchanged(file) })))));
  }
  // Opening them all takes a while, and from here to the edit nothing is awaited.
  const isGood = ({ opened }: (typeof checked)[number]): boolean =>
    opened?.document.version === opened?.version && !!opened;
  const good = checked.filter(isGood);
  const changed = checked.filter(one => !isGood(one)).map(({ file }) => file);
  const clean = new Set(good.filter(({ opened }) => !opened?.document.isDirty).map(({ file }) => file.uri));

  const edit = new vscode.WorkspaceEdit();
  for (const { file } of good) {
    const edits = file.matches.map(({ range, newText = '' }) => vscode.TextEdit.replace(toRange(range), newText));
    edit.set(vscode.Uri.parse(file.uri), edits);
  }
  if (good.length > 0 && !(await vscode.workspace.applyEdit(edit))) {
    throw new Error('Nothing was replaced: a file is read-only, or has just changed.');
  }
  const toSave = vscode.workspace.textDocuments.filter(({ uri }) => uri.scheme === 'file' && clean.has(uri.toString()));
  await Promise.all(toSave.map(async document => document.save()));
  return { replaced: good.map(({ file }) => file), changed };
}

/** The file's document, if it is the text that was searched. */
async function openUnchanged(file: FoundFile): Promise<Opened | undefined> {
  const uri = vscode.Uri.parse(file.uri);
  try {
    const document = await vscode.workspace.openTextDocument(uri);
    const { version } = document;
    if (file.version === undefined) {
      const { mtime, size } = await vscode.workspace.fs.stat(uri);
      // The window and the server round the time differently.
      if (document.isDirty || size !== file.size || Math.abs(mtime - (file.modified ?? 0)) > 1) return undefined;
    } else if (version !== file.version) {
      return undefined;
    }
    // The editor may have decoded the file otherwise than the server did, and would then count columns otherwise.
    const isAsListed = file.matches.every(({ range, line, newText }) => {
      if (!line || newText === undefined) return false;
      const column = range.start.character - line.start;
      const { text } = document.lineAt(range.start.line);
      return column >= 0 && text.startsWith(line.text, column);
    });
    return isAsListed ? { document, version } : undefined;
  } catch {
    // It has been deleted, has become shorter, or is too large to be opened.
    return undefined;
  }
}
