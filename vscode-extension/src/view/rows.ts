/** A match as a row of the list, and in words. No dependency on VS Code. */
import type { Match } from '../protocol';
import { counted, excerpt, number, onOneLine } from '../text';
import type { MatchRow } from './messages';

/** The page cuts what comes before the match further, to fit its width. */
const LEAD = 60;

export function matchRow(id: string, { range, distance, line, newText }: Match): MatchRow {
  const { text, start, end } = excerpt(line ?? { text: '', start: 0, end: 0 }, LEAD);
  const moreLines = range.end.line - range.start.line;
  const rest = range.end.character === 0 && moreLines === 1 ? '⏎' : `⏎ +${counted(moreLines, 'line')}`;
  return {
    kind: 'match',
    id,
    line: range.start.line + 1,
    before: text.slice(0, start),
    text: text.slice(start, end) + (moreLines > 0 ? rest : ''),
    after: text.slice(end),
    distance,
    newText: newText === undefined ? undefined : onOneLine(newText),
  };
}

export function inWords({ line, before, text, after, distance, newText }: MatchRow): string {
  const parts = [
    text || 'empty match',
    distance > 0 && counted(distance, 'edit'),
    newText !== undefined && (newText ? `to be replaced with ${newText}` : 'to be deleted'),
    `line ${number(line)}: ${(before + text + after).trim()}`,
  ];
  return parts.filter(Boolean).join(', ');
}
