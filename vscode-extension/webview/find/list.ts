import { html, nothing, render, type TemplateResult } from 'lit';
import { counted, matches, number } from '../../src/text';
import {
  type FromPage,
  type MatchRow,
  type Request,
  type Row,
  type RowAction,
  type Status,
} from '../../src/view/messages';
import { inWords } from '../../src/view/rows';
import { byId } from '../dom';
import { Geometry, ROW_HEIGHT } from './geometry';
import type { Move } from './keys';

/** Rows fetched beyond each edge of the window, so that a short scroll finds them ready. */
const MARGIN = 20;

/** The list of results. Only the rows in view exist, and only they and a margin are fetched. */
export class List {
  readonly element = byId('list');

  private status: Status | undefined;
  private fetched = { revision: -1, first: 0, rows: [] as Row[] };
  private asked = { revision: -1, first: 0, count: 0 };
  private cursor: number | undefined;
  private offset = 0;
  /** The scroll position that stands for `offset`. A scroll event that reports it is the echo of our own. */
  private scrollTop = 0;

  constructor(
    private readonly send: (message: FromPage) => void,
    private readonly request: (request: Request) => void,
  ) {
    this.element.addEventListener('scroll', () => {
      if (this.element.scrollTop === this.scrollTop) return;
      this.scrollTop = this.element.scrollTop;
      this.offset = this.geometry.offsetAt(this.scrollTop);
      this.draw();
    });
    new ResizeObserver(() => {
      this.draw();
    }).observe(this.element);
  }

  /** `isSettled` says that the extension has done all it was asked, so that its current row is not behind ours. */
  update(status: Status, isSettled: boolean): void {
    const hasMoved = status.currentRow !== this.status?.currentRow;
    this.status = status;
    if (document.activeElement !== this.element || (isSettled && status.currentRow !== undefined)) {
      const isNew = this.cursor !== status.currentRow;
      this.cursor = status.currentRow;
      if (isNew || hasMoved) this.revealCursor();
    }
    this.draw();
  }

  receive(revision: number, first: number, rows: Row[]): void {
    this.fetched = { revision, first, rows };
    this.draw();
  }

  /** Takes the focus, on the current row or else the first. */
  focus(): void {
    this.element.focus();
    if (this.cursor === undefined) this.move('home');
  }

  move(move: Move): void {
    const last = (this.status?.rowCount ?? 0) - 1;
    if (last < 0) return;
    const page = this.geometry.rowsInWindow;
    const step = { up: -1, down: 1, pageup: -page, pagedown: page, home: -Infinity, end: Infinity }[move];
    this.cursor = Math.max(0, Math.min((this.cursor ?? -1) + step, last));
    this.request({ type: 'move', index: this.cursor });
    this.revealCursor();
    this.draw();
  }

  /** Acts on the row under the cursor. The extension knows which match that is, even if the row is yet to be fetched. */
  act(action: RowAction): void {
    const row = this.rowAt(this.cursor ?? -1);
    if (row?.kind !== 'file' || action === 'dismiss') this.request({ type: 'row', action });
    else this.request({ type: 'row', id: row.id, action: action === 'open' ? toggle(row.isFolded) : action });
  }

  private get geometry(): Geometry {
    return new Geometry(this.status?.rowCount ?? 0, this.element.clientHeight);
  }

  private rowAt(index: number): Row | undefined {
    return this.fetched.rows[index - this.fetched.first];
  }

  private revealCursor(): void {
    if (this.cursor !== undefined) this.offset = this.geometry.reveal(this.cursor, this.offset);
  }

  private draw(): void {
    const { status, geometry, element } = this;
    if (!status) return;
    this.offset = geometry.clamp(this.offset);
    const { first, count } = geometry.rowsAt(this.offset);
    const rows = Array.from({ length: count }, (_, index) => this.drawRow(first + index, status));
    const lastLine = Math.max(0, ...this.fetched.rows.map(row => (row.kind === 'match' ? row.line : 0)));
    element.style.setProperty('--line-width', `${String(Math.max(3, String(lastLine).length))}ch`);
    // The rows stick to the top of the window, so their place never depends on how exactly the browser scrolls.
    const shift = `transform: translateY(${String(first * ROW_HEIGHT - this.offset)}px)`;
    render(
      html`<div role="presentation" .style=${`height: ${String(geometry.scrollHeight)}px`}>
        <div class="window" role="presentation"><div role="presentation" .style=${shift}>${rows}</div></div>
      </div>`,
      element,
    );
    if (Math.abs(geometry.offsetAt(element.scrollTop) - this.offset) >= 1) {
      element.scrollTop = geometry.scrollTopAt(this.offset);
      this.scrollTop = element.scrollTop;
    }
    const isCursorDrawn = this.cursor !== undefined && this.cursor >= first && this.cursor < first + count;
    element.setAttribute('aria-activedescendant', isCursorDrawn ? `row-${String(this.cursor)}` : '');
    element.tabIndex = status.rowCount > 0 ? 0 : -1;

    const { asked } = this;
    const isCovered = asked.first <= first && first + count <= asked.first + asked.count;
    if (count > 0 && (asked.revision !== status.revision || !isCovered)) {
      this.asked = { revision: status.revision, ...geometry.rowsAt(this.offset, MARGIN) };
      this.send({ type: 'rows', first: this.asked.first, count: this.asked.count });
    }
    element.ariaBusy = String(count > 0 && (this.fetched.revision !== status.revision || !this.rowAt(first)));
  }

  private drawRow(index: number, status: Status): TemplateResult {
    const row = this.rowAt(index);
    const on = (action: RowAction) => (event: Event) => {
      event.stopPropagation();
      if (!row || row.kind === 'note') return;
      this.cursor = index;
      this.request({ type: 'row', id: row.id, action });
    };
    const button = (action: RowAction, icon: string, title: string): TemplateResult =>
      html`<span class="action codicon codicon-${icon}" title=${title} aria-hidden="true" @click=${on(action)}></span>`;
    const isTree = status.scope !== 'file' && status.scope !== 'selection';
    const hasActions = row?.kind === 'match' || (row?.kind === 'file' && row.count > 0);
    return html`<div
      id="row-${index}"
      class="row ${row?.kind ?? ''} ${isTree ? 'in-tree' : ''}"
      role="option"
      aria-selected=${index === this.cursor}
      aria-posinset=${index + 1}
      aria-setsize=${status.rowCount}
      aria-label=${row ? labelOf(row) : 'Loading'}
      @click=${on(row?.kind === 'file' ? toggle(row.isFolded) : 'preview')}
      @dblclick=${row?.kind === 'match' ? on('open') : nothing}
    >
      ${row ? drawContent(row) : nothing}
      <span
        class="actions"
        @dblclick=${(event: Event) => {
          event.stopPropagation();
        }}
      >
        ${hasActions && document.body.classList.contains('replacing') ? button('replace', 'replace', 'Replace') : nothing}
        ${hasActions && isTree ? button('dismiss', 'close', 'Dismiss (Delete)') : nothing}
      </span>
    </div>`;
  }
}

function toggle(isFolded: boolean): RowAction {
  return isFolded ? 'unfold' : 'fold';
}

function labelOf(row: Row): string {
  if (row.kind === 'match') return inWords(row);
  if (row.kind === 'note') return `${row.name}: ${row.reason}`;
  const parts = [
    row.name,
    row.folder && `in ${row.folder}`,
    row.count > 0 && matches(row.count),
    row.isFolded && 'folded',
  ];
  return parts.filter(Boolean).join(', ');
}

function drawContent(row: Row): TemplateResult {
  if (row.kind === 'match') return drawMatch(row);
  if (row.kind === 'note') return html`<span class="text">${row.name} <span class="dim">${row.reason}</span></span>`;
  return html`<span class="codicon codicon-chevron-${row.isFolded ? 'right' : 'down'}"></span>
    <span class="text">${row.name} <span class="dim">${row.folder}</span></span>
    ${row.count > 0 ? html`<vscode-badge variant="counter">${number(row.count)}</vscode-badge>` : nothing}`;
}

function drawMatch({ line, before, text, after, distance, newText }: MatchRow): TemplateResult {
  const found =
    newText === undefined
      ? html`<mark class=${distance > 0 ? 'approximate' : ''}>${text}</mark>`
      : html`<del>${text}</del><ins>${newText}</ins>`;
  return html`<span class="line dim">${line}</span>
    <span class="before"><bdi>${before}</bdi></span>
    <span class="text">${found}${after}</span>
    ${distance > 0 ? html`<span class="edits dim">${counted(distance, 'edit')}</span>` : nothing}`;
}
