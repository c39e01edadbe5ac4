/** The few matches that the jump list shows, as a window that slides over all of them. */
import * as vscode from 'vscode';
import { endOf, toRange } from '../editors';
import type { Direction } from '../find/documentFind';
import type { Match } from '../protocol';
import type { Search } from '../search/search';

type Token = vscode.CancellationToken;

export abstract class Hits {
  total = 0;
  /** The index of the current match among all, and of the first in the window. */
  index = 0;
  first = 0;
  window: Match[] = [];
  usedDistance: number | undefined;

  constructor(
    readonly search: Search,
    protected readonly size: number,
  ) {}

  get current(): Match | undefined {
    return this.window[this.index - this.first];
  }

  /** Finds the match to offer someone whose cursor is at `origin`. */
  abstract start(origin: vscode.Position, token: Token): Promise<void>;

  /** Moves on or back by one, wrapping round. */
  abstract step(direction: Direction, token: Token): Promise<void>;
}

/** In the order of the document. Only the window is ever fetched. */
export class HitsByPosition extends Hits {
  async start(position: vscode.Position, token: Token): Promise<void> {
    const match = await this.search.next({ position }, token);
    if (!match) return;
    this.total = match.total;
    this.index = match.index;
    await this.fill(match, token);
  }

  async step(direction: Direction, token: Token): Promise<void> {
    const backward = direction === 'backward';
    if (!this.current) return;
    const position = this.current.range.start;
    this.index = (this.index + (backward ? this.total - 1 : 1)) % this.total;
    if (this.index >= this.first && this.index < this.first + this.window.length) return;
    const match = await this.search.next({ position, backward, skip: !backward, details: ['line'] }, token);
    if (!match) return;
    if (this.index === this.first + this.window.length) {
      this.window = [...this.window.slice(1), match];
      this.first++;
    } else {
      await this.fill(match, token);
    }
  }

  /** Starts the window at the current match, or earlier if too few come after it. */
  private async fill(current: Match, token: Token): Promise<void> {
    const from = this.total <= this.size ? new vscode.Position(0, 0) : toRange(current.range).start;
    const range = new vscode.Range(from, endOf(this.search.document));
    const { matches, firstIndex = 0 } = await this.search.list({ range, limit: this.size, details: ['line'] }, token);
    let first = firstIndex;
    for (; first > 0 && matches.length < this.size && matches[0]; first--) {
      const earlier = await this.search.next(
        { position: matches[0].range.start, backward: true, details: ['line'] },
        token,
      );
      if (!earlier) break;
      matches.unshift(earlier);
    }
    this.window = matches;
    this.first = first;
  }
}

/** Best first. The ranking is fetched from its top, further as the user goes down it. */
export class HitsByRank extends Hits {
  private ranking: Match[] = [];

  async start(origin: vscode.Position, token: Token): Promise<void> {
    await this.fetch(500, token);
    const best = this.ranking[0]?.distance;
    this.index = Math.max(
      0,
      this.ranking.findIndex(match => match.distance === best && toRange(match.range).start.isAfterOrEqual(origin)),
    );
    this.slide(this.index);
  }

  async step(direction: Direction, token: Token): Promise<void> {
    const backward = direction === 'backward';
    const known = this.ranking.length;
    if (known < this.total) {
      if (backward && this.index === 0) return;
      if (!backward && this.index + 1 === known) await this.fetch(known * 2, token);
    }
    if (this.total === 0) return;
    this.index = (this.index + (backward ? this.total - 1 : 1)) % this.total;
    this.slide(Math.min(this.index, Math.max(this.first, this.index + 1 - this.size)));
  }

  private async fetch(limit: number, token: Token): Promise<void> {
    const result = await this.search.list({ limit, order: 'plausibility', details: ['line'] }, token);
    this.ranking = result.matches;
    this.total = result.total ?? 0;
    this.usedDistance = result.maxDistance;
  }

  private slide(first: number): void {
    this.first = Math.max(0, Math.min(first, this.ranking.length - this.size));
    this.window = this.ranking.slice(this.first, this.first + this.size);
  }
}
