/** What the explorer's page and the extension say to each other. */
import type { AutomatonResult, Comparison, Explanation, Export, Method, Span, Trial } from '../protocol';

/** The page's fields. */
export interface Fields {
  pattern: string;
  syntax: string;
  flags: string;
  sample: string;
  replacement: string;
  method: string;
  other: string;
}

/** The fields, and what else the answers depend on. */
export interface Inputs extends Fields {
  method: Method;
  complete: boolean;
  /** The line of the sample that is stepped through; none while there is no sample. */
  word: string | undefined;
  /** The place of the caret in the pattern, in code points, while it is there. */
  cursor: number | undefined;
  /** The pixels that the railroad diagram has. */
  width: number;
}

export type Outcome<T> = { value: T } | { error: string; span?: Span };

export interface Analysis {
  inputs: Inputs;
  explanation: Outcome<Explanation>;
  automaton: Outcome<AutomatonResult>;
  trial?: Outcome<Trial>;
  comparison?: Outcome<Comparison>;
}

/** The regex in a source file that the pattern can be written back to. */
export interface Source {
  name: string;
  pattern: string;
  syntax: string;
  flags: string;
}

export type Saved = Export | 'svg' | 'railroad';

export type FromPage =
  | { type: 'ready' }
  | { type: 'analyse' | 'writeBack'; inputs: Inputs }
  | { type: 'save'; inputs: Inputs; format: Saved };

export type ToPage =
  | { type: 'load'; fields: Partial<Fields> }
  | { type: 'source'; source: Source | undefined; refusal?: string }
  | { type: 'analysis'; analysis: Analysis };
