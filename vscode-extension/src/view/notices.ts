import type { Options } from '../find/options';
import { Refusal } from '../server/server';
import { messageOf } from '../text';
import type { Notice } from './messages';

/** A failure as a line of the view. A pattern that does not parse may well be meant as plain text. */
export function errorNotice(error: unknown, { syntax }: Options): Notice {
  const span = error instanceof Refusal ? error.span : undefined;
  const offer =
    span && syntax !== 'literal' ? { label: 'Search for plain text', options: { syntax: 'literal' } } : undefined;
  return { text: messageOf(error), isError: true, span, offer };
}
