import * as vscode from 'vscode';
import { settings, toRange, warn, windowCaughtUp } from '../editors';
import type { Match } from '../protocol';
import { selectAll } from '../search/navigation';
import { type ActiveSearch, Scope, Search } from '../search/search';
import { Refusal, type Server } from '../server/server';
import { counted, excerpt, matches, messageOf, number, ordinal, withoutIcons } from '../text';
import { type Action, altKey, iconButton, row, type Row, toggleButton } from './box';
import { type Hits, HitsByDistance, HitsByPosition } from './hits';
import type { Memory } from './memory';
import { optionButtons } from './options';
import { QueryBox, type Seed } from './queryBox';
import { ReplaceBox } from './replaceBox';
import { Viewport } from './viewport';

export interface Services {
  server: Server;
  active: ActiveSearch;
  memory: Memory;
}

export interface Mode {
  inSelection?: boolean;
  /** Enter goes on to ask for the replacement. */
  replacing?: boolean;
}

/**
 * The box that searches a document as the user types.
 *
 * The arrow keys are bound to `act`, and the highlighted row is our own state. Left to VS Code, they and
 * Enter would act on the rows on screen, which trail the typing and are only a few of the matches.
 */
export class FindBox extends QueryBox {
  private readonly size = Math.max(1, settings().get('find.rows', 8));
  private readonly viewport: Viewport;
  private scope: Scope | undefined;
  private hits: Hits | undefined;
  private focused = 0;
  /** Lists sent to the window that it may still be reporting on. */
  private listsInFlight = 0;

  constructor(
    private readonly services: Services,
    private readonly editor: vscode.TextEditor,
    seed: Seed,
    private readonly mode: Mode,
  ) {
    super(services.memory, seed);
    this.viewport = new Viewport(editor);
    if (mode.inSelection) this.scope = this.selectionScope();
    this.input.placeholder = mode.replacing ? 'Find what to replace, then press Enter' : 'Find';
    this.setTitle(this.name);
    this.subscriptions.push(
      this.input.onDidChangeActive(([item]) => {
        this.followWindow(item);
      }),
      services.active.onDidChange(what => {
        if (what === 'text') this.queryChanged();
      }),
      services.server.onDidChangeState(() => {
        this.queryChanged();
      }),
    );
    this.showButtons();
    this.show('find');
    this.queryChanged();
  }

  override act(action: Action): void {
    switch (action) {
      case 'next':
      case 'previous':
        this.step(action === 'previous', 1);
        break;
      case 'nextPage':
      case 'previousPage':
        this.step(action === 'previousPage', this.size);
        break;
      case 'replace':
        this.enqueue(() => {
          this.finish(true);
        });
        break;
      case 'selectAll':
        this.enqueue(() => {
          this.selectAll();
        });
        break;
      case 'selection':
        this.scope = this.scope ? undefined : this.selectionScope();
        this.queryChanged();
        break;
      default:
        super.act(action);
    }
  }

  protected accept(): void {
    this.enqueue(() => this.input.items[this.focused]?.choose?.());
  }

  /** A click in the text keeps the highlights and the view. */
  protected override dismiss(): void {
    this.close();
    if (this.viewport.userHasMovedOn) return;
    this.services.active.set(undefined);
    void this.viewport.restore();
  }

  protected queryChanged(): void {
    this.showButtons();
    this.supersede(token => this.search(token));
  }

  protected closed(): void {
    if (this.hits) this.memory.rememberPattern(this.hits.search.query.pattern);
    this.services.active.preview(undefined);
  }

  protected override failed(error: unknown): void {
    this.hits = undefined;
    this.input.title = error instanceof Refusal ? 'Cannot search for this' : 'Search failed';
    this.showRows(this.errorRows(error));
  }

  private get name(): string {
    return this.mode.replacing ? 'Replace' : 'Find';
  }

  private get where(): string[] {
    return this.scope ? ['in selection'] : [];
  }

  private async search(token: vscode.CancellationToken): Promise<void> {
    const { server, active } = this.services;
    const { query, editor } = this;
    this.hits = undefined;
    if (!query.pattern) {
      active.set(undefined);
      this.setTitle(this.name, this.where);
      this.showRows(this.recentRows());
      return;
    }
    const search = new Search(server, editor.document, query, this.scope);
    // A pattern that is refused here never becomes the active search, so the last highlights stay.
    await search.list({ range: new vscode.Range(0, 0, 0, 0), count: false, limit: 0 }, token);
    active.set(search);
    const hits = new (query.fuzzy ? HitsByDistance : HitsByPosition)(search, this.size);
    await hits.start(editor.selection.start, token);
    this.hits = hits;
    if (hits.current) this.showHits(hits);
    else await this.offerNear(hits, token);
  }

  private async offerNear(hits: Hits, token: vscode.CancellationToken): Promise<void> {
    this.setTitle(matches(0), this.where, hits.usedDistance);
    this.showRows([]);
    if (hits.search.query.fuzzy) return;
    const { near } = await hits.search.list({ limit: 0, near: true }, token);
    if (!near) return;
    this.showRows([
      row(`$(lightbulb) Show ${counted(near.total, 'match', 'matches')} within ${counted(near.maxDistance, 'edit')}`, {
        description: '(Enter)',
        choose: () => {
          this.change({ distance: near.maxDistance, metric: 'dirt' });
        },
      }),
    ]);
  }

  private step(backward: boolean, times: number): void {
    this.enqueue(async token => {
      const { hits } = this;
      if (hits?.current) {
        for (let taken = 0; taken < times; taken++) {
          if (times > 1 && hits.index === (backward ? 0 : hits.total - 1)) break;
          await hits.step(backward, token);
        }
        this.showHits(hits);
      } else {
        const { items } = this.input;
        if (items.length > 0) this.showRows(items, (this.focused + (backward ? items.length - 1 : 1)) % items.length);
      }
    });
  }

  private showHits(hits: Hits): void {
    const choose = (): void => {
      this.finish(this.mode.replacing ?? false);
    };
    this.showRows(
      hits.window.map(match => hitRow(match, choose)),
      hits.index - hits.first,
    );
    this.showCurrent(hits);
  }

  private showCurrent(hits: Hits): void {
    this.setTitle(ordinal(hits.index, hits.total), this.where, hits.usedDistance);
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
    void windowCaughtUp().finally(() => {
      this.listsInFlight--;
    });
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

  private showButtons(): void {
    const buttons = optionButtons(this.options);
    if (!this.editor.selection.isEmpty) {
      buttons.push(toggleButton('selection', '[≡]', this.scope !== undefined, `Find in Selection (${altKey('L')})`));
    }
    buttons.push(
      iconButton('previous', 'arrow-up', 'Previous Match (Up)'),
      iconButton('next', 'arrow-down', 'Next Match (Down)'),
      iconButton('replace', 'replace', 'Replace (Tab)'),
    );
    this.setButtons(buttons);
  }

  private selectionScope(): Scope | undefined {
    const { document, selection } = this.editor;
    return selection.isEmpty ? undefined : new Scope(document, selection);
  }

  private finish(replacing: boolean): void {
    const { hits } = this;
    if (!hits?.current) return;
    const range = toRange(hits.current.range);
    if (replacing) {
      new ReplaceBox(this.services.active, this.memory, this.editor, hits.search, range.start, this.viewport);
    } else {
      // In this order, the first key typed in the editor finds the match selected.
      this.services.active.select(this.editor, range);
      this.close();
    }
  }

  private selectAll(): void {
    if (!this.hits?.current) return;
    this.close();
    selectAll(this.editor, this.hits.search).catch((error: unknown) => {
      warn(messageOf(error));
    });
  }
}

/** The matched text stands out as the label, because a row cannot highlight a part of itself. */
function hitRow({ range, distance, line }: Match, choose: () => void): Row {
  const shown = excerpt(line ?? { text: '', start: 0, end: 0 }, 30);
  const found = Array.from(shown.text.slice(shown.start, shown.end));
  const label =
    found.length > 32 || range.end.line > range.start.line ? `${found.slice(0, 32).join('')}…` : found.join('');
  const place = [distance > 0 && counted(distance, 'edit'), `line ${number(range.start.line + 1)}`]
    .filter(Boolean)
    .join(', ');
  return row(withoutIcons(label.trim() ? label : label ? '(blank)' : '(empty)'), {
    description: withoutIcons(`${place}:  ${shown.text}`),
    choose,
  });
}
