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

export type Automaton = Generated.AutomatonResult;

interface InDocument {
  textDocument: TextDocumentIdentifier;
}

/** Each method's parameters and result. */
export interface Requests extends Omit<Generated.Requests, 'derivex/automaton'> {
  'derivex/automaton': [Omit<Generated.AutomatonParams, 'method'> & { method: string }, Automaton];
  'derivex/regexes': [InDocument & { range: Range }, { version: number; regexes: RegexLiteral[] }];
}
