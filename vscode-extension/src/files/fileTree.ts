/** The matches of several files as rows, less those that the user has dismissed. No dependency on VS Code. */
import type { Range } from 'vscode-languageclient';
import { type Change, compare, moveRange, sameRange } from '../find/positions';
import type { FileMatches, Match, WorkspaceResult } from '../protocol';
import { counted } from '../text';
import type { Row } from '../view/messages';
import { matchRow } from '../view/rows';

export interface FoundFile extends FileMatches {
  name: string;
  folder: string;
  /** Files are sorted by this, with numbers in it by their value. */
  order: string;
}

/** A file's row, or with `match`, the row of one of its matches. */
export interface Entry {
  file: FoundFile;
  match?: Match;
}

const SKIPPED = 'skipped';
const collator = new Intl.Collator('en', { numeric: true });

export class FileTree {
  /** With names in place of URIs. */
  skipped: WorkspaceResult['skipped'] = [];

  private readonly found = new Map<string, FoundFile>();
  /** What was dismissed outlives a search, so that a file that is searched again does not bring it back. */
  private readonly dismissed = new Map<string, Range[] | 'all'>();
  private readonly folded = new Set([SKIPPED]);
  private cache: { files: FoundFile[]; entries: Entry[]; total: number } | undefined;

  /** In the order of the list, each with only the matches that stand. */
  get files(): FoundFile[] {
    return this.laidOut().files;
  }

  get total(): number {
    return this.laidOut().total;
  }

  get totalWithDismissed(): number {
    return [...this.found.values()].reduce((sum, file) => sum + file.matches.length, 0);
  }

  get rowCount(): number {
    const notes = this.skipped.length === 0 ? 0 : 1 + (this.folded.has(SKIPPED) ? 0 : this.skipped.length);
    return this.laidOut().entries.length + notes;
  }

  has(uri: string): boolean {
    return this.found.has(uri);
  }

  hasDismissed(uri: string): boolean {
    return this.dismissed.has(uri);
  }

  set(file: FoundFile): void {
    this.found.set(file.uri, file);
    this.cache = undefined;
  }

  delete(uri: string): void {
    this.found.delete(uri);
    this.cache = undefined;
  }

  /** Makes way for the results of the same search, run again. */
  clear(): void {
    this.found.clear();
    this.skipped = [];
    this.cache = undefined;
  }

  dismiss({ file, match }: Entry): void {
    const earlier = this.dismissed.get(file.uri) ?? [];
    this.dismissed.set(file.uri, match && earlier !== 'all' ? [...earlier, match.range] : 'all');
    this.cache = undefined;
  }

  /** Keeps a dismissed match dismissed when the text around it is edited. */
  follow(uri: string, changes: readonly Change[]): void {
    const ranges = this.dismissed.get(uri);
    if (!ranges || ranges === 'all') return;
    const moved = ranges.map(range => changes.reduce(moveRange, range));
    this.dismissed.set(uri, moved);
  }

  /** The file has changed in a way that cannot be followed. Rather than bring back a dismissed match, it all goes. */
  loseTrack(uri: string): void {
    if (this.dismissed.has(uri)) this.dismissed.set(uri, 'all');
    this.cache = undefined;
  }

  fold(id: string, state: 'fold' | 'unfold'): void {
    if (state === 'fold') this.folded.add(id);
    else this.folded.delete(id);
    this.cache = undefined;
  }

  at(index: number): Entry | undefined {
    return this.laidOut().entries[index];
  }

  indexOf(id: string | undefined): number | undefined {
    const index = id === undefined ? -1 : this.laidOut().entries.findIndex(entry => idOf(entry) === id);
    return index < 0 ? undefined : index;
  }

  /** Every match that stands, in the order of the list, whether its file is folded or not. */
  allMatches(): Required<Entry>[] {
    return this.files.flatMap(file => file.matches.map(match => ({ file, match })));
  }

  rows(first: number, count: number): Row[] {
    const { entries } = this.laidOut();
    const rows = entries.slice(first, first + count).map((entry): Row => {
      if (entry.match) return matchRow(idOf(entry), entry.match);
      const { uri, name, folder, matches } = entry.file;
      return { kind: 'file', id: uri, name, folder, count: matches.length, isFolded: this.folded.has(uri) };
    });
    if (first + count <= entries.length) return rows;
    return [...rows, ...this.skippedRows().slice(Math.max(0, first - entries.length), first + count - entries.length)];
  }

  private skippedRows(): Row[] {
    const { length } = this.skipped;
    if (length === 0) return [];
    const isFolded = this.folded.has(SKIPPED);
    const notes = this.skipped.map(({ uri, reason }): Row => ({ kind: 'note', id: `note ${uri}`, name: uri, reason }));
    const name = `${counted(length, 'file')} not searched`;
    return [{ kind: 'file', id: SKIPPED, name, folder: '', count: 0, isFolded }, ...(isFolded ? [] : notes)];
  }

  private laidOut(): NonNullable<FileTree['cache']> {
    if (this.cache) return this.cache;
    const files = [...this.found.values()]
      .map(file => ({ ...file, matches: this.standing(file) }))
      .filter(file => file.matches.length > 0)
      .sort((a, b) => (a.matches[0]?.distance ?? 0) - (b.matches[0]?.distance ?? 0) || byOrder(a.order, b.order));
    const entries = files.flatMap((file): Entry[] => [
      { file },
      ...(this.folded.has(file.uri) ? [] : file.matches.map(match => ({ file, match }))),
    ]);
    return (this.cache = { files, entries, total: files.reduce((sum, file) => sum + file.matches.length, 0) });
  }

  private standing({ uri, matches }: FoundFile): Match[] {
    const dismissed = this.dismissed.get(uri);
    if (!dismissed) return matches;
    return dismissed === 'all' ? [] : matches.filter(match => !dismissed.some(range => holds(range, match.range)));
  }
}

export function idOf({ file, match }: Entry): string {
  return match ? `${file.uri} ${String(match.range.start.line)}:${String(match.range.start.character)}` : file.uri;
}

/** A dismissed range grows with what is typed at its ends, so it may be larger than its match. */
function holds(dismissed: Range, match: Range): boolean {
  if (compare(match.start, match.end) === 0) return sameRange(dismissed, match);
  return compare(dismissed.start, match.end) < 0 && compare(match.start, dismissed.end) < 0;
}

/** By folder and then by name, so that a folder's own files come before those of the folders in it. */
function byOrder(a: string, b: string): number {
  const [[folderA = '', nameA = ''], [folderB = '', nameB = '']] = [a.split('\0'), b.split('\0')];
  return collator.compare(folderA, folderB) || collator.compare(nameA, nameB);
}
