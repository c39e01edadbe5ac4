import type * as vscode from 'vscode';
import type { Direction } from '../find/documentFind';
import type { Query, Spelling } from '../protocol';
import type { Listing, Row, RowAction } from './messages';

type Token = vscode.CancellationToken;

let lastRevision = 0;

/** No two lists share a revision, so the page also fetches its rows anew when the scope changes. */
export function nextRevision(): number {
  return ++lastRevision;
}

/** The matches that the view lists and acts on: those of one document, or those of several files. */
export interface Results {
  readonly listing: Listing;
  /** The query that the matches are of, once it has been accepted. */
  readonly query: Query | undefined;
  readonly onDidChange: vscode.Event<void>;

  /** Searches for what `FindState` holds. With `typed`, the patterns that were passed over, the selection follows. */
  search(token: Token, typed?: string[]): Promise<void>;
  /** The replacement, or whether it is previewed, has changed. */
  previewChanged(): void;
  rows(first: number, count: number, token: Token): Promise<Row[]>;
  moveTo(index: number, token: Token): Promise<void>;
  /** With no `id`, on the current row. */
  actOnRow(id: string | undefined, action: RowAction, token: Token): Promise<void>;
  step(direction: Direction, token: Token): Promise<void>;
  replaceOne(token: Token): Promise<void>;
  /** Returns what was done, in words. */
  replaceAll(token: Token): Promise<string | undefined>;

  /** How many more matches the query would have with `changes`. */
  gain(changes: Partial<Query>, token: Token): Promise<number>;
  spellings(changes: Partial<Query>, limit: number, token: Token): Promise<Spelling[]>;
}
