/** Draws the matches in the sample, their groups, and the sample after replacing. */
import type { Analysis } from '../../src/explorer/messages';
import type { Span, TrialMatch } from '../../src/protocol';
import { counted } from '../../src/text';
import { byId, element, marked } from '../dom';
import { failure, visible } from './pieces';

/** The sample's field is transparent, and lies over a copy of its text in which the matches are marked. */
export function drawSample(sample: string, matches: Span[]): void {
  // The copy gives the field its height, and a final line break alone would add none.
  byId('backdrop').replaceChildren(...marked(sample, matches), '\u200b');
  byId('tried').hidden = sample === '';
  if (sample !== '') return;
  byId('count').textContent = '';
  byId('stepper').hidden = true;
}

export function drawTrial({ inputs, trial }: Analysis): void {
  byId('trial-error').replaceChildren(...(trial && 'error' in trial ? failure(trial, inputs.replacement) : []));
  byId('replaced').textContent = trial && 'value' in trial ? (trial.value.replaced ?? '') : '';
  if (!trial || 'error' in trial) return;

  const { total, matches } = trial.value;
  drawSample(inputs.sample, matches);
  const rest = total > matches.length ? `; the first ${matches.length.toLocaleString()} are shown` : '';
  byId('count').textContent = total === 0 ? 'no match' : counted(total, 'match', 'matches') + rest;
  const characters = Array.from(inputs.sample);
  const cell = (span: Span | null): HTMLElement => {
    if (!span) return element('td', 'aside', 'took no part');
    const text = characters.slice(span.start, span.end).join('');
    const made = text ? element('td', '', element('code', '', visible(text))) : element('td', 'aside', 'empty');
    Object.assign(made.dataset, span);
    return made;
  };
  const row = ({ start, end, groups }: TrialMatch, index: number): HTMLElement =>
    element(
      'tr',
      '',
      element('td', 'aside', String(index + 1)),
      cell({ start, end }),
      ...groups.map(({ span }) => cell(span)),
    );
  const headings = [
    '',
    'Match',
    ...(matches[0]?.groups ?? []).map(({ index, name }) => name ?? `Group ${String(index)}`),
  ];
  const heading = element('tr', '', ...headings.map(title => element('th', 'aside', title)));
  byId('matches').replaceChildren(...(total > 0 ? [heading, ...matches.map(row)] : []));
}
