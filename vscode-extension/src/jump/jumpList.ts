import * as vscode from 'vscode';
import { setContext, settings, toRange, warn, windowCaughtUp } from '../editors';
import { describe } from '../find/options';
import { Refusal } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { counted, matches, messageOf, ordinal, withoutIcons } from '../text';
import type { Services } from '../view/finder';
import type { Action } from '../view/messages';
import { Queue } from '../view/queue';
import { type Hits, HitsByPosition, HitsByRank } from './hits';
import { altKey, type Button, buttons, errorRow, hitRow, row, type Row } from './rows';
import { Viewport } from './viewport';

type Token = vscode.CancellationToken;

const RECENT_ROWS = 8;

/**
 * The quick pick that lists a document's matches as the user types, to jump to one.
 *
 * The arrow keys are bound to `act`, and the highlighted row is our own state. Left to VS Code, they and
 * Enter would act on the rows on screen, which trail the typing and are only a few of the matches.
 */
export class JumpList {
  static open: JumpList | undefined;

  private readonly input = vscode.window.createQuickPick<Row>();
  private readonly subscriptions: Subscriptions = [this.input];
  private readonly queue = new Queue(error => {
    this.failed(error);
  });
  private readonly size = Math.max(1, settings().get('find.rows', 8));
  private readonly viewport: Viewport;
  private hits: Hits | undefined;
  private focused = 0;
  /** Lists sent to the window that it may still be reporting on. */
  private listsInFlight = 0;

  /** `replace` hands the search on to the view. */
  constructor(
    private readonly services: Services,
    private readonly editor: vscode.TextEditor,
    private readonly replace: () => void,
  ) {
    const { input } = this;
    const previous = JumpList.open;
    JumpList.open = this;
    setContext('box', 'find');
    this.viewport = new Viewport(editor);
    input.value = services.state.pattern;
    input.placeholder = 'Find';
    // Left out of VS Code's typings, but without it rows are sorted by their likeness to the input.
    Object.assign(input, { sortByLabel: false });
    this.subscriptions.push(
      input.onDidChangeValue(value => {
        // A value that was set here is echoed.
        if (value !== services.state.pattern) this.setPattern(value);
      }),
      input.onDidTriggerButton(button => {
        this.act((button as Button).action);
      }),
      // VS Code keeps Enter and Escape, with any modifier, from key bindings, and reports Escape as it does a click outside.
      input.onDidAccept(() => {
        this.enqueue(() => input.items[this.focused]?.choose?.());
      }),
      input.onDidHide(() => {
        this.dismiss();
      }),
      input.onDidChangeActive(([item]) => {
        this.followWindow(item);
      }),
      services.active.onDidChange(what => {
        if (what === 'text') this.queryChanged();
      }),
      services.server.onDidChangeState(() => {
        this.queryChanged();
      }),
    );
    this.setTitle('Find');
    this.queryChanged();
    input.show();
    // Only now, or keys typed between the two lists would go into the document.
    previous?.release();
  }

  act(action: Action): void {
    const { state, find } = this.services;
    switch (action) {
      case 'next':
      case 'previous':
        this.step(action === 'next' ? 1 : -1);
        break;
      case 'nextPage':
      case 'previousPage':
        this.step(action === 'nextPage' ? this.size : -this.size);
        break;
      case 'older':
      case 'newer': {
        const { history } = state.memory.histories;
        const index = history.indexOf(state.pattern) + (action === 'older' ? 1 : -1);
        if (index < history.length && index >= -1) this.setPattern((this.input.value = history[index] ?? ''));
        break;
      }
      case 'replace':
        this.enqueue(() => {
          this.jump();
          this.replace();
        });
        break;
      case 'selectAll':
        this.enqueue(() => {
          if (!this.hits?.current) return;
          this.close();
          find.selectAll(new vscode.CancellationTokenSource().token).catch((error: unknown) => {
            warn(messageOf(error));
          });
        });
        break;
      case 'selection':
        find.keepTo(find.scope ? [] : this.editor.selections);
        this.queryChanged();
        break;
      default:
        if (state.flip(action)) this.queryChanged();
    }
  }

  /** Does `work` after what is already waiting, so that Enter acts on the results of what was typed before it. */
  private enqueue(work: (token: Token) => Promise<void> | void): void {
    void this.queue.add(async token => {
      // The progress bar would flicker on every key if it showed at once.
      const busy = setTimeout(() => (this.input.busy = !token.isCancellationRequested), 200);
      try {
        if (!token.isCancellationRequested) await work(token);
      } finally {
        clearTimeout(busy);
        if (JumpList.open === this) this.input.busy = false;
      }
    });
  }

  private setPattern(pattern: string): void {
    this.services.state.pattern = pattern;
    this.queryChanged();
  }

  private queryChanged(): void {
    const { state, find } = this.services;
    const wanted = buttons(state.options, this.editor.selection.isEmpty ? undefined : find.scope !== undefined);
    // Drawing unchanged buttons again flickers.
    if (JSON.stringify(wanted) !== JSON.stringify(this.input.buttons)) this.input.buttons = wanted;
    this.queue.cancelAll();
    this.enqueue(token => this.search(token));
  }

  private async search(token: Token): Promise<void> {
    const { active, find, state } = this.services;
    const search = find.search();
    this.hits = undefined;
    if (!search) {
      active.set(undefined);
      this.setTitle('Find');
      const recent = state.memory.histories.history.slice(0, RECENT_ROWS);
      const choose = (pattern: string) => () => {
        this.setPattern((this.input.value = pattern));
      };
      this.showRows(recent.map(pattern => row(`$(history) ${withoutIcons(pattern)}`, { choose: choose(pattern) })));
      return;
    }
    // A pattern that is refused here never becomes the active search, so the last highlights stay.
    await search.list({ range: new vscode.Range(0, 0, 0, 0), count: false, limit: 0 }, token);
    active.set(search);
    const hits = new (search.query.fuzzy ? HitsByRank : HitsByPosition)(search, this.size);
    await hits.start(this.editor.selection.start, token);
    this.hits = hits;
    if (hits.current) this.showHits(hits);
    else await this.offerNear(hits, token);
  }

  private async offerNear(hits: Hits, token: Token): Promise<void> {
    this.services.active.preview(undefined);
    this.setTitle(matches(0), hits.usedDistance);
    this.showRows([]);
    if (hits.search.query.fuzzy) return;
    const { near } = await hits.search.list({ limit: 0, near: true }, token);
    if (!near) return;
    const choose = (): void => {
      this.services.state.overrideAlso({ distance: near.maxDistance, metric: 'dirt', bestOnly: false });
      this.queryChanged();
    };
    const label = `$(lightbulb) Show ${matches(near.total)} within ${counted(near.maxDistance, 'edit')}`;
    this.showRows([row(label, { description: '(Enter)', choose })]);
  }

  private failed(error: unknown): void {
    const { pattern, options } = this.services.state;
    const rows = [errorRow(error, pattern)];
    if (error instanceof Refusal && error.span && options.syntax !== 'literal') {
      const choose = (): void => {
        this.act('regex');
      };
      rows.push(row('$(symbol-text) Search for this as plain text', { description: `(${altKey('R')})`, choose }));
    }
    this.hits = undefined;
    this.input.title = error instanceof Refusal ? 'Cannot search for this' : 'Search failed';
    this.showRows(rows);
  }

  /** One row wraps round the ends, and a page stops at them. */
  private step(rows: number): void {
    const direction = rows > 0 ? 'forward' : 'backward';
    this.enqueue(async token => {
      const { hits } = this;
      if (hits?.current) {
        for (let taken = 0; taken < Math.abs(rows); taken++) {
          if (Math.abs(rows) > 1 && hits.index === (rows < 0 ? 0 : hits.total - 1)) break;
          await hits.step(direction, token);
        }
        this.showHits(hits);
      } else {
        const { items } = this.input;
        if (items.length > 0) this.showRows(items, (this.focused + items.length + Math.sign(rows)) % items.length);
      }
    });
  }

  private showHits(hits: Hits): void {
    const choose = (): void => {
      this.jump();
    };
    this.showRows(
      hits.window.map(match => hitRow(match, choose)),
      hits.index - hits.first,
    );
    this.showCurrent(hits);
  }

  private showCurrent(hits: Hits): void {
    this.setTitle(ordinal(hits.index, hits.total), hits.usedDistance);
    if (!hits.current) return;
    const range = toRange(hits.current.range);
    this.services.active.preview(range);
    this.viewport.reveal(range, hits.window.length);
  }

  private showRows(rows: readonly Row[], focused = 0): void {
    this.focused = focused;
    this.input.items = rows;
    this.input.activeItems = rows.slice(focused, focused + 1);
    this.listsInFlight++;
    void windowCaughtUp().finally(() => this.listsInFlight--);
  }

  private setTitle(count: string, usedDistance?: number): void {
    const { state, find } = this.services;
    this.input.title = [count, ...(find.scope ? ['in selection'] : []), ...describe(state.options, usedDistance)].join(
      ' · ',
    );
  }

  /** Takes over a move made by a click or by the user's own keys for lists, but not the echo of one of ours. */
  private followWindow(item: Row | undefined): void {
    if (!item || this.listsInFlight > 0) return;
    this.enqueue(async token => {
      // Typing moves to the first row too. It is reported next, and cancels this.
      await windowCaughtUp();
      const moved = this.input.items.indexOf(item);
      if (moved < 0 || token.isCancellationRequested) return;
      this.focused = moved;
      if (!this.hits?.current) return;
      this.hits.index = this.hits.first + moved;
      this.showCurrent(this.hits);
    });
  }

  private jump(): void {
    // In this order, the first key typed in the editor finds the match selected.
    if (this.hits?.current) this.services.find.select(toRange(this.hits.current.range));
    this.close();
  }

  /** Escape puts the view back, and a click in the text keeps the highlights and the view. */
  private dismiss(): void {
    // Disposing of the list reports that it is hidden once more.
    if (JumpList.open !== this) return;
    this.close();
    if (this.viewport.userHasMovedOn) return;
    this.services.active.set(undefined);
    void this.viewport.restore();
  }

  private close(): void {
    JumpList.open = undefined;
    setContext('box', undefined);
    this.release();
  }

  private release(): void {
    const { state, active } = this.services;
    this.queue.cancelAll();
    if (this.hits) state.memory.remember('history', state.pattern);
    active.preview(undefined);
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}
