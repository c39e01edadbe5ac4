import * as vscode from 'vscode';
import { toRange } from '../editors';
import type { IndexedMatch } from '../protocol';
import { Refresher } from '../refresher';
import type { Subscriptions } from '../subscriptions';
import { matches, messageOf, ordinal } from '../text';
import type { ActiveSearch } from './search';

/** How many matches the active search has, and which of them is selected. */
export class Tally {
  /** Undefined with no search. */
  total: number | undefined;
  current: IndexedMatch | undefined;
  failure: string | undefined;

  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly refresher: Refresher;

  constructor(active: ActiveSearch, subscriptions: Subscriptions) {
    const forget = (failure?: string): void => {
      this.total = this.current = undefined;
      this.failure = failure;
      this.changed.fire();
    };
    this.refresher = new Refresher(
      async token => {
        const { search, current } = active;
        if (!search) forget();
        else this.set(await search.next({ position: current?.start ?? new vscode.Position(0, 0) }, token), current);
      },
      error => {
        forget(messageOf(error));
      },
    );
    subscriptions.push(
      this.refresher,
      active.onDidChange(what => {
        if (what === 'text') this.refresher.request();
        else this.refresher.restart();
      }),
    );
  }

  /** "3 of 41,207", or the total if the selection is no match. */
  get text(): string {
    if (this.total === undefined) return '';
    return this.current ? ordinal(this.current.index, this.total) : matches(this.total);
  }

  /** Takes an answer that the caller already has: the first match from `selection` on. */
  record(match: IndexedMatch | null, selection: vscode.Range | undefined): void {
    this.refresher.dispose();
    this.set(match, selection);
  }

  private set(match: IndexedMatch | null, selection: vscode.Range | undefined): void {
    this.total = match?.total ?? 0;
    this.current = match && selection?.isEqual(toRange(match.range)) ? match : undefined;
    this.failure = undefined;
    this.changed.fire();
  }
}
