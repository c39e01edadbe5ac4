/** The server's own requests, as docs/protocol.md describes them. Only the fields used here appear. */
import type { Position, Range, TextDocumentIdentifier, TextEdit } from 'vscode-languageclient';

export type Metric = 'dirt' | 'levenshtein' | 'hamming';
export type MaxDistance = number | 'auto';
export type Theme = 'light' | 'dark';
export type Detail = 'line' | 'groups' | 'edits';

export interface Query {
  pattern: string;
  syntax?: string;
  case?: 'sensitive' | 'insensitive' | 'smart';
  wholeWord?: boolean;
  ignoreAccents?: boolean;
  fuzzy?: { maxDistance: MaxDistance; metric: Metric };
}

export interface Line {
  text: string;
  start: number;
  end: number;
}

export interface Match {
  range: Range;
  distance: number;
  line?: Line;
  groups?: { index: number; range: Range }[];
  edits?: { range: Range }[];
}

export interface IndexedMatch extends Match {
  index: number;
  total: number;
  wrapped: boolean;
  version: number;
}

export interface SearchOptions {
  range?: Range;
  limit?: number;
  count?: boolean;
  order?: 'position' | 'distance';
  details?: Detail[];
  near?: boolean;
  overview?: number;
}

export interface SearchResult {
  version: number;
  total: number | null;
  matches: Match[];
  maxDistance?: number;
  firstIndex?: number;
  near?: { maxDistance: number; total: number } | null;
  overview?: Range[];
}

export interface NextOptions {
  position: Position;
  backward?: boolean;
  skip?: boolean;
  details?: Detail[];
}

export interface FileMatches {
  uri: string;
  matches: Match[];
}

export interface WorkspaceProgress {
  files: FileMatches[];
  searched: number;
}

export interface WorkspaceResult extends WorkspaceProgress {
  truncated: boolean;
  skipped: { uri: string; reason: string }[];
}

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

export interface Searching extends InDocument {
  query: Query;
  within?: Range;
}

/** Each method's parameters and result. */
export interface Requests {
  'derivex/search': [Searching & SearchOptions, SearchResult];
  'derivex/next': [Searching & NextOptions, IndexedMatch | null];
  'derivex/replace': [
    Searching & { replacement: string; range?: Range; limit?: number },
    { version: number; edits: TextEdit[] },
  ];
  'derivex/searchWorkspace': [
    { query: Query; folders: string[]; limit: number; partialResultToken?: string },
    WorkspaceResult,
  ];
  'derivex/regexes': [InDocument & { range: Range }, { version: number; regexes: RegexLiteral[] }];
  'derivex/explain': [Pattern & { text?: string }, Explanation];
  'derivex/automaton': [Pattern & { method: string; word?: string; theme?: Theme }, Automaton];
  'derivex/compare': [{ left: string; right: string; syntax: string; flags: string }, Comparison];
}
