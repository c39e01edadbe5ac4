import * as path from 'node:path';
import * as vscode from 'vscode';
import type { FileSet } from '../files/fileSet';
import type { Globs } from '../find/memory';
import type { ScopeKind, Status } from './messages';

/** Where the view searches. */
export class Scopes {
  kind: ScopeKind = 'file';
  /** Folders that were chosen in the Explorer. Without any, the folder is that of the file that was active. */
  folders: vscode.Uri[] = [];
  /** What the user had selected on the way in, before typing moved the selection to a match. */
  selections: readonly vscode.Selection[] = [];

  get isOneDocument(): boolean {
    return this.kind === 'file' || this.kind === 'selection';
  }

  fileSet({ include, exclude }: Globs): FileSet | undefined {
    const { kind } = this;
    if (kind === 'openEditors' || kind === 'workspace') return { kind, include, exclude };
    if (kind === 'folder') return { kind, folders: (this.folders = this.offeredFolders()), include, exclude };
    const notebook = vscode.window.activeNotebookEditor?.notebook;
    return kind === 'notebook' && notebook ? { kind, notebook } : undefined;
  }

  /** Those that make sense now, and the present one in any case. */
  offered(): Status['scopes'] {
    const isInNotebook = vscode.window.activeNotebookEditor !== undefined;
    const names = this.offeredFolders().map(folder => path.posix.basename(folder.path));
    const hasSelection = [...this.selections, ...(vscode.window.activeTextEditor?.selections ?? [])].some(
      selection => !selection.isEmpty,
    );
    const all: [ScopeKind, string, boolean][] = [
      ['selection', 'Selection', hasSelection],
      ['file', isInNotebook ? 'Cell' : 'File', true],
      ['notebook', 'Notebook', isInNotebook],
      ['openEditors', 'Open editors', true],
      ['folder', `Folder ${names.join(', ')}`, names.length > 0],
      ['workspace', 'Workspace', true],
    ];
    return all
      .filter(([kind, , isOffered]) => isOffered || kind === this.kind)
      .map(([kind, label]) => ({ kind, label }));
  }

  private offeredFolders(): vscode.Uri[] {
    if (this.kind === 'folder' && this.folders.length > 0) return this.folders;
    const uri = vscode.window.activeTextEditor?.document.uri;
    return uri?.scheme === 'file' ? [vscode.Uri.joinPath(uri, '..')] : [];
  }
}
