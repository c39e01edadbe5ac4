/** What a search starts with, by the rules of the built-in Find and Search. */
import * as vscode from 'vscode';
import { escapeRegex, wordAround } from '../text';
import type { FindState } from './state';

const LONGEST_SEED = 512 * 1024;

export function findSettings(document?: vscode.TextDocument): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration('editor.find', document);
}

/** The selected text if it is on one line, or with nothing selected, the word at the cursor. */
export function textAtCursor({ document, selection }: vscode.TextEditor): string {
  if (!selection.isEmpty) return selection.isSingleLine ? document.getText(selection) : '';
  const separators = vscode.workspace.getConfiguration('editor', document).get('wordSeparators', '');
  return wordAround(document.lineAt(selection.start).text, selection.start.character, separators);
}

export function seedForFind(editor: vscode.TextEditor): string {
  const when = findSettings(editor.document).get<string | boolean>('seedSearchStringFromSelection', 'always');
  const isWanted = when !== 'never' && when !== false && (when !== 'selection' || !editor.selection.isEmpty);
  return isWanted ? textAtCursor(editor) : '';
}

export function seedForReplace(editor: vscode.TextEditor): string {
  return editor.selection.isEmpty ? '' : seedForFind(editor);
}

/** A search of files also takes a selection of several lines, and takes the word at the cursor only on request. */
export function seedForFiles(editor: vscode.TextEditor): string {
  if (findSettings(editor.document).get('seedSearchStringFromSelection') === 'never') return '';
  if (!editor.selection.isEmpty) return editor.document.getText(editor.selection).replaceAll('\r\n', '\n');
  return vscode.workspace.getConfiguration('search').get('seedWithNearestWord') ? textAtCursor(editor) : '';
}

/** Makes the pattern one that finds `text`, unless there is none. */
export function plant(state: FindState, text: string): void {
  if (!text || text.length >= LONGEST_SEED) return;
  const { syntax } = state.options;
  state.pattern = syntax === 'regex' ? escapeRegex(text) : text;
  // In the other syntaxes only letters and digits are sure to stand for themselves.
  if (syntax !== 'regex' && syntax !== 'literal' && /[^\p{L}\p{N}_]/u.test(text)) {
    state.overrideAlso({ syntax: 'literal' });
  }
}
