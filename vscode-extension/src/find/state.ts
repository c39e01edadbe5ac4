import * as vscode from 'vscode';
import { settings } from '../editors';
import type { MaxDistance, Query, Replacing } from '../protocol';
import type { Memory } from './memory';
import { type Options, switched, toOptions, toQuery } from './options';

/** What is being looked for. The view, the jump list and F3 all share it. */
export class FindState {
  replacement = '';
  /** The spellings that are ticked, once the user has changed a tick. They belong to one pattern. */
  spellings: string[] | undefined;

  private text: string;
  /** Switches that one command has set, such as Find Approximately. They are not the user's choice for later searches. */
  private overrides: Partial<Options> = {};
  /** The flags of the regex literal that is being searched with. */
  private flags: string | undefined;

  constructor(readonly memory: Memory) {
    this.text = memory.histories.history[0] ?? '';
  }

  get pattern(): string {
    return this.text;
  }

  set pattern(pattern: string) {
    if (pattern !== this.text) this.spellings = undefined;
    this.text = pattern;
  }

  get options(): Options {
    return { ...this.memory.options, ...this.overrides };
  }

  get replacing(): Replacing {
    const { syntax, preserveCase } = this.options;
    return { replacement: this.replacement, literal: syntax === 'literal', preserveCase, replacementSyntax: 'vscode' };
  }

  get usualDistance(): MaxDistance {
    return settings().get<MaxDistance>('find.distance', 'scaled');
  }

  /** The query for one document, where words are what the editor takes them to be, or else for a search of files. */
  query(document?: vscode.TextDocument, pattern = this.pattern): Query {
    const smartCase =
      settings().get<boolean>('find.smartCase', false) ||
      (!document && vscode.workspace.getConfiguration('search').get<boolean>('smartCase', false));
    const wordSeparators = document && vscode.workspace.getConfiguration('editor', document).get('wordSeparators', '');
    const options = { ...this.options, ...(this.spellings && { bestOnly: false }) };
    const query = toQuery(pattern, options, { smartCase, wordSeparators });
    return { ...query, flags: this.flags, spellings: this.spellings };
  }

  /** Sets the switches for this search alone, in place of any that an earlier command set. */
  override(overrides: Partial<Options>): void {
    if (JSON.stringify(overrides) !== JSON.stringify(this.overrides)) this.spellings = undefined;
    this.overrides = overrides;
    this.flags = undefined;
  }

  overrideAlso(overrides: Partial<Options>): void {
    this.override({ ...this.overrides, ...overrides });
  }

  /** Takes up the query of a regex literal. */
  adopt(query: Query): void {
    this.override(toOptions(query));
    this.pattern = String(query.pattern);
    this.flags = query.flags;
  }

  /** The user's own change of the switches. */
  change(changes: Partial<Options>): void {
    // Where a command has decided about typos, a change to them is for that search alone too.
    if ('distance' in this.overrides && ('distance' in changes || 'bestOnly' in changes)) {
      this.overrides = { ...this.overrides, ...changes };
    } else {
      this.memory.rememberOptions(changes);
      this.overrides = Object.fromEntries(Object.entries(this.overrides).filter(([name]) => !(name in changes)));
    }
    if ('syntax' in changes) this.flags = undefined;
    if (!('preserveCase' in changes)) this.spellings = undefined;
  }

  /** Returns whether `action` was one of the switches. */
  flip(action: string): boolean {
    const changes = switched(this.options, action, this.usualDistance);
    if (changes) this.change(changes);
    return changes !== undefined;
  }
}
