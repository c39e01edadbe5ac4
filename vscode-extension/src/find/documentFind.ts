import * as vscode from 'vscode';
import { endOf, isSynced, toPosition, toRange, warn, windowCaughtUp } from '../editors';
import type { IndexedMatch } from '../protocol';
import { Scope } from '../search/scope';
import { type ActiveSearch, Search } from '../search/search';
import type { Tally } from '../search/tally';
import { Refusal, type Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { number } from '../text';
import { applyEdits, selectionAfter } from './applyEdits';
import { endOfInsertion } from './positions';
import { findSettings } from './seed';
import type { FindState } from './state';

type Token = vscode.CancellationToken;
export type Direction = 'forward' | 'backward';

/**
 * Finds and replaces in one editor, and leaves the text and the selection that the built-in Find would.
 *
 * Every method searches for what `FindState` holds at that moment, so none can act on an older pattern's matches.
 * The caller runs them one at a time.
 */
export class DocumentFind {
  editor: vscode.TextEditor | undefined;
  scope: Scope | undefined;

  /** Where typing looks for the first match: the cursor as the user last left it. */
  private origin = new vscode.Position(0, 0);
  /** Our own changes of the selection that the window has yet to report back. */
  private movesInFlight = 0;
  private caughtUp = Promise.resolve();

  constructor(
    private readonly server: Server,
    private readonly state: FindState,
    private readonly active: ActiveSearch,
    private readonly tally: Tally,
    subscriptions: Subscriptions,
  ) {
    subscriptions.push(
      vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
        const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind;
        const isOurs = this.movesInFlight > 0 && kind !== Keyboard && kind !== Mouse;
        if (textEditor === this.editor && !isOurs) this.origin = textEditor.selection.active;
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.editor?.document) this.scope?.follow(contentChanges);
      }),
    );
  }

  /** Goes over to the active editor, if Derivex can search it, and returns the editor that is searched. */
  async attach(): Promise<vscode.TextEditor | undefined> {
    await this.caughtUp;
    const focused = vscode.window.activeTextEditor;
    const editor = focused && isSynced(focused.document) ? focused : undefined;
    if (editor?.document !== this.editor?.document) this.scope = undefined;
    if (editor && editor !== this.editor) this.origin = editor.selection.active;
    return (this.editor = editor);
  }

  startAtCursor(): void {
    if (this.editor) this.origin = this.editor.selection.active;
  }

  /** Keeps the search to `selections`, unless they are all empty. */
  keepTo(selections: readonly vscode.Selection[]): void {
    this.scope = this.editor && Scope.ofSelections(this.editor.document, selections);
  }

  /** The search as it stands, if there is an editor and a pattern. */
  search(pattern = this.state.pattern): Search | undefined {
    const document = this.editor?.document;
    if (!document || !pattern) return undefined;
    return new Search(this.server, document, this.state.query(document, pattern), this.scope);
  }

  /** Lights up the matches, and leaves the selection alone. */
  async show(token: Token): Promise<void> {
    const search = this.search();
    if (search && this.editor) {
      const { selection } = this.editor;
      this.tally.record(await search.next({ position: selection.start }, token), selection);
    }
    this.active.set(search);
  }

  /**
   * Lights up the matches and selects the first from the origin.
   * `passed` are patterns that were typed on the way and never searched for. With no match, the selection is left
   * where the last of them to have one would have put it, so that it does not depend on how fast the user types.
   */
  async showAndMove(passed: string[], token: Token): Promise<void> {
    if (!findSettings(this.editor?.document).get<boolean>('cursorMoveOnType', true)) return this.show(token);
    let match: IndexedMatch | null = null;
    try {
      const search = this.search();
      if (search) match = await this.after(search, this.origin, token);
      this.goTo(search, match);
    } finally {
      if (!match && !token.isCancellationRequested) await this.moveToLastFound(passed, token);
    }
  }

  async step(direction: Direction, token: Token): Promise<void> {
    const editor = await this.attach();
    const search = this.search();
    if (!editor || !search) return;
    const { start, end } = editor.selection;
    const ahead = direction === 'forward';
    let match = await (ahead ? this.after(search, end, token) : this.before(search, start, token));
    if (match?.wrapped && !findSettings(editor.document).get<boolean>('loop', true)) {
      const last = ahead ? endOf(editor.document) : new vscode.Position(0, 0);
      match = await search.next({ position: last, backward: ahead }, token);
    }
    this.goTo(search, match);
  }

  /** Replaces the selection if it is a match, and goes on to the next. If it is none, only goes to the next. */
  async replaceOne(token: Token): Promise<void> {
    const editor = await this.attach();
    const search = this.search();
    if (!editor || !search) return;
    const { selection } = editor;
    const match = await search.next({ position: selection.start }, token);
    if (!match || !toRange(match.range).isEqual(selection)) {
      if (match) this.origin = selection.active;
      this.goTo(search, match);
      return;
    }
    const { version, edits } = await search.replacements(this.state.replacing, { range: selection }, token);
    const edit = edits.find(({ range }) => range.isEqual(selection));
    if (!edit || version !== match.version) return;
    const end = toPosition(endOfInsertion(selection.start, edit.newText));
    await this.asOwnMove(async () => {
      await applyEdits(editor, version, [edit]);
      editor.selection = new vscode.Selection(end, end);
    });
    this.origin = end;
    await this.showAndMove([], token);
  }

  /** Returns how many matches were replaced. */
  async replaceAll(token: Token): Promise<number> {
    const editor = await this.attach();
    const search = this.search();
    if (!editor || !search) return 0;
    const { version, edits } = await search.replacements(this.state.replacing, {}, token);
    if (edits.length === 0) return 0;
    const [anchor, cursor] = selectionAfter(editor, edits);
    await this.asOwnMove(async () => {
      await applyEdits(editor, version, edits);
      editor.selection = new vscode.Selection(editor.document.positionAt(anchor), editor.document.positionAt(cursor));
    });
    await this.show(token);
    return edits.length;
  }

  async selectAll(token: Token): Promise<void> {
    const editor = await this.attach();
    const search = this.search();
    if (!editor || !search) return;
    const limit = vscode.workspace.getConfiguration('editor', editor.document).get('multiCursorLimit', 10_000);
    const { matches, total } = await search.list({ limit }, token);
    const all = matches.map(({ range }) => new vscode.Selection(toPosition(range.start), toPosition(range.end)));
    // The first selection is the primary one, which stays when Escape drops the rest.
    const primary = all.findIndex(selection => selection.isEqual(editor.selection));
    if (primary > 0) all.unshift(...all.splice(primary, 1));
    this.active.set(search);
    if (all.length > 0) {
      await this.asOwnMove(() => {
        editor.selections = all;
      });
    }
    if (total !== null && total > limit) {
      warn(
        `only the first ${number(limit)} of ${number(total)} matches are selected (editor.multiCursorLimit). ` +
          'Replace All has no such limit.',
      );
    }
  }

  /** Moves the real selection, which also opens any fold around it. */
  select(range: vscode.Range): void {
    const { editor } = this;
    if (!editor) return;
    void this.asOwnMove(() => {
      this.active.select(editor, range);
    });
  }

  private goTo(search: Search | undefined, match: IndexedMatch | null): void {
    const range = match ? toRange(match.range) : undefined;
    // The count goes out first, since all else takes the window's time.
    if (search) this.tally.record(match, range);
    this.active.set(search);
    if (range) this.select(range);
  }

  private async moveToLastFound(patterns: string[], token: Token): Promise<void> {
    for (const pattern of [...patterns].reverse()) {
      const search = this.search(pattern);
      try {
        const match = search && (await this.after(search, this.origin, token));
        if (!match) continue;
        this.select(toRange(match.range));
        return;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
  }

  /** The first match from `position`, passing over an empty one just there. */
  private async after(search: Search, position: vscode.Position, token: Token): Promise<IndexedMatch | null> {
    const match = await search.next({ position }, token);
    const isStuck = match && toRange(match.range).isEqual(new vscode.Range(position, position));
    return isStuck ? search.next({ position, skip: true }, token) : match;
  }

  /** The last match that ends by `position`. */
  private async before(search: Search, position: vscode.Position, token: Token): Promise<IndexedMatch | null> {
    const match = await search.next({ position, backward: true }, token);
    const holdsPosition = match && !match.wrapped && toPosition(match.range.end).isAfter(position);
    return holdsPosition ? search.next({ position: match.range.start, backward: true }, token) : match;
  }

  /**
   * The window reports each selection back, and until it has, a late report of an earlier one can overwrite
   * `editor.selection`. So `attach`, which comes before any use of the selection, waits for the reports.
   */
  private async asOwnMove(move: () => Promise<void> | void): Promise<void> {
    this.movesInFlight++;
    const moved = Promise.resolve(move());
    this.caughtUp = moved.then(windowCaughtUp, windowCaughtUp).finally(() => this.movesInFlight--);
    await moved;
  }
}
