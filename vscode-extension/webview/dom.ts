/** Builds the page's content from nodes, never from markup, so that a user's text stays text. */
import type { Span } from '../src/protocol';

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found;
}

export function field(id: string): HTMLInputElement {
  return byId(id) as HTMLInputElement;
}

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** `text` with each of `spans`, which count code points, in a `<mark>`. */
export function marked(text: string, spans: Span[]): (Node | string)[] {
  const characters = Array.from(text);
  const pieces: (Node | string)[] = [];
  let done = 0;
  for (const { start, end } of [...spans].sort((a, b) => a.start - b.start)) {
    if (start < done) continue;
    pieces.push(characters.slice(done, start).join(''), element('mark', '', characters.slice(start, end).join('')));
    done = end;
  }
  return [...pieces, characters.slice(done).join('')];
}
