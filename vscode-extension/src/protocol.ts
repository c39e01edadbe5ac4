/** The server's own requests. Their types are generated from the server's; here are the names for parts of them. */
import type { NextParams, NextResult, SearchParams, WorkspaceParams } from './protocol.generated';
import type { Fuzzy, RegexToken, ReplaceParams } from './protocol.generated';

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

export type TokenKind = RegexToken['kind'];
