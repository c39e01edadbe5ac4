/** What each way into the view starts with, as in the built-in Find and Search. */
import * as vscode from 'vscode';
import { findSettings, plant, seedForFiles, seedForFind, seedForReplace } from '../find/seed';
import type { Query } from '../protocol';
import type { Finder, Services } from './finder';
import type { FormerPanel } from './handBack';
import { type Entry, type FieldName, isAcrossFiles, type Key } from './messages';

export interface Opening {
  /** `jumpList` takes over the jump list's search, to replace with. */
  entry: Entry | 'jumpList';
  formerPanel?: FormerPanel;
  withTypos?: boolean;
  folders?: vscode.Uri[];
  /** The query of a regex literal. */
  query?: Query;
}

/** Sets the view up, and returns the field to focus, or nothing if Derivex cannot search here. */
export async function enter(opening: Opening, finder: Finder, services: Services): Promise<FieldName | undefined> {
  const { entry, withTypos, query } = opening;
  const { server, state, find, active } = services;
  const editor = await find.attach();
  const isInNotebook = vscode.window.activeNotebookEditor !== undefined;
  if (server.state === 'stopped') return undefined;

  const wasAcrossFiles = isAcrossFiles(finder.scopes.kind);
  const isOnMatch = editor !== undefined && active.hasSelected(editor);
  if (entry !== 'jumpList' && !(finder.isOpen && isOnMatch)) state.override({});
  if (withTypos) state.override({ distance: state.usualDistance, bestOnly: true });
  if (!isOnMatch) finder.scopes.selections = editor?.selections ?? [];
  // The built-in takes a selected match for the new pattern. That would lose a search that only Derivex can do.
  const { distance, syntax } = state.options;
  const keepsPattern = isOnMatch && (distance !== 0 || (syntax !== 'literal' && syntax !== 'regex'));

  if (entry === 'findInFiles' || entry === 'replaceInFiles') {
    const seed = editor && !keepsPattern && !finder.files.isAt(editor) ? seedForFiles(editor) : '';
    if (seed) plant(state, seed);
    else if (!wasAcrossFiles) state.pattern = finder.files.pattern ?? state.pattern;
    finder.setScope(opening.folders ? 'folder' : 'workspace');
    finder.scopes.folders = opening.folders ?? [];
    finder.isReplacing = entry === 'replaceInFiles';
    return 'pattern';
  }
  if (!editor && !isInNotebook) return undefined;

  const wasOpen = finder.isOpen && !wasAcrossFiles;
  let seed = '';
  if (editor && !keepsPattern && entry === 'find') seed = seedForFind(editor);
  if (editor && entry === 'replace') seed = seedForReplace(editor);
  if (query) state.adopt(query);
  else if (!keepsPattern) plant(state, seed);
  finder.isReplacing = entry === 'find' || entry === 'selection' ? finder.isReplacing && wasOpen : true;
  find.startAtCursor();

  if (editor && (entry === 'selection' || startsInSelection(editor))) finder.keepTo(editor.selections);
  else if (find.scope && (wasOpen || entry === 'jumpList')) finder.setScope('selection');
  else finder.setScope(isInNotebook && entry !== 'jumpList' ? 'notebook' : 'file');
  return entry === 'replaceField' || entry === 'jumpList' || (entry === 'replace' && seed) ? 'replacement' : 'pattern';
}

/** Opens the built-in in the view's place, with the text that has been typed for it. */
export async function openBuiltIn({ entry }: Opening, keys: Key[]): Promise<void> {
  const typed = keys.map(key => ('text' in key ? key.text : '')).join('');
  const run = vscode.commands.executeCommand;
  if (entry === 'findInFiles' || entry === 'replaceInFiles') {
    await run('workbench.action.findInFiles', {
      query: typed || undefined,
      replace: entry === 'findInFiles' ? undefined : '',
    });
  } else if (typed) {
    await run('editor.actions.findWithArgs', { searchString: typed, replaceString: entry === 'find' ? undefined : '' });
  } else {
    await run(entry === 'find' || entry === 'selection' ? 'actions.find' : 'editor.action.startFindReplaceAction');
  }
}

function startsInSelection({ document, selection, selections }: vscode.TextEditor): boolean {
  const when = findSettings(document).get('autoFindInSelection');
  return when === 'always' ? selections.some(one => !one.isEmpty) : when === 'multiline' && !selection.isSingleLine;
}
