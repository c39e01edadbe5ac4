/** How positions move when text is edited. No dependency on VS Code. */
import type { Position, Range } from 'vscode-languageclient';

export interface Change {
  range: Range;
  text: string;
}

/** An edit in offsets: `start`..`end` gives way to `length` characters. */
export interface OffsetEdit {
  start: number;
  end: number;
  length: number;
}

export function compare(a: Position, b: Position): number {
  return a.line - b.line || a.character - b.character;
}

export function sameRange(a: Range, b: Range): boolean {
  return compare(a.start, b.start) === 0 && compare(a.end, b.end) === 0;
}

/** Where `text` ends if it is put in at `start`. */
export function endOfInsertion(start: Position, text: string): Position {
  const lines = text.split(/\r\n?|\n/);
  const length = lines.at(-1)?.length ?? 0;
  return { line: start.line + lines.length - 1, character: (lines.length > 1 ? 0 : start.character) + length };
}

/** `range` after `change`. Text put in at either end joins it, so that it still holds a replaced first or last match. */
export function moveRange({ start, end }: Range, change: Change): Range {
  const newEnd = endOfInsertion(change.range.start, change.text);
  const shift = ({ line, character }: Position): Position =>
    line === change.range.end.line
      ? { line: newEnd.line, character: newEnd.character + character - change.range.end.character }
      : { line: line + newEnd.line - change.range.end.line, character };
  const { start: from, end: to } = change.range;
  return {
    start: compare(start, from) <= 0 ? start : compare(start, to) >= 0 ? shift(start) : from,
    end: compare(end, to) >= 0 ? shift(end) : compare(end, from) > 0 ? newEnd : end,
  };
}

/**
 * Where the built-in Replace All leaves one end of the selection. `edits` are in order.
 *
 * Edits that touch count as one. An offset inside an edit keeps its place for as long as the new text is, and else
 * goes to that text's end. `side` is where it goes when it is just at a place where text grows.
 */
export function trackOffset(offset: number, side: 'before' | 'after', edits: OffsetEdit[]): number {
  let growth = 0;
  for (const { start, end, length } of joinTouching(edits)) {
    const removed = end - start;
    const common = Math.min(removed, length);
    const isBefore = (point: number, isForced: boolean): boolean =>
      offset < point || (offset === point && (isForced || side === 'before'));
    if (isBefore(start, removed > 0) || (common > 0 && isBefore(start + common, removed > length))) break;
    if (isBefore(end, false)) return start + length + growth;
    growth += length - removed;
  }
  return offset + growth;
}

function joinTouching(edits: OffsetEdit[]): OffsetEdit[] {
  const joined: OffsetEdit[] = [];
  for (const edit of edits) {
    const last = joined.at(-1);
    if (last?.end === edit.start) Object.assign(last, { end: edit.end, length: last.length + edit.length });
    else joined.push({ ...edit });
  }
  return joined;
}
