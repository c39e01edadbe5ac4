import type * as vscode from 'vscode';
import { DEFAULT_OPTIONS, type Options } from './options';

const HISTORY_LENGTH = 50;

/** The keys of the stored lists: of patterns, and of replacements. */
export type HistoryName = 'history' | 'replaceHistory';

export interface Globs {
  include: string;
  exclude: string;
}

/** What is remembered from one search to the next, for each workspace. */
export class Memory {
  /** Each newest first. */
  readonly histories: Record<HistoryName, string[]>;
  options: Options;

  /** `isStored` says whether a history may outlive the window. */
  constructor(
    private readonly state: Pick<vscode.Memento, 'get' | 'update'>,
    private readonly isStored: (name: HistoryName) => boolean,
  ) {
    const read = (name: HistoryName): string[] => (isStored(name) ? state.get(name, []) : []);
    this.histories = { history: read('history'), replaceHistory: read('replaceHistory') };
    this.options = { ...DEFAULT_OPTIONS, ...state.get<Partial<Options>>('options') };
  }

  get globs(): Globs {
    return this.state.get('globs', { include: '', exclude: '' });
  }

  set globs({ include, exclude }: Globs) {
    void this.state.update('globs', { include, exclude });
  }

  remember(name: HistoryName, text: string): void {
    const older = this.histories[name];
    if (!text || older[0] === text) return;
    this.histories[name] = [text, ...older.filter(old => old !== text)].slice(0, HISTORY_LENGTH);
    if (this.isStored(name)) void this.state.update(name, this.histories[name]);
  }

  /** Typos are not stored, so that no window starts out replacing words that only look like the pattern. */
  rememberOptions(changes: Partial<Options>): void {
    this.options = { ...this.options, ...changes };
    void this.state.update('options', { ...this.options, distance: 0, bestOnly: true });
  }
}
