/** What the explorer's page and the extension say to each other. */
import type { Automaton, Comparison, Explanation, Pattern, Span } from '../protocol';

/** The page's fields. */
export interface Inputs extends Pattern {
  sample: string;
  method: string;
  other: string;
}

export type Outcome<T> = { value: T } | { error: string; span?: Span };

export interface Analysis {
  inputs: Inputs;
  explanation: Outcome<Explanation>;
  automaton: Outcome<Automaton>;
  comparison?: Outcome<Comparison>;
}

export type FromPage = { type: 'ready' } | { type: 'analyse' | 'save'; inputs: Inputs };
export type ToPage = { type: 'load'; pattern: Pattern } | { type: 'analysis'; analysis: Analysis };
