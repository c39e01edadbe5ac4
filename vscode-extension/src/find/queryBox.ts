import type * as vscode from 'vscode';
import type { Query } from '../protocol';
import { Refusal } from '../server/server';
import { escapeRegex, withoutIcons } from '../text';
import { type Action, altKey, Box, type Button, row, type Row } from './box';
import type { Memory } from './memory';
import { describe, type Options, switched, toQuery } from './options';

const RECENT_ROWS = 8;

/** What a box starts with. */
export interface Seed {
  pattern: string;
  options: Options;
}

/** The selected text, made to match itself, or else the last pattern. */
export function seedFrom(editor: vscode.TextEditor | undefined, memory: Memory): Seed {
  const { options } = memory;
  if (!editor || editor.selection.isEmpty || !editor.selection.isSingleLine)
    return { pattern: memory.history[0] ?? '', options };
  const text = editor.document.getText(editor.selection);
  return options.syntax === 'regex'
    ? { pattern: escapeRegex(text), options }
    : { pattern: text, options: { ...options, syntax: 'literal' } };
}

/** A box in which a query is typed: it has the switches and the history. */
export abstract class QueryBox extends Box {
  protected options: Options;
  /** A copy of the input's value, to tell typing from the echo of a value set here. */
  private pattern: string;

  constructor(
    protected readonly memory: Memory,
    seed: Seed,
  ) {
    super();
    this.options = seed.options;
    this.input.value = this.pattern = seed.pattern;
    this.input.onDidChangeValue(value => {
      if (value === this.pattern) return;
      this.pattern = value;
      this.queryChanged();
    });
  }

  protected abstract queryChanged(): void;

  act(action: Action): void {
    const changes = switched(this.options, action);
    if (changes) {
      this.memory.rememberOptions(changes);
      this.change(changes);
    } else if (action === 'older' || action === 'newer') {
      const { history } = this.memory;
      const index = history.indexOf(this.pattern) + (action === 'older' ? 1 : -1);
      if (index < history.length && index >= -1) this.setPattern(history[index] ?? '');
    }
  }

  protected get query(): Query {
    return toQuery(this.pattern, this.options);
  }

  protected change(changes: Partial<Options>): void {
    this.options = { ...this.options, ...changes };
    this.queryChanged();
  }

  protected setTitle(first: string, more: string[] = [], usedDistance?: number): void {
    this.input.title = [first, ...more, ...describe(this.options, usedDistance)].join(' · ');
  }

  /** Leaves unchanged buttons alone, as drawing them again flickers. */
  protected setButtons(buttons: Button[]): void {
    if (JSON.stringify(buttons) !== JSON.stringify(this.input.buttons)) this.input.buttons = buttons;
  }

  protected recentRows(): Row[] {
    return this.memory.history.slice(0, RECENT_ROWS).map(pattern =>
      row(`$(history) ${withoutIcons(pattern)}`, {
        choose: () => {
          this.setPattern(pattern);
        },
      }),
    );
  }

  protected errorRows(error: unknown): Row[] {
    const rows = [this.errorRow(error)];
    if (error instanceof Refusal && error.span && this.options.syntax !== 'literal') {
      rows.push(
        row('$(symbol-text) Search for this as plain text', {
          description: `(${altKey('R')})`,
          choose: () => {
            this.act('regex');
          },
        }),
      );
    }
    return rows;
  }

  private setPattern(pattern: string): void {
    this.input.value = this.pattern = pattern;
    this.queryChanged();
  }
}
