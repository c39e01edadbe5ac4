/** Draws what a pattern means: in words, as a railroad diagram and by example. */
import type { Analysis } from '../../src/explorer/messages';
import { byId, element } from '../dom';
import { failure, picture, wordButtons } from './pieces';

/** Returns whether the pattern is valid. A half-typed one leaves the last good one's results in place, dimmed. */
export function drawMeaning({ inputs, explanation }: Analysis): boolean {
  byId('pattern-error').replaceChildren(...('error' in explanation ? failure(explanation, inputs.pattern) : []));
  byId('results').classList.toggle('stale', 'error' in explanation);
  if ('error' in explanation) return false;

  const { summary, warnings, railroad, outline, examples } = explanation.value;
  byId('summary').textContent = summary;
  byId('warnings').textContent = warnings.join('\n');
  byId('railroad').replaceChildren(...(railroad ? [picture(railroad)] : []));
  const characters = Array.from(inputs.pattern);
  byId('outline').replaceChildren(
    ...outline.map(({ depth, start, end, text }) => {
      const source = characters.slice(start, end).join('').replaceAll(' ', '␣');
      const item = element('li', '', element('code', '', source), text);
      item.style.paddingLeft = `${String(depth * 1.25)}em`;
      return item;
    }),
  );
  const surprises = examples.surprising.map(({ text }) => text);
  byId('examples').replaceChildren(
    ...wordButtons(
      'Matches',
      examples.matching.filter(text => !surprises.includes(text)),
    ),
    ...examples.surprising.flatMap(({ text, reason }) => wordButtons('Also matches', [text], reason)),
    ...wordButtons('Does not match', examples.failing),
  );
  return true;
}
