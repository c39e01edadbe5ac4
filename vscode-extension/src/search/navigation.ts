import * as vscode from 'vscode';
import { toRange, usableEditor, warn, windowCaughtUp } from '../editors';
import type { Server } from '../server/server';
import { number } from '../text';
import { type ActiveSearch, Search } from './search';

type Move = (editor: vscode.TextEditor, search: Search) => Promise<void>;

export async function selectAll(editor: vscode.TextEditor, search: Search): Promise<void> {
  const limit = vscode.workspace.getConfiguration('editor', editor.document).get('multiCursorLimit', 10_000);
  const { matches, total } = await search.list({ limit });
  const selections = matches
    .map(match => toRange(match.range))
    .map(({ start, end }) => new vscode.Selection(start, end));
  if (selections.length > 0) editor.selections = selections;
  if (total !== null && total > limit) {
    warn(
      `only the first ${number(limit)} of ${number(total)} matches are selected (editor.multiCursorLimit). ` +
        '"Derivex: Replace" has no such limit.',
    );
  }
}

/** Moves the selection among the matches while no box is open. */
export class Navigation {
  private moves = Promise.resolve();

  constructor(
    private readonly server: Server,
    private readonly active: ActiveSearch,
  ) {}

  step(backward: boolean): Promise<void> {
    return this.inTurn(async (editor, search) => {
      const { selection } = editor;
      let match = await search.next({ position: selection.start, backward });
      if (match && !backward && toRange(match.range).isEqual(selection)) {
        match = await search.next({ position: selection.start, skip: true });
      }
      if (match) this.active.select(editor, toRange(match.range));
    });
  }

  selectAll(): Promise<void> {
    return this.inTurn(selectAll);
  }

  /** Moves are made in the order asked for, so that a held key loses none. */
  private inTurn(work: Move): Promise<void> {
    const move = this.moves.then(() => this.withSearch(work)).then(windowCaughtUp);
    this.moves = move.catch(() => undefined);
    return move;
  }

  /** Brings the last query to the active editor first, or asks for one. */
  private async withSearch(work: Move): Promise<void> {
    const editor = usableEditor();
    if (!editor) return;
    let { search } = this.active;
    if (search?.document !== editor.document) {
      if (!this.active.lastQuery) {
        await vscode.commands.executeCommand('derivex.find');
        return;
      }
      search = new Search(this.server, editor.document, this.active.lastQuery);
      this.active.set(search);
    }
    await work(editor, search);
  }
}
