/** Wording and escaping, with no dependency on VS Code. */

export function number(value: number): string {
  return value.toLocaleString('en-US');
}

export function counted(value: number, one: string, many = `${one}s`): string {
  return `${number(value)} ${value === 1 ? one : many}`;
}

export function matches(total: number): string {
  return total === 0 ? 'No matches' : counted(total, 'match', 'matches');
}

export function ordinal(index: number, total: number): string {
  return `${number(index + 1)} of ${number(total)}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Keeps `$(name)` from turning into an icon in a list row or the status bar. */
export function withoutIcons(text: string): string {
  return text.replace(/\$\((?=[A-Za-z0-9-]+(~[A-Za-z]+)?\))/g, '\\$&');
}

/** Keeps `[text](command:…)` from turning into a link in a notification. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

/** A line cut so that its match, at `start`..`end`, comes within `lead` characters of the beginning. */
export function excerpt<T extends { text: string; start: number; end: number }>(line: T, lead: number): T {
  const before = Array.from(line.text.slice(0, line.start).trimStart());
  const kept =
    before.length > lead
      ? `…${before
          .slice(-lead)
          .join('')
          .replace(/^\S{0,12}\s+/, '')}`
      : before.join('');
  const text = kept + line.text.slice(line.start);
  return { ...line, text, start: kept.length, end: kept.length + line.end - line.start };
}

/** `text` with its line breaks and tabs as visible signs, and cut if it is long. */
export function onOneLine(text: string, longest = 200): string {
  const shown = text.length > longest ? `${text.slice(0, longest)}…` : text;
  return shown.replace(/\r\n?|\n/g, '⏎').replaceAll('\t', '⇥');
}

/** The run of characters, other than white space and `separators`, that touches `index`. */
export function wordAround(line: string, index: number, separators: string): string {
  const isInWord = (at: number): boolean => !`${separators} \t`.includes(line[at] ?? ' ');
  let [start, end] = [index, index];
  while (isInWord(start - 1)) start--;
  while (isInWord(end)) end++;
  return line.slice(start, end);
}
