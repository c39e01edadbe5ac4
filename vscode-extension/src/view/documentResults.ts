import * as vscode from 'vscode';
import { toRange } from '../editors';
import type { Direction, DocumentFind } from '../find/documentFind';
import { sameRange } from '../find/positions';
import type { Match, Query, Replacing, SearchOptions, Spelling } from '../protocol';
import { Refresher } from '../refresher';
import type { ActiveSearch, Search } from '../search/search';
import type { Tally } from '../search/tally';
import type { Subscriptions } from '../subscriptions';
import { matches } from '../text';
import type { Listing, Row, RowAction } from './messages';
import { nextRevision, type Results } from './results';
import { inWords, matchRow } from './rows';

type Token = vscode.CancellationToken;

/** How far down a ranking the current match is looked for. */
const MOST_RANKED = 2000;

/** The list of one document's matches. Only the rows in view are ever fetched. */
export class DocumentResults implements Results {
  private revision = nextRevision();
  /** The current match's row, where the list is ranked and so not in the order of the count. */
  private rank: number | undefined;
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly find: DocumentFind,
    private readonly active: ActiveSearch,
    private readonly tally: Tally,
    private readonly previewed: () => Replacing | undefined,
    subscriptions: Subscriptions,
  ) {
    const ranker = new Refresher(
      token => this.findRank(token),
      () => (this.rank = undefined),
    );
    subscriptions.push(
      ranker,
      active.onDidChange(what => {
        if (what !== 'current') this.previewChanged();
      }),
      tally.onDidChange(() => {
        if (isRanked(active.search)) ranker.request();
        this.changed.fire();
      }),
    );
  }

  get query(): Query | undefined {
    return this.active.search?.query;
  }

  get listing(): Listing {
    const { total, current, text, failure } = this.tally;
    const problem = this.find.editor ? failure : 'Open a text file to search it, or choose another scope.';
    return {
      count: text,
      isEmpty: total === 0,
      spoken: current ? `${text}: ${inWords(matchRow('', current))}` : text,
      rowCount: total ?? 0,
      currentRow: isRanked(this.active.search) ? this.rank : current?.index,
      revision: this.revision,
      notice: problem === undefined ? undefined : { text: problem },
    };
  }

  search(token: Token, typed?: string[]): Promise<void> {
    return typed ? this.find.showAndMove(typed, token) : this.find.show(token);
  }

  previewChanged(): void {
    this.revision = nextRevision();
    this.changed.fire();
  }

  async rows(first: number, count: number, token: Token): Promise<Row[]> {
    const { search } = this.active;
    if (!search) return [];
    const options: SearchOptions = { offset: first, limit: count, details: ['line'], ...this.previewed() };
    const found = await this.list(search, options, token);
    return found.map(match => matchRow(JSON.stringify(match.range), match));
  }

  async moveTo(index: number, token: Token): Promise<void> {
    const { search } = this.active;
    const [match] = search ? await this.list(search, { offset: index, limit: 1 }, token) : [];
    if (match) await this.select(match.range, token);
  }

  async actOnRow(id: string | undefined, action: RowAction, token: Token): Promise<void> {
    if (action !== 'preview' && action !== 'open' && action !== 'replace') return;
    if (id) await this.select(JSON.parse(id) as Match['range'], token);
    if (action === 'replace') await this.find.replaceOne(token);
  }

  step(direction: Direction, token: Token): Promise<void> {
    return this.find.step(direction, token);
  }

  replaceOne(token: Token): Promise<void> {
    return this.find.replaceOne(token);
  }

  async replaceAll(token: Token): Promise<string | undefined> {
    const count = await this.find.replaceAll(token);
    return count > 0 ? `Replaced ${matches(count)}.` : undefined;
  }

  async gain(changes: Partial<Query>, token: Token): Promise<number> {
    const { search } = this.active;
    if (!search) return 0;
    const { total } = await search.with(changes).list({ limit: 0 }, token);
    // Asked last, so that hovers go on explaining the user's own query.
    return (total ?? 0) - ((await search.list({ limit: 0 }, token)).total ?? 0);
  }

  async spellings(changes: Partial<Query>, limit: number, token: Token): Promise<Spelling[]> {
    return (await this.active.search?.with(changes).spellings(limit, token)) ?? [];
  }

  private async select(range: Match['range'], token: Token): Promise<void> {
    if (!(await this.find.attach())) return;
    this.find.select(toRange(range));
    await this.find.show(token);
    if (isRanked(this.active.search)) await this.findRank(token);
  }

  private async list(search: Search, options: SearchOptions, token: Token): Promise<Match[]> {
    return (await search.list({ ...options, order: isRanked(search) ? 'plausibility' : 'position' }, token)).matches;
  }

  private async findRank(token: Token): Promise<void> {
    const { search } = this.active;
    const { current } = this.tally;
    const ranking = search && current ? await this.list(search, { limit: MOST_RANKED }, token) : [];
    const rank = ranking.findIndex(({ range }) => current && sameRange(range, current.range));
    this.rank = rank < 0 ? undefined : rank;
    this.changed.fire();
  }
}

/** Where matches differ in how good they are, the best are listed first. */
function isRanked(search: Search | undefined): boolean {
  const fuzzy = search?.query.fuzzy;
  return fuzzy !== undefined && !fuzzy.best;
}
