/** What several parts of the page are built from. A user's text goes in as text nodes, never as markup. */
import type { Span } from '../../src/protocol';
import { element, marked } from '../dom';

/** An error, with its place marked in the `text` that is at fault. */
export function failure({ error, span }: { error: string; span?: Span }, text: string): (Node | string)[] {
  return span && text ? [error, element('code', '', ...marked(text, [span]))] : [error];
}

/** `text` on one line, with the white space that is easy to miss spelled out. */
export function visible(text: string): string {
  const spelled = text.replace(/\p{Cc}/gu, control => JSON.stringify(control).slice(1, -1));
  return /^ | $| {2}/.test(text) ? spelled.replaceAll(' ', '␣') : spelled;
}

/** One of the server's pictures. */
export function picture(svg: string): Node {
  return document.importNode(new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement, true);
}

/** A row of words, each a button that adds it to the sample. */
export function wordButtons(title: string, words: (string | null)[], aside = ''): HTMLElement[] {
  const buttons = words
    .filter(word => word !== null)
    .map(word => {
      const button = element('button', 'secondary word', word === '' ? 'ε' : visible(word));
      button.dataset.word = word;
      button.title = 'Add to the sample';
      return button;
    });
  return buttons.length > 0 ? [element('dt', '', title), element('dd', '', ...buttons, aside)] : [];
}
