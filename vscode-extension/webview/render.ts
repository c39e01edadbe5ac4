/** Draws an analysis, and one step of its run. */
import type { Analysis } from '../src/explorer/messages';
import type { Comparison, Explanation } from '../src/protocol';
import { counted } from '../src/text';
import { byId, element, failure, field, marked } from './dom';

/** A wide picture shrinks to fit, down to this share of its size; then it scrolls. */
const SMALLEST_SCALE = 0.7;

const RELATIONS: Record<Comparison['relation'], string> = {
  equal: 'The two match exactly the same words.',
  subset: 'The second matches all that the first does, and more.',
  superset: 'The first matches all that the second does, and more.',
  overlapping: 'They share some words, and each has words of its own.',
  disjoint: 'No word matches both.',
};

export function drawAnalysis(analysis: Analysis): void {
  const { inputs, explanation } = analysis;
  byId('pattern-error').replaceChildren(...('error' in explanation ? failure(explanation, inputs.pattern) : []));
  // A half-typed pattern leaves the last good one's results in place, dimmed.
  byId('results').classList.toggle('stale', 'error' in explanation);
  if ('error' in explanation) return;

  const { outline, examples } = explanation.value;
  const characters = Array.from(inputs.pattern);
  byId('outline').replaceChildren(
    ...outline.map(({ depth, start, end, text }) => {
      const item = element(
        'li',
        '',
        element('code', '', characters.slice(start, end).join('').replaceAll(' ', '␣')),
        text,
      );
      item.style.paddingLeft = `${String(depth * 1.25)}em`;
      return item;
    }),
  );
  byId('examples').replaceChildren(
    ...words('Matches', examples.matching),
    ...words('Does not match', examples.failing),
  );
  drawAutomaton(analysis);
  drawComparison(analysis);
}

export function drawStep({ inputs, explanation, automaton }: Analysis, step: number): void {
  if ('error' in explanation) return;
  const steps = explanation.value.run?.steps ?? [];
  const now = steps[step];
  byId('tape').replaceChildren(...marked(inputs.sample, [{ start: 0, end: step }]));
  byId('marks').replaceChildren(...marked(inputs.pattern, now?.marks ?? []));
  byId('derivative').textContent = now?.derivative ?? '—';

  const active = 'value' in automaton ? automaton.value.run?.[step] : undefined;
  const [kind, text] = verdict(explanation.value, inputs.sample, step);
  byId('verdict').className = kind;
  byId('verdict').textContent = text;

  for (const state of byId('picture').querySelectorAll<SVGElement>('[data-state]')) {
    state.classList.toggle('active', active?.includes(Number(state.dataset.state)) ?? false);
  }
  followActiveState();
}

/** The class and the words that say how the run stands after `step` characters. */
function verdict({ run }: Explanation, sample: string, step: number): [string, string] {
  const characters = Array.from(sample);
  const now = run?.steps[step];
  if (step < characters.length) {
    if (now?.derivative === '∅') return ['rejected', '✗ rejected: nothing that follows can help'];
    return now?.accepting
      ? ['accepted', '✓ accepted so far']
      : ['aside', `${String(step)} of ${String(characters.length)}`];
  }
  if (run?.matched) return ['accepted', '✓ accepted'];
  const found = run?.found ? characters.slice(run.found.start, run.found.end).join('') : '';
  return ['rejected', found ? `✗ rejected as a whole; a search finds “${found}”` : '✗ rejected'];
}

function drawAutomaton({ automaton }: Analysis): void {
  const value = 'value' in automaton ? automaton.value : undefined;
  const note = 'error' in automaton ? automaton.error : automaton.value.note;
  byId('picture').replaceChildren(value?.svg ? picture(value.svg) : element('p', 'aside', note ?? ''));
  byId('size').textContent = value ? counted(value.states.length, 'state') : '';
  byId('table').textContent = value?.table ?? '';
  byId('construction').textContent = value?.steps ?? '';
  field('save').disabled = !value?.svg;
}

function picture(source: string): Node {
  const svg = document.importNode(new DOMParser().parseFromString(source, 'image/svg+xml').documentElement, true);
  const width = parseFloat(svg.getAttribute('width') ?? '');
  svg.style.width = `clamp(${String(width * SMALLEST_SCALE)}px, 100%, ${String(width)}px)`;
  return svg;
}

/** Scrolls the picture alone: `scrollIntoView` would also move the page away from the sample. */
function followActiveState(): void {
  const frame = byId('picture');
  const state = frame.querySelector('.active')?.getBoundingClientRect();
  if (!state) return;
  const view = frame.getBoundingClientRect();
  if (state.left < view.left || state.right > view.right)
    frame.scrollLeft += state.left - view.left - (view.width - state.width) / 2;
  if (state.top < view.top || state.bottom > view.bottom)
    frame.scrollTop += state.top - view.top - (view.height - state.height) / 2;
}

function drawComparison({ comparison }: Analysis): void {
  const place = byId('comparison');
  if (!comparison) {
    place.replaceChildren();
  } else if ('error' in comparison) {
    place.replaceChildren(element('p', 'error', comparison.error));
  } else {
    const { relation, onlyLeft, onlyRight, both } = comparison.value;
    place.replaceChildren(
      element('p', '', RELATIONS[relation]),
      element(
        'dl',
        '',
        ...words('Only the first', [onlyLeft]),
        ...words('Only the second', [onlyRight]),
        ...words('Both', [both]),
      ),
    );
  }
}

/** A row of words, each a button that makes it the sample. */
function words(title: string, list: (string | null)[]): HTMLElement[] {
  const buttons = list
    .filter(word => word !== null)
    .map(word => {
      const button = element(
        'button',
        'secondary word',
        word === '' ? 'ε' : JSON.stringify(word).slice(1, -1).replaceAll(' ', '␣'),
      );
      // The sample is a field of one line.
      if (/[\r\n]/.test(word)) button.setAttribute('disabled', '');
      button.dataset.word = word;
      button.title = 'Use as the sample';
      return button;
    });
  return buttons.length > 0 ? [element('dt', '', title), element('dd', '', ...buttons)] : [];
}
