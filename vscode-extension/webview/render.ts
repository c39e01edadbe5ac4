/** Draws an analysis, and one step of its run. */
import type { Analysis } from '../src/explorer/messages';
import { counted } from '../src/text';
import { byId, element, failure, field, marked } from './dom';

/** A wide picture shrinks to fit, down to this share of its size; then it scrolls. */
const SMALLEST_SCALE = 0.7;

export function drawAnalysis(analysis: Analysis): void {
  const { inputs, explanation } = analysis;
  byId('pattern-error').replaceChildren(...('error' in explanation ? failure(explanation, inputs.pattern) : []));
  // A half-typed pattern leaves the last good one's results in place, dimmed.
  byId('results').classList.toggle('stale', 'error' in explanation);
  if ('error' in explanation) return;

  const { outline, examples } = explanation.value;
  const characters = Array.from(inputs.pattern);
  byId('outline').replaceChildren(...outline.map(({ depth, start, end, text }) => {
    const item = element('li', '', element('code', '', characters.slice(start, end).join('')), text);
    item.style.paddingLeft = `${String(depth * 1.25)}em`;
    return item;
  }));
  byId('examples').replaceChildren(...words('Matches', examples.matching), ...words('Does not match', examples.failing));
  drawAutomaton(analysis);
  drawComparison(analysis);
}

export function drawStep({ inputs, explanation, automaton }: Analysis, step: number): void {
  if ('error' in explanation) return;
  const length = Array.from(inputs.sample).length;
  const steps = explanation.value.run?.steps ?? [];
  const now = steps[step];
  byId('tape').replaceChildren(...marked(inputs.sample, [{ start: 0, end: step }]));
  byId('marks').replaceChildren(...marked(inputs.pattern, now?.marks ?? []));
  byId('derivative').textContent = now?.derivative ?? '—';

  const active = 'value' in automaton ? automaton.value.run?.[step] : undefined;
  const accepted = now?.accepting ?? (step === length && explanation.value.run?.matched === true);
  const rejected = !accepted && (step === length || active?.length === 0);
  byId('verdict').className = accepted ? 'accepted' : rejected ? 'rejected' : 'aside';
  byId('verdict').textContent = accepted ? (step === length ? '✓ accepted' : '✓ accepted so far')
    : active?.length === 0 ? '✗ rejected: no state is left'
    : rejected ? '✗ not accepted' : `${String(step)} of ${String(length)}`;

  for (const state of byId('picture').querySelectorAll<SVGElement>('[data-state]')) {
    state.classList.toggle('active', active?.includes(Number(state.dataset.state)) ?? false);
  }
  followActiveState();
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
  if (state.left < view.left || state.right > view.right) frame.scrollLeft += state.left - view.left - (view.width - state.width) / 2;
  if (state.top < view.top || state.bottom > view.bottom) frame.scrollTop += state.top - view.top - (view.height - state.height) / 2;
}

function drawComparison({ comparison }: Analysis): void {
  const place = byId('comparison');
  if (!comparison) {
    place.replaceChildren();
  } else if ('error' in comparison) {
    place.replaceChildren(element('p', 'error', comparison.error));
  } else {
    const { summary, onlyLeft, onlyRight, both } = comparison.value;
    place.replaceChildren(element('p', '', summary), element('dl', '',
      ...words('Only the first', [onlyLeft]), ...words('Only the second', [onlyRight]), ...words('Both', [both])));
  }
}

/** A row of words, each a button that makes it the sample. */
function words(title: string, list: (string | null)[]): HTMLElement[] {
  const buttons = list.filter(word => word !== null).map(word => {
    const button = element('button', 'secondary word', word === '' ? 'ε' : JSON.stringify(word).slice(1, -1).replaceAll(' ', '␣'));
    // The sample is a field of one line.
    if (/[\r\n]/.test(word)) button.setAttribute('disabled', '');
    button.dataset.word = word;
    button.title = 'Use as the sample';
    return button;
  });
  return buttons.length > 0 ? [element('dt', '', title), element('dd', '', ...buttons)] : [];
}
