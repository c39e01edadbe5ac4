// Generated from the server's Rust types, which start at server/src/lsp/protocol. Do not edit it:
// change those, and run `UPDATE=1 cargo test --workspace --bin derivex typescript`.

/** Where the program looks for a match: `start` is Python's `re.match`, `whole` is Java's `matches`. */
export type Anchoring = 'anywhere' | 'start' | 'whole';

/** Where a pattern stands after a sample. */
export type AtCursor = {
  after: string;
  next: string;
  rest: string;
};

/** Leaves a choice to the server. */
export type Auto = 'auto';

/** The parameters of `derivex/automaton`. */
export type AutomatonParams = {
  method?: Method;
  /** A word to run the automaton on. */
  word?: string;
  theme?: Theme;
  labels?: Labels;
  /** Whether to add the dead state. */
  complete?: boolean;
  /** The symbols that a complete DFA has edges for. */
  alphabet?: string;
  export?: Export;
  pattern: string;
  /** `regex` by default. */
  syntax?: string;
  /** The flag letters of the syntax, such as `is`. */
  flags?: string;
};

/** The result of `derivex/automaton`. */
export type AutomatonResult = {
  table: string;
  /** The working of the construction. */
  steps: string;
  /** Null if it is too large to draw, which `note` then says. */
  svg: string | null;
  note?: string;
  exported?: string;
  /** With a word, the active states at the start and after each character. */
  run?: Array<Array<number>>;
  accepted?: boolean;
  syntax: string;
  start: number;
  accepting: Array<number>;
  states: Array<AutomatonState>;
  transitions: Array<Transition>;
};

export type AutomatonState = {
  id: number;
  label: string;
};

/** Whether case matters. With `smart`, it does if a pattern holds a capital letter. */
export type Case = 'sensitive' | 'insensitive' | 'smart';

/** The parameters of `derivex/clear`. */
export type ClearParams = {
  textDocument: TextDocumentIdentifier;
};

/** How several patterns make one. */
export type Combine = 'any' | 'sequence';

/** The parameters of `derivex/compare`. */
export type CompareParams = {
  left: string;
  right: string;
  syntax?: string;
  flags?: string;
};

/** How two languages compare, with the shortest words that show it. */
export type Comparison = {
  equal: boolean;
  relation: Relation;
  summary: string;
  onlyLeft: string | null;
  onlyRight: string | null;
  both: string | null;
};

/** Something more to say about each match. */
export type Detail = 'line' | 'groups' | 'edits';

/** One typo in the text. The range of a missing character is empty. */
export type Edit = {
  kind: EditKind;
  range: Range;
};

/** What is wrong with the text: `inserted` is an extra character, and `deleted` a missing one. */
export type EditKind = 'replaced' | 'inserted' | 'deleted' | 'swapped';

/** Strings that the engine has tried. */
export type Examples = {
  /** Each matches whole or, where a lookaround needs text around it, holds a match. */
  matching: Array<string>;
  /** None holds a match. */
  failing: Array<string>;
  /** Each holds a match that was probably not meant. */
  surprising: Array<Surprise>;
};

/** The parameters of `derivex/explain`. */
export type ExplainParams = {
  /** A text: why does it match, or not? */
  text?: string;
  anchoring?: Anchoring;
  /** The character of the pattern that the user is at. */
  cursor?: number;
  /** Whether to draw a railroad diagram. */
  railroad?: boolean;
  /** The pixels that the diagram is wrapped to; 900 by default. */
  width?: number;
  theme?: Theme;
  pattern: string;
  /** `regex` by default. */
  syntax?: string;
  /** The flag letters of the syntax, such as `is`. */
  flags?: string;
};

/** All that there is to say of a pattern. Offsets are in characters. */
export type Explanation = {
  /** The explanation as Markdown. */
  markdown: string;
  /** The same as plain text. */
  plain: string;
  /** One line on the part at the cursor, or else on the whole. */
  summary: string;
  outline: Array<OutlineEntry>;
  examples: Examples;
  derivatives: Array<FirstDerivative>;
  atCursor?: AtCursor;
  /** What is valid, but probably not read as it was meant. */
  warnings: Array<string>;
  /** The railroad diagram as SVG, if it was asked for and is not too large. */
  railroad?: string;
  /** How it fares on the text, if one was given. */
  run?: TextRun;
};

/** A format for other programs. */
export type Export = 'dot' | 'tikz' | 'jff';

/** The matches in one file or open document. */
export type FileMatches = {
  uri: string;
  matches: Array<Match>;
  /** Of an open document: the version that was searched. */
  version?: number;
  /** Of a file: when it was last changed before it was read, in whole milliseconds since 1970. */
  modified?: number;
  /** Of a file: its size then, in bytes. */
  size?: number;
  /** True if the file is not UTF-8 and was read as Windows-1252, which may be wrong. */
  encodingGuessed?: boolean;
};

/** What is left to match after one kind of first character. */
export type FirstDerivative = {
  /** The characters, as a pattern. */
  on: string;
  /** The derivative. */
  rest: string;
};

/** The typos to forgive. */
export type Fuzzy = {
  maxDistance: number | 'auto' | 'scaled';
  metric?: Metric;
  /** Whether only the most plausible matches stand. */
  best?: boolean;
};

/** What a group of the pattern matched. */
export type Group = {
  index: number;
  name?: string;
  range: Range;
};

/** Where a picture has the labels of its states. */
export type Labels = 'auto' | 'inside' | 'legend' | 'none';

/** A match's first line, cut to about 200 characters, and where the match is in that text. */
export type Line = {
  text: string;
  start: number;
  end: number;
};

/** A match, with the details that were asked for. */
export type Match = {
  range: Range;
  /** How many edits it is away from the pattern. */
  distance: number;
  line?: Line;
  /** The groups that took part. */
  groups?: Array<Group>;
  /** Of an approximate match: the nearest string that the pattern matches exactly. */
  word?: string;
  /** How the text differs from `word`. */
  edits?: Array<Edit>;
  /** If the request has a `replacement`: the text to put in place of `range`. */
  newText?: string;
};

/** A construction. */
export type Method = 'brzozowski' | 'minimal' | 'subset' | 'glushkov' | 'thompson' | 'epsilon-free';

/** What counts as an edit. */
export type Metric = 'dirt' | 'levenshtein' | 'hamming';

/** Where a text stops matching. */
export type Mismatch = {
  at: number;
  expected: string;
  nearest?: string;
  cause?: string;
};

/** With `auto`, a match may span lines only if the pattern asks for a line break. */
export type Multiline = boolean | Auto;

/** The fewest edits with which a query finds anything, and how many matches it then has. */
export type Near = {
  maxDistance: number;
  total: number;
};

/** The parameters of `derivex/next`. */
export type NextParams = {
  textDocument: TextDocumentIdentifier;
  query: Query;
  position: Position;
  backward?: boolean;
  /** Whether to pass over a match that starts at `position`. */
  skip?: boolean;
  within?: Within;
  /** Matching starts afresh here. The matches that end by here can still be stepped to. */
  from?: Position;
  /** With `false`, nothing is counted, and the answer comes as soon as the match is known. */
  count?: boolean;
  details?: Array<Detail>;
};

/** The result of `derivex/next`, if there is any match. */
export type NextResult = {
  /** How many matches come before it; null if `count` is false. */
  index: number | null;
  total: number | null;
  /** Whether the step went past an end of the document. */
  wrapped: boolean;
  version: number;
  range: Range;
  /** How many edits it is away from the pattern. */
  distance: number;
  line?: Line;
  /** The groups that took part. */
  groups?: Array<Group>;
  /** Of an approximate match: the nearest string that the pattern matches exactly. */
  word?: string;
  /** How the text differs from `word`. */
  edits?: Array<Edit>;
  /** If the request has a `replacement`: the text to put in place of `range`. */
  newText?: string;
};

/** The order of a list of matches. */
export type Order = 'position' | 'distance' | 'plausibility';

export type OutlineEntry = {
  depth: number;
  text: string;
  start: number;
  end: number;
};

/** One pattern, or several. */
export type Patterns = string | Array<string>;

/** A line and an offset in it, both from 0. The unit of the offset is agreed in `initialize`. */
export type Position = {
  line: number;
  character: number;
};

/** What to search for. docs/searching.md gives the meaning of each field. */
export type Query = {
  pattern: Patterns;
  combine?: Combine;
  /** `regex` by default. */
  syntax?: string;
  case?: Case;
  wholeWord?: boolean;
  wholeLine?: boolean;
  ignoreAccents?: boolean;
  ignoreSpacing?: boolean;
  ignoreVariants?: boolean;
  fuzzy?: Fuzzy;
  /** Only the matches whose text is one of these stand. */
  spellings?: Array<string>;
  /** The least length of a piece of the pattern that counts as a match. */
  pieces?: number;
  overlapping?: boolean;
  /** The flag letters of the syntax, such as `is`. */
  flags?: string;
  /** Whether a match may span lines; true by default. */
  multiline?: Multiline;
  wordBoundaries?: boolean;
  /** The word constituents of an Emacs buffer, as ranges `[first, last]` of code points. */
  wordCharacters?: Array<[number, number]>;
  /** Its symbol constituents, likewise. */
  symbolCharacters?: Array<[number, number]>;
};

/** The text from one position up to another. */
export type Range = {
  start: Position;
  end: Position;
};

/** A regex in source code. */
export type RegexLiteral = {
  range: Range;
  /** What the host's engine is given, with `…` for each part that is not known. */
  pattern: string;
  syntax: string;
  flags: string;
  anchoring: Anchoring;
  /** The character of the pattern that is written at `position`. */
  cursor?: number;
  /** Null if the pattern is not known in full, or does not parse. */
  query: RegexQuery | null;
  tokens: Array<RegexToken>;
  samples: Array<RegexSample>;
};

/** A query that searches as a regex in source code would. */
export type RegexQuery = {
  pattern: string;
  syntax: string;
  case: 'sensitive' | 'insensitive';
  /** The flags, where the dialect cannot say them inside the pattern. */
  flags?: string;
};

/** A text on which a `.regex` file tries a pattern. */
export type RegexSample = {
  text: string;
  shouldMatch: boolean;
};

/** A piece of a regex to colour. */
export type RegexToken = {
  range: Range;
  kind: 'group' | 'class' | 'quantifier' | 'anchor' | 'escape' | 'alternation' | 'backreference' | 'flag' | 'comment';
};

/** The parameters of `derivex/regexes`. */
export type RegexesParams = {
  textDocument: TextDocumentIdentifier;
  /** Only the regexes that touch this range are listed. */
  range?: Range;
  /** The regex that holds this position gets a `cursor`. */
  position?: Position;
};

/** The result of `derivex/regexes`. */
export type RegexesResult = {
  version: number;
  regexes: Array<RegexLiteral>;
  /** Whether the document is so long that only the start of the range was read. */
  truncated: boolean;
};

/** How the left language stands to the right. */
export type Relation = 'equal' | 'subset' | 'superset' | 'overlapping' | 'disjoint';

/** The parameters of `derivex/replace`. */
export type ReplaceParams = {
  textDocument: TextDocumentIdentifier;
  query: Query;
  replacement: string;
  /** Only the matches inside both this and `within` are replaced. */
  range?: Range;
  within?: Within;
  /** Matching starts here, and nothing before is replaced. */
  from?: Position;
  /** The most matches to replace; all by default. */
  limit?: number;
  /** Whether the replacement is plain text, in which `$` and `\` mean nothing. */
  literal?: boolean;
  /** Whether the new text takes the case of each match. */
  preserveCase?: boolean;
  replacementSyntax?: ReplacementSyntax;
};

/** The result of `derivex/replace`. The edits fit only the document at `version`. */
export type ReplaceResult = {
  version: number;
  edits: Array<TextEdit>;
};

/** `vscode` gives a replacement the meaning that it has in VS Code's own Find. */
export type ReplacementSyntax = 'derivex' | 'vscode';

/** The parameters of `derivex/rewriteRegex`. */
export type RewriteParams = {
  textDocument: TextDocumentIdentifier;
  /** A position in the literal. */
  position: Position;
  /** The pattern that the literal must still have. */
  oldPattern: string;
  pattern: string;
  /** The literal's flags, with at most one more. */
  flags?: string;
};

/** The result of `derivex/rewriteRegex`. The edits fit only the document at `version`. */
export type RewriteResult = {
  version: number;
  edits: Array<TextEdit>;
  /** The pattern as the literal will have it: a delimiter may have gained a backslash. */
  pattern: string;
};

/** The parameters of `derivex/search`. */
export type SearchParams = {
  textDocument: TextDocumentIdentifier;
  query: Query;
  /** Only the matches that overlap this are listed. All are counted. */
  range?: Range;
  /** Only the matches inside this are listed and counted. */
  within?: Within;
  /** Matching starts here, and only the matches from here on are listed and counted. */
  from?: Position;
  /** No match reaches past here, but a shorter one from the same start is listed in its place. */
  until?: Position;
  /** Lists the match that starts last, then the last that ends by its start, and so on. */
  backward?: boolean;
  /** Whether the matches come as `compactMatches`. */
  compact?: boolean;
  /** How many matches to pass over before the first that is listed. */
  offset?: number;
  /** The most matches to list; 1000 by default. */
  limit?: number;
  /** With `false`, nothing is counted, and the answer comes as soon as the list is known. */
  count?: boolean;
  order?: Order;
  details?: Array<Detail>;
  /** Whether an exact query that finds nothing also reports what a few edits would find. */
  near?: boolean;
  /** A number of equal parts to cut the document's lines into, for a scroll bar's marks. */
  overview?: number;
  /** With this, each match has its `newText`. */
  replacement?: string;
  /** Whether the replacement is plain text, in which `$` and `\` mean nothing. */
  literal?: boolean;
  /** Whether the new text takes the case of each match. */
  preserveCase?: boolean;
  replacementSyntax?: ReplacementSyntax;
};

/** The result of `derivex/search`. */
export type SearchResult = {
  version: number;
  /** Never capped; null if `count` is false. */
  total: number | null;
  /** The most edits that a match could have. */
  maxDistance: number;
  /** How many matches come before the first listed, if they are counted and listed by position. */
  firstIndex?: number;
  matches: Array<Match>;
  /** With `compact`: each match as `[distance, start, end]`, and then the start and end of each group if `details` has `groups`. Offsets count code points from the start of the document. */
  compactMatches?: Array<Array<number | null>>;
  /** With `compact`: the name of each group, from group 1 on. */
  groupNames?: Array<string | null>;
  near?: Near | null;
  /** The first match in each part that has one. */
  overview?: Array<Range>;
};

/** A file or a folder that was not searched, and why. */
export type Skipped = {
  uri: string;
  reason: string;
};

/** A range of characters. */
export type Span = {
  start: number;
  end: number;
};

/** A text that some matches have. */
export type Spelling = {
  text: string;
  count: number;
  distance: number;
};

/** The parameters of `derivex/spellings`. */
export type SpellingsParams = {
  /** Without this, the workspace is searched. */
  textDocument?: TextDocumentIdentifier;
  query: Query;
  /** Only the matches inside this part of the document count. */
  within?: Within;
  /** The most spellings to list; 1000 by default. */
  limit?: number;
  /** The URIs of the folders; those of the workspace by default. */
  folders?: Array<string>;
  /** The URIs of the only documents or files to search. */
  documents?: Array<string>;
  /** Globs. If there are any, a file or a folder above it must match one. A glob matches at any depth, unless it starts with `./`. */
  include?: Array<string>;
  /** Globs of the files and folders to leave out. */
  exclude?: Array<string>;
  /** The encoding of files with no byte-order mark, by its standard name or by VS Code's. */
  encoding?: string;
  /** True by default. */
  followSymlinks?: boolean;
  /** Whether `.gitignore` and `.ignore` files count; true by default. */
  useIgnoreFiles?: boolean;
  /** Whether those above a folder, in its repository, count too; true by default. */
  useParentIgnoreFiles?: boolean;
  /** Whether the user's global Git ignore file counts too; true by default. */
  useGlobalIgnoreFiles?: boolean;
};

/** The result of `derivex/spellings`. */
export type SpellingsResult = {
  /** Null for the workspace. */
  version: number | null;
  /** The number of matches, those of unlisted spellings included. */
  total: number;
  /** The most plausible first, and of equally plausible ones the most frequent. */
  spellings: Array<Spelling>;
  /** Whether the limit cut any spellings. */
  truncated: boolean;
};

/** Where a pattern stands after a character. */
export type Step = {
  character: string | null;
  derivative: string;
  accepting: boolean;
  marks: Array<Span>;
};

/** A text that holds a match, and why it does. */
export type Surprise = {
  text: string;
  reason: string;
};

/** Names an open document. */
export type TextDocumentIdentifier = {
  uri: string;
};

/** New text for a range. */
export type TextEdit = {
  range: Range;
  newText: string;
};

/** How a pattern fares on a text. Offsets are in characters. */
export type TextRun = {
  /** Whether the whole text matches. */
  matched: boolean;
  /** The first match that a search of the text finds. */
  found: Span | null;
  /** The start, then one entry for each character; none if that would take too long. */
  steps: Array<Step>;
  /** Why the whole text does not match. */
  failure?: Mismatch;
};

/** The background that a picture is drawn for, and on. */
export type Theme = 'light' | 'dark';

export type Transition = {
  from: number;
  to: number;
  on: string | null;
};

/** What a pattern finds in a sample. Offsets are in characters. */
export type Trial = {
  total: number;
  matches: Array<TrialMatch>;
  replaced?: string;
};

export type TrialGroup = {
  index: number;
  name: string | null;
  /** None if it took no part. */
  span: Span | null;
};

export type TrialMatch = {
  groups: Array<TrialGroup>;
  start: number;
  end: number;
};

/** The parameters of `derivex/try`. */
export type TryParams = {
  text: string;
  replacement?: string;
  pattern: string;
  /** `regex` by default. */
  syntax?: string;
  /** The flag letters of the syntax, such as `is`. */
  flags?: string;
};

/** The part of a document that is searched: one range, or several. */
export type Within = Array<Range> | Range;

/** The parameters of `derivex/searchWorkspace`. */
export type WorkspaceParams = {
  query: Query;
  /** The most matches to list; 10,000 by default. */
  limit?: number;
  order?: Order;
  /** Every match has its `line` in any case. */
  details?: Array<Detail>;
  /** With this, each match has its `newText`. No file is changed. */
  replacement?: string;
  /** With this, the files arrive as `$/progress`, and the result has none. */
  partialResultToken?: number | string;
  /** The URIs of the folders; those of the workspace by default. */
  folders?: Array<string>;
  /** The URIs of the only documents or files to search. */
  documents?: Array<string>;
  /** Globs. If there are any, a file or a folder above it must match one. A glob matches at any depth, unless it starts with `./`. */
  include?: Array<string>;
  /** Globs of the files and folders to leave out. */
  exclude?: Array<string>;
  /** The encoding of files with no byte-order mark, by its standard name or by VS Code's. */
  encoding?: string;
  /** True by default. */
  followSymlinks?: boolean;
  /** Whether `.gitignore` and `.ignore` files count; true by default. */
  useIgnoreFiles?: boolean;
  /** Whether those above a folder, in its repository, count too; true by default. */
  useParentIgnoreFiles?: boolean;
  /** Whether the user's global Git ignore file counts too; true by default. */
  useGlobalIgnoreFiles?: boolean;
  /** Whether the replacement is plain text, in which `$` and `\` mean nothing. */
  literal?: boolean;
  /** Whether the new text takes the case of each match. */
  preserveCase?: boolean;
  replacementSyntax?: ReplacementSyntax;
};

/** The value of a `$/progress` notification of a workspace search. */
export type WorkspaceProgress = {
  files: Array<FileMatches>;
  searched: number;
};

/** The result of `derivex/searchWorkspace`. */
export type WorkspaceResult = {
  files: Array<FileMatches>;
  /** How many files were searched. */
  searched: number;
  /** Whether the limit cut any matches. */
  truncated: boolean;
  /** The first 1000 of the files and folders that could not be searched. */
  skipped: Array<Skipped>;
  /** How many of those there are in all. */
  skippedCount: number;
};

/** Each method's parameters and result. */
export interface Requests {
  'derivex/search': [SearchParams, SearchResult];
  'derivex/next': [NextParams, NextResult | null];
  'derivex/replace': [ReplaceParams, ReplaceResult];
  'derivex/searchWorkspace': [WorkspaceParams, WorkspaceResult];
  'derivex/spellings': [SpellingsParams, SpellingsResult];
  'derivex/regexes': [RegexesParams, RegexesResult];
  'derivex/rewriteRegex': [RewriteParams, RewriteResult];
  'derivex/clear': [ClearParams, null];
  'derivex/explain': [ExplainParams, Explanation];
  'derivex/try': [TryParams, Trial];
  'derivex/automaton': [AutomatonParams, AutomatonResult];
  'derivex/compare': [CompareParams, Comparison];
}
