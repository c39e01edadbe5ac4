/** The switches, and the query that they make with a pattern. No dependency on VS Code. */
import type { MaxDistance, Metric, Query } from '../protocol';
import { counted } from '../text';

export interface Options {
  syntax: string;
  matchCase: boolean;
  wholeWord: boolean;
  /** Loose spelling: accents, and variants such as `ß` and `ss`. */
  ignoreAccents: boolean;
  ignoreSpacing: boolean;
  acrossLines: boolean;
  preserveCase: boolean;
  /** The edits allowed; 0 in an exact search. */
  distance: MaxDistance;
  metric: Metric;
  /** With typos on, whether only the most plausible matches stand. */
  bestOnly: boolean;
}

/** The settings that have a say in a query. */
export interface Preferences {
  smartCase: boolean;
  /** `editor.wordSeparators`, where whole words are the editor's and not Unicode's. */
  wordSeparators?: string;
}

export const DEFAULT_OPTIONS: Options = {
  syntax: 'literal',
  matchCase: false,
  wholeWord: false,
  ignoreAccents: false,
  ignoreSpacing: false,
  acrossLines: false,
  preserveCase: false,
  distance: 0,
  metric: 'dirt',
  bestOnly: true,
};

export const SYNTAXES = ['regex', 'literal', 'wildcard', 'subsequence', 'boolean', 'emacs', 'textbook'];
export const METRICS: Metric[] = ['dirt', 'levenshtein', 'hamming'];

const FLAGS = {
  case: 'matchCase',
  wholeWord: 'wholeWord',
  accents: 'ignoreAccents',
  spacing: 'ignoreSpacing',
  acrossLines: 'acrossLines',
  preserveCase: 'preserveCase',
  best: 'bestOnly',
} as const;

export type Switch = keyof typeof FLAGS | 'regex' | 'syntax' | 'typos' | 'distance' | 'metric';

/** What `action` changes, if it is one of the switches. `usualDistance` is where typos start. */
export function switched(options: Options, action: string, usualDistance: MaxDistance): Partial<Options> | undefined {
  if (Object.hasOwn(FLAGS, action)) {
    const flag = FLAGS[action as keyof typeof FLAGS];
    return { [flag]: !options[flag] };
  }
  const { syntax, distance, metric } = options;
  switch (action) {
    case 'regex':
      return { syntax: syntax === 'literal' ? 'regex' : 'literal' };
    case 'syntax':
      return { syntax: after(syntax, SYNTAXES) };
    case 'typos':
      return { distance: distance === 0 ? usualDistance : 0, bestOnly: true };
    case 'distance': {
      const automatic = typeof usualDistance === 'string' ? usualDistance : 'scaled';
      return withDistance(typeof distance === 'string' ? 1 : after<MaxDistance>(distance, [0, automatic, 1, 2, 3]));
    }
    case 'metric':
      return distance === 0 ? {} : { metric: after(metric, METRICS) };
    default:
      return undefined;
  }
}

/** Whoever names a number of edits wants to see all that it finds. */
export function withDistance(distance: MaxDistance): Partial<Options> {
  return { distance, bestOnly: typeof distance === 'string' };
}

export function toQuery(pattern: string, options: Options, { smartCase, wordSeparators }: Preferences): Query {
  const { syntax, wholeWord, ignoreAccents, ignoreSpacing, distance, metric } = options;
  return {
    pattern,
    syntax,
    wordBoundaries: wholeWord,
    ignoreAccents,
    ignoreVariants: ignoreAccents,
    ignoreSpacing,
    case: options.matchCase ? 'sensitive' : smartCase ? 'smart' : 'insensitive',
    multiline: options.acrossLines || (syntax === 'regex' && hasNonWordClass(pattern)) ? true : 'auto',
    fuzzy: distance === 0 ? undefined : { maxDistance: distance, metric, best: options.bestOnly },
    wordCharacters: wholeWord && wordSeparators !== undefined ? allBut(`${wordSeparators} \t\r\n`) : undefined,
  };
}

/** The switches under which `query`, which comes from a regex literal, searches as it does in its program. */
export function toOptions(query: Query): Options {
  return {
    ...DEFAULT_OPTIONS,
    syntax: query.syntax ?? 'regex',
    matchCase: (query.case ?? 'sensitive') === 'sensitive',
    acrossLines: (query.multiline ?? true) === true,
  };
}

/** What a switch's icon cannot show, in words. `used` is the distance that the server settled on. */
export function describe({ syntax, distance, metric, bestOnly }: Options, used?: number): string[] {
  const parts = [];
  if (distance !== 0) {
    const most = used ?? distance;
    if (typeof most === 'string') parts.push('typos allowed');
    else if (most === 0) parts.push('too short for typos');
    else parts.push(`${bestOnly ? 'the best ' : ''}within ${counted(most, 'edit')}`);
    if (metric !== 'dirt') parts.push(metric);
  }
  if (syntax !== 'regex' && syntax !== 'literal') parts.push(`${syntax} syntax`);
  return parts;
}

/** The built-in Find lets a regex cross lines if it has `\W`, as well as if it spells a line break. */
function hasNonWordClass(pattern: string): boolean {
  return pattern.match(/\\./gs)?.includes('\\W') ?? false;
}

/** Every code point but those of `characters`, as ranges. */
function allBut(characters: string): [number, number][] {
  const left = [...new Set(Array.from(characters, character => character.codePointAt(0) ?? 0))].sort((a, b) => a - b);
  return [-1, ...left]
    .map((before, index): [number, number] => [before + 1, (left[index] ?? 0x110000) - 1])
    .filter(([first, last]) => first <= last);
}

function after<T>(value: T, values: T[]): T {
  return values[(values.indexOf(value) + 1) % values.length] ?? value;
}
