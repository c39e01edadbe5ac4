import type * as vscode from 'vscode';
import { DEFAULT_OPTIONS, type Options } from './options';

const HISTORY_LENGTH = 50;

/** What the boxes remember from one search to the next, for each workspace. */
export class Memory {
  /** Newest first. */
  history: string[];
  options: Options;
  replacement = '';

  constructor(private readonly state: vscode.Memento) {
    this.history = state.get('history', []);
    this.options = { ...DEFAULT_OPTIONS, ...state.get<Partial<Options>>('options') };
  }

  rememberPattern(pattern: string): void {
    if (!pattern) return;
    this.history = [pattern, ...this.history.filter(old => old !== pattern)].slice(0, HISTORY_LENGTH);
    void this.state.update('history', this.history);
  }

  /** The distance is left out: the command that opens a box decides it. */
  rememberOptions(changes: Partial<Options>): void {
    this.options = { ...this.options, ...changes, distance: 0 };
    void this.state.update('options', this.options);
  }
}
