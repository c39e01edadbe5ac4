import { settings } from '../editors';
import type { MaxDistance, Metric, Query } from '../protocol';
import { counted } from '../text';
import { type Action, altKey, type Button, toggleButton } from './box';

/** The switches of a box, which with the pattern make a query. */
export interface Options {
  syntax: string;
  matchCase: boolean;
  wholeWord: boolean;
  ignoreAccents: boolean;
  /** 0 in an exact search. */
  distance: MaxDistance;
  metric: Metric;
}

export const DEFAULT_OPTIONS: Options = {
  syntax: 'regex',
  matchCase: false,
  wholeWord: false,
  ignoreAccents: false,
  distance: 0,
  metric: 'dirt',
};

const SYNTAXES = ['regex', 'literal', 'wildcard', 'subsequence', 'boolean', 'emacs', 'textbook'];
const DISTANCES: MaxDistance[] = [0, 'auto', 1, 2, 3];
const METRICS: Record<Metric, { glyph: string; edits: string }> = {
  dirt: { glyph: 'Dt', edits: 'delete, insert, replace or swap' },
  levenshtein: { glyph: 'Lv', edits: 'delete, insert or replace' },
  hamming: { glyph: 'H', edits: 'replace only' },
};

export function toQuery(pattern: string, options: Options): Query {
  const { syntax, wholeWord, ignoreAccents, distance, metric } = options;
  return {
    pattern,
    syntax,
    wholeWord,
    ignoreAccents,
    case: options.matchCase ? 'sensitive' : settings().get('find.smartCase') ? 'smart' : 'insensitive',
    fuzzy: distance === 0 ? undefined : { maxDistance: distance, metric },
  };
}

export function toOptions(query: Query): Options {
  return {
    syntax: query.syntax ?? 'regex',
    matchCase: (query.case ?? 'sensitive') === 'sensitive',
    wholeWord: query.wholeWord ?? false,
    ignoreAccents: query.ignoreAccents ?? false,
    distance: query.fuzzy?.maxDistance ?? 0,
    metric: query.fuzzy?.metric ?? 'dirt',
  };
}

/** What `action` changes, if it is one of the switches. */
export function switched(options: Options, action: Action): Partial<Options> | undefined {
  switch (action) {
    case 'regex':
      return { syntax: options.syntax === 'literal' ? 'regex' : 'literal' };
    case 'syntax':
      return { syntax: after(options.syntax, SYNTAXES) };
    case 'case':
      return { matchCase: !options.matchCase };
    case 'wholeWord':
      return { wholeWord: !options.wholeWord };
    case 'accents':
      return { ignoreAccents: !options.ignoreAccents };
    case 'distance':
      return { distance: after(options.distance, DISTANCES) };
    case 'metric':
      return options.distance === 0 ? undefined : { metric: after(options.metric, Object.keys(METRICS) as Metric[]) };
    default:
      return undefined;
  }
}

export function optionButtons(options: Options): Button[] {
  const { distance, metric } = options;
  const buttons = [
    toggleButton('case', 'Aa', options.matchCase, `Match Case (${altKey('C')})`),
    toggleButton(
      'wholeWord',
      '<tspan text-decoration="underline">ab</tspan>',
      options.wholeWord,
      `Match Whole Word (${altKey('W')})`,
    ),
    toggleButton(
      'regex',
      '.∗',
      options.syntax !== 'literal',
      `Use Regular Expression (${altKey('R')}; ${altKey('S')} for other syntaxes)`,
    ),
    toggleButton('accents', 'éè', options.ignoreAccents, `Ignore Accents (${altKey('A')})`),
    toggleButton(
      'distance',
      `≈${distance === 0 || distance === 'auto' ? '' : String(distance)}`,
      distance !== 0,
      `Typos Allowed: ${distance === 0 ? 'none' : String(distance)} (${altKey('D')})`,
    ),
  ];
  if (distance !== 0) {
    buttons.push(
      toggleButton('metric', METRICS[metric].glyph, false, `Metric: ${METRICS[metric].edits} (${altKey('M')})`),
    );
  }
  return buttons;
}

/** What the buttons cannot show, in words. `used` is the distance that the server settled on. */
export function describe({ syntax, distance, metric }: Options, used?: number): string[] {
  const most = used ?? distance;
  return [
    distance !== 0 &&
      (most === 'auto' ? 'typos allowed' : most === 0 ? 'too short for typos' : `within ${counted(most, 'edit')}`),
    distance !== 0 && metric !== 'dirt' && metric,
    syntax !== 'regex' && syntax !== 'literal' && `${syntax} syntax`,
  ].filter(part => part !== false);
}

function after<T>(value: T, values: T[]): T {
  return values[(values.indexOf(value) + 1) % values.length] ?? value;
}
