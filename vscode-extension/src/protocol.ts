/** The server's own requests. Their types are generated from the server's; here are the names for parts of them. */
import type * as Generated from './protocol.generated';
import type {
  NextParams,
  NextResult,
  Range,
  SearchParams,
  TextDocumentIdentifier,
  WorkspaceParams,
} from './protocol.generated';
import type { Fuzzy, Query, ReplaceParams } from './protocol.generated';

export type * from './protocol.generated';

export type MaxDistance = Fuzzy['maxDistance'];
export type Theme = 'light' | 'dark';

/** What every request about one search has, and what each kind adds to that. */
export type Searching = Pick<SearchParams, 'textDocument' | 'query' | 'within'>;
export type SearchOptions = Omit<SearchParams, keyof Searching>;
export type NextOptions = Omit<NextParams, keyof Searching | 'count'>;

export type IndexedMatch = NextResult & { index: number; total: number };
export type Replacing = Pick<ReplaceParams, 'replacement' | 'literal' | 'preserveCase' | 'replacementSyntax'>;

/** Which files a workspace search reads. */
export type FileOptions = Omit<
  WorkspaceParams,
  'query' | 'limit' | 'order' | 'details' | 'partialResultToken' | keyof Replacing
>;

/** A stretch of a pattern, in code points. */
export interface Span {
  start: number;
  end: number;
}

export interface Pattern {
  pattern: string;
  syntax: string;
  flags: string;
}

export type TokenKind =
  'group' | 'class' | 'quantifier' | 'anchor' | 'escape' | 'alternation' | 'backreference' | 'flag' | 'comment';

export interface RegexLiteral extends Pattern {
  range: Range;
  query: Query | null;
  tokens: { range: Range; kind: TokenKind }[];
}

export interface Explanation {
  markdown: string;
  outline: (Span & { depth: number; text: string })[];
  examples: { matching: string[]; failing: string[] };
  run?: {
    matched: boolean;
    found: Span | null;
    steps: { character: string | null; derivative: string; accepting: boolean; marks: Span[] }[];
  };
}

export interface Automaton {
  states: { id: number; label: string }[];
  table: string;
  steps: string;
  svg: string | null;
  note?: string;
  run?: number[][];
}

export interface Comparison {
  relation: 'equal' | 'subset' | 'superset' | 'overlapping' | 'disjoint';
  onlyLeft: string | null;
  onlyRight: string | null;
  both: string | null;
}

interface InDocument {
  textDocument: TextDocumentIdentifier;
}

/** Each method's parameters and result. */
export interface Requests extends Generated.Requests {
  'derivex/regexes': [InDocument & { range: Range }, { version: number; regexes: RegexLiteral[] }];
  'derivex/explain': [Pattern & { text?: string }, Explanation];
  'derivex/automaton': [Pattern & { method: string; word?: string; theme?: Theme }, Automaton];
  'derivex/compare': [{ left: string; right: string; syntax: string; flags: string }, Comparison];
}
