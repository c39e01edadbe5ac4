/** What else the user might have meant. No dependency on VS Code. */
import type { CancellationToken } from 'vscode';
import type { MaxDistance } from '../protocol';
import { matches, number, onOneLine } from '../text';
import type { Notice } from './messages';
import type { Results } from './results';

const MOST_NEAR = 3;

/** A switch that would find more, if there is one. `usualDistance` is what turning typos on allows. */
export async function advise(
  results: Pick<Results, 'query' | 'listing' | 'gain' | 'spellings'>,
  usualDistance: MaxDistance,
  token: CancellationToken,
): Promise<Notice | undefined> {
  const { query } = results;
  if (!query || query.spellings) return undefined;
  const offerMore = (gain: number, how: string, offer: Notice['offer']): Notice | undefined =>
    gain > 0
      ? { text: `${results.listing.isEmpty ? matches(gain) : `${number(gain)} more`} ${how}.`, offer }
      : undefined;

  if (query.fuzzy) {
    if (!query.fuzzy.best) return undefined;
    const gain = await results.gain({ fuzzy: { ...query.fuzzy, best: false } }, token);
    return offerMore(gain, 'with more typos', { label: 'Show them too', options: { bestOnly: false } });
  }

  let notice;
  if (query.syntax === 'literal') {
    if (!query.ignoreSpacing && /\S\s+\S/.test(String(query.pattern))) {
      const offer = { label: 'Ignore spacing', options: { ignoreSpacing: true } };
      notice = offerMore(await results.gain({ ignoreSpacing: true }, token), 'across lines or spaced otherwise', offer);
    }
  } else if (query.multiline !== true) {
    const offer = { label: 'Search across lines', options: { acrossLines: true } };
    notice = offerMore(await results.gain({ multiline: true }, token), 'across lines', offer);
  }
  if (notice || !results.listing.isEmpty) return notice;

  const near = await results.spellings({ fuzzy: { maxDistance: usualDistance, best: true } }, MOST_NEAR, token);
  if (near.length === 0) return undefined;
  return {
    text: `Nearest: ${near.map(({ text, count }) => `“${onOneLine(text, 40)}” (${number(count)})`).join(', ')}.`,
    offer: { label: 'Allow typos', options: { distance: usualDistance, bestOnly: true } },
  };
}
