/** Draws one step of the pattern's run over a line of the sample. */
import type { Analysis } from '../../src/explorer/messages';
import type { TextRun } from '../../src/protocol';
import { byId, marked } from '../dom';
import { showActiveStates } from './automaton';

export function drawStep({ inputs, explanation, automaton }: Analysis, step: number): void {
  if ('error' in explanation) return;
  const { run } = explanation.value;
  byId('stepper').hidden = !run;
  showActiveStates(('value' in automaton && automaton.value.run?.[step]) || []);
  if (!run) return;

  const word = inputs.word ?? '';
  const now = run.steps[step];
  byId('tape').replaceChildren(...marked(word, [{ start: 0, end: step }]));
  byId('marks').replaceChildren(...marked(inputs.pattern, now?.marks ?? []));
  byId('derivative').textContent = now?.derivative ?? 'left out: it would take too long';
  const characters = Array.from(word);
  const [kind, text] = verdict(run, characters, step);
  byId('verdict').className = kind;
  byId('verdict').textContent = text;
  const { failure } = run;
  const reason = failure && (failure.cause ?? `at character ${String(failure.at + 1)} it needs ${failure.expected}`);
  const isWorthSaying = step === characters.length && (!run.found || failure?.cause);
  byId('cause').textContent = isWorthSaying && reason ? `Why: ${reason}` : '';
}

/** The class and the words that say how the run stands after `step` characters. */
function verdict(run: TextRun, characters: string[], step: number): [string, string] {
  const now = run.steps[step];
  if (step < characters.length) {
    if (now?.derivative === '∅') return ['rejected', '✗ rejected: nothing that follows can help'];
    return now?.accepting
      ? ['accepted', '✓ accepted so far']
      : ['aside', `${String(step)} of ${String(characters.length)}`];
  }
  if (run.matched) return ['accepted', '✓ accepted'];
  const found = run.found ? characters.slice(run.found.start, run.found.end).join('') : '';
  return found ? ['aside', `not a match as a whole; a search finds “${found}”`] : ['rejected', '✗ rejected'];
}
