/** Draws the automaton at its zoom, and how its language compares with another. */
import type { Analysis } from '../../src/explorer/messages';
import type { Relation } from '../../src/protocol';
import { counted } from '../../src/text';
import { byId, element } from '../dom';
import { picture, wordButtons } from './pieces';

const RELATIONS: Record<Relation, string> = {
  equal: 'The two match exactly the same words.',
  subset: 'The second matches all that the first does, and more.',
  superset: 'The first matches all that the second does, and more.',
  overlapping: 'They share some words, and each has words of its own.',
  disjoint: 'No word matches both.',
};

/** The share of its own size that the picture is drawn at; none to fit the page. */
let scale: number | undefined;

export function drawAutomaton({ automaton }: Analysis): void {
  const value = 'value' in automaton ? automaton.value : undefined;
  const note = 'error' in automaton ? `None is drawn: ${automaton.error}.` : automaton.value.note;
  byId('picture').replaceChildren(value?.svg ? picture(value.svg) : element('p', 'aside', note ?? ''));
  byId('size').textContent = value ? counted(value.states.length, 'state') : '';
  byId('tables').hidden = !value;
  byId('table').textContent = value?.table ?? '';
  byId('construction').textContent = value?.steps ?? '';
  zoom(scale === undefined ? 'fit' : 1);
}

export function zoom(by: number | 'fit'): void {
  const svg = byId('picture').querySelector('svg');
  if (!svg) return;
  const width = svg.width.baseVal.value;
  scale = by === 'fit' ? undefined : Math.min(4, Math.max(0.1, (scale ?? svg.clientWidth / width) * by));
  svg.style.width = scale === undefined ? '' : `${String(width * scale)}px`;
  byId('picture').classList.toggle('zoomed', scale !== undefined);
}

/** Fills the active states, and scrolls the picture alone to them: `scrollIntoView` would also move the page. */
export function showActiveStates(active: number[]): void {
  const frame = byId('picture');
  for (const state of frame.querySelectorAll<SVGElement>('[data-state]')) {
    state.classList.toggle('active', active.includes(Number(state.dataset.state)));
  }
  const state = frame.querySelector('.active')?.getBoundingClientRect();
  if (!state) return;
  const view = frame.getBoundingClientRect();
  if (state.left < view.left || state.right > view.right)
    frame.scrollLeft += state.left - view.left - (view.width - state.width) / 2;
  if (state.top < view.top || state.bottom > view.bottom)
    frame.scrollTop += state.top - view.top - (view.height - state.height) / 2;
}

export function drawComparison({ comparison }: Analysis): void {
  const place = byId('comparison');
  if (!comparison) {
    place.replaceChildren();
  } else if ('error' in comparison) {
    place.replaceChildren(element('p', 'error', comparison.error));
  } else {
    const { relation, onlyLeft, onlyRight, both } = comparison.value;
    const rows = [
      wordButtons('Only the first', [onlyLeft]),
      wordButtons('Only the second', [onlyRight]),
      wordButtons('Both', [both]),
    ];
    place.replaceChildren(element('p', '', RELATIONS[relation]), element('dl', '', ...rows.flat()));
  }
}
