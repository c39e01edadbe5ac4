/** Which files a scope stands for, as parameters of the server's workspace search. */
import * as fs from 'node:fs';
import * as path from 'node:path';
import * as vscode from 'vscode';
import { isSynced } from '../editors';
import type { Globs } from '../find/memory';
import type { FileOptions } from '../protocol';
import { excludingSiblings, type ExcludeSetting, settingGlobs, typedGlobs } from './globs';

export type FileSet =
  | { kind: 'notebook'; notebook: vscode.NotebookDocument }
  | ({ kind: 'openEditors' | 'workspace' } & Globs)
  | ({ kind: 'folder'; folders: vscode.Uri[] } & Globs);

/** One request's worth for each workspace folder, since each has its own settings, and one for what is in none. */
export function partsOf(set: FileSet): FileOptions[] {
  if (set.kind === 'notebook')
    return [{ documents: set.notebook.getCells().map(cell => cell.document.uri.toString()) }];
  const roots = (vscode.workspace.workspaceFolders ?? []).map(folder => folder.uri);
  if (set.kind === 'folder') return set.folders.map(folder => folderPart(folder, set));

  const open = set.kind === 'openEditors' ? tabs() : tabs().filter(uri => !vscode.workspace.getWorkspaceFolder(uri));
  const parts = set.kind === 'workspace' ? roots.map(root => folderPart(root, set)) : [];
  if (open.length > 0) {
    parts.push({
      documents: open.map(String),
      include: typedGlobs(set.include),
      exclude: typedGlobs(set.exclude),
      encoding: vscode.workspace.getConfiguration('files').get('encoding'),
    });
  }
  return parts;
}

/** Whether a rule of the settings that has a `when` clause excludes the file. */
export function hasExcludingSibling(uri: vscode.Uri): boolean {
  if (uri.scheme !== 'file') return false;
  const siblings = excludingSiblings(path.basename(uri.fsPath), excludeSetting(uri));
  return siblings.some(name => fs.existsSync(path.join(path.dirname(uri.fsPath), name)));
}

/** VS Code holds on to a document for some minutes after its tab is closed, even if its file is deleted. */
export function isGone(uri: vscode.Uri): boolean {
  return uri.scheme === 'file' && !fs.existsSync(uri.fsPath) && !tabs().some(tab => tab.toString() === uri.toString());
}

export function nameOf(uri: vscode.Uri, set: FileSet): { name: string; folder: string; order: string } {
  if (set.kind === 'notebook') {
    const index = set.notebook.getCells().findIndex(cell => cell.document.uri.toString() === uri.toString());
    return { name: `Cell ${String(index + 1)}`, folder: '', order: String(index) };
  }
  const relative = vscode.workspace.asRelativePath(uri).replaceAll('\\', '/');
  const { dir, base } = path.posix.parse(relative);
  return { name: base, folder: dir, order: `${dir}\0${base}` };
}

function folderPart(folder: vscode.Uri, { include, exclude }: Globs): FileOptions {
  const search = vscode.workspace.getConfiguration('search', folder);
  const root = vscode.workspace.getWorkspaceFolder(folder);
  // With several workspace folders, `./name/` picks one of them.
  const prefix = root && (vscode.workspace.workspaceFolders?.length ?? 0) > 1 ? `./${root.name}` : undefined;
  const below = root ? path.posix.relative(root.uri.path, folder.path) : '';
  const within = (glob: string, start: string | undefined): string => {
    if (start === undefined) return glob;
    return glob === start ? '**' : glob.startsWith(`${start}/`) ? `.${glob.slice(start.length)}` : glob;
  };
  const typed = (text: string): string[] => typedGlobs(text).map(glob => within(glob, prefix));
  // A folder that was asked for by name is searched even if the settings exclude it.
  const configured = settingGlobs(excludeSetting(folder)).filter(glob => glob !== `./${below}`);
  return {
    folders: [folder.toString()],
    include: typed(include),
    exclude: [...configured.map(glob => within(glob, below ? `./${below}` : undefined)), ...typed(exclude)],
    encoding: vscode.workspace.getConfiguration('files', folder).get('encoding'),
    followSymlinks: search.get('followSymlinks'),
    useIgnoreFiles: search.get('useIgnoreFiles'),
    useParentIgnoreFiles: below !== '' || search.get('useParentIgnoreFiles'),
    useGlobalIgnoreFiles: search.get('useGlobalIgnoreFiles'),
  };
}

/** `search.exclude` has the last word, so it can let in what `files.exclude` hides. */
function excludeSetting(uri: vscode.Uri): ExcludeSetting {
  const read = (section: string): ExcludeSetting => vscode.workspace.getConfiguration(section, uri).get('exclude', {});
  return { ...read('files'), ...read('search') };
}

/** The text files that have a tab. One that has not been shown yet has no document, and is read from disk. */
function tabs(): vscode.Uri[] {
  const uris = vscode.window.tabGroups.all
    .flatMap(group => group.tabs)
    .flatMap(({ input }) => {
      if (input instanceof vscode.TabInputText) return [input.uri];
      return input instanceof vscode.TabInputTextDiff ? [input.modified] : [];
    })
    .filter(uri => uri.scheme !== 'git' && isSynced({ uri }));
  return [...new Map(uris.map(uri => [uri.toString(), uri])).values()];
}
