import type * as vscode from 'vscode';
import type { FindState } from '../find/state';
import type { Query, Spelling } from '../protocol';
import { Refresher } from '../refresher';
import type { Subscriptions } from '../subscriptions';
import { advise } from './advice';
import type { Notice } from './messages';
import type { Page } from './page';
import type { Results } from './results';
import type { Scopes } from './scopes';

/** Advice costs another search, so it waits for a pause in the typing. */
const ADVICE_DELAY_MS = 250;
const MOST_SPELLINGS = 200;

/** Keeps the page in step with the results: the status, the rows that it asks for, the spellings and the advice. */
export class Presenter {
  /** The serial of the page's last request that is done. */
  done = 0;
  /** What the last action has to say, which comes before any other notice. */
  outcome: Notice | undefined;

  /** Every spelling within the distance, and those of them that stand while the user has changed no tick. */
  private spellings: { all: Spelling[]; standing: Spelling[] } = { all: [], standing: [] };
  private advice: Notice | undefined;
  private wanted = { first: 0, count: 0 };
  private lastStatus = '';
  /** The results that the advice and the spellings were last asked for. */
  private advised = '';
  private readonly rowSender: Refresher;
  private readonly adviser: Refresher;
  private readonly speller: Refresher;

  constructor(
    private readonly page: Page,
    private readonly state: FindState,
    private readonly scopes: Scopes,
    private readonly results: () => Results,
    onError: (error: unknown) => void,
    subscriptions: Subscriptions,
  ) {
    this.rowSender = new Refresher(token => this.sendRows(token), onError);
    this.adviser = new Refresher(token => this.findAdvice(token), onError);
    this.speller = new Refresher(token => this.findSpellings(token), onError);
    subscriptions.push(
      this.rowSender,
      this.adviser,
      this.speller,
      page.onMessage(message => {
        if (message.type === 'ready') this.lastStatus = '';
        if (message.type !== 'rows') return;
        this.wanted = message;
        this.rowSender.request();
      }),
    );
  }

  get ticked(): string[] {
    return this.state.spellings ?? this.spellings.standing.map(spelling => spelling.text);
  }

  update(): void {
    const { state, scopes, ticked } = this;
    const { listing, query } = this.results();
    const subject = JSON.stringify([scopes.kind, query, listing.revision]);
    if (subject !== this.advised && this.page.isVisible) {
      this.advised = subject;
      this.adviser.restart();
      this.speller.restart();
    }
    const isRefused = this.outcome?.span !== undefined;
    const status = {
      ...listing,
      ...(isRefused && { count: '', spoken: '' }),
      notice: this.outcome ?? listing.notice ?? this.advice,
      done: this.done,
      options: { ...state.options, ...(state.spellings && { bestOnly: false }) },
      scope: scopes.kind,
      scopes: scopes.offered(),
      spellings: this.spellings.all.map(one => ({ ...one, isTicked: ticked.includes(one.text) })),
      histories: { pattern: state.memory.histories.history, replacement: state.memory.histories.replaceHistory },
    };
    const text = JSON.stringify(status);
    if (text !== this.lastStatus && this.page.post({ type: 'status', status })) this.lastStatus = text;
  }

  /** The query is about to change, so what was said about the last one must go. */
  forget(): void {
    this.advice = undefined;
    this.advised = '';
    this.adviser.dispose();
  }

  private async sendRows(token: vscode.CancellationToken): Promise<void> {
    const { first, count } = this.wanted;
    const results = this.results();
    const revision = results.listing.revision;
    this.page.post({ type: 'rows', revision, first, rows: await results.rows(first, count, token) });
  }

  private async findAdvice(token: vscode.CancellationToken): Promise<void> {
    await new Promise(resolve => setTimeout(resolve, ADVICE_DELAY_MS));
    if (token.isCancellationRequested) return;
    this.advice = await advise(this.results(), this.state.usualDistance, token);
    this.update();
  }

  private async findSpellings(token: vscode.CancellationToken): Promise<void> {
    const results = this.results();
    if (results.listing.isSearching && this.state.options.distance !== 0) return;
    const fuzzy = results.query?.fuzzy;
    const list = (changes: Partial<Query>): Promise<Spelling[]> => results.spellings(changes, MOST_SPELLINGS, token);
    const all = fuzzy ? await list({ spellings: undefined, fuzzy: { ...fuzzy, best: false } }) : [];
    this.spellings = { all, standing: fuzzy?.best ? await list({}) : all };
    this.update();
  }
}
