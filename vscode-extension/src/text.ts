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
