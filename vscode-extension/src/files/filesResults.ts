import * as vscode from 'vscode';
import { documentAt, toRange } from '../editors';
import type { Direction } from '../find/documentFind';
import { compare } from '../find/positions';
import type { FindState } from '../find/state';
import type { Query, Replacing, Spelling } from '../protocol';
import { Scope } from '../search/scope';
import { type ActiveSearch, Search } from '../search/search';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { counted, matches, number, onOneLine, ordinal } from '../text';
import { errorNotice } from '../view/notices';
import type { Listing, Notice, Row, RowAction } from '../view/messages';
import { nextRevision, type Results } from '../view/results';
import { inWords, matchRow } from '../view/rows';
import { type FileSet, partsOf } from './fileSet';
import { FilesSearch } from './filesSearch';
import { type Entry, FileTree, type FoundFile, idOf } from './fileTree';
import { replaceInFiles } from './replaceInFiles';

type Token = vscode.CancellationToken;

/** The list of the matches in a notebook's cells, the open editors, a folder or the workspace. */
export class FilesResults implements Results {
  set: FileSet | undefined;
  /** Whether the view shows these results, which then also decide what is lit up. */
  isShown = false;

  private current: FilesSearch | undefined;
  /** The last search's tree, which is shown until the next has something, so that typing does not flicker. */
  private shown = new FileTree();
  private cursor: Entry | undefined;
  private revision = nextRevision();
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly server: Server,
    private readonly state: FindState,
    private readonly active: ActiveSearch,
    private readonly previewed: () => Replacing | undefined,
    subscriptions: Subscriptions,
  ) {
    subscriptions.push(
      { dispose: () => this.current?.dispose() },
      vscode.window.onDidChangeActiveTextEditor(editor => {
        this.lightUp(editor?.document);
      }),
    );
  }

  get query(): Query | undefined {
    return this.current?.state === 'done' && !this.current.failure ? this.current.query : undefined;
  }

  /** The pattern of the last search, which outlives a visit to another scope. */
  get pattern(): string | undefined {
    return this.current && String(this.current.query.pattern);
  }

  get isSearching(): boolean {
    return this.current?.state === 'searching';
  }

  /** Whether the editor's selection is the result that was last shown. */
  isAt({ document, selection }: vscode.TextEditor): boolean {
    const { file, match } = this.cursor ?? {};
    return file?.uri === document.uri.toString() && !!match && selection.isEqual(toRange(match.range));
  }

  get listing(): Listing {
    const { current, shown, cursor } = this;
    const { total, files } = shown;
    const { isSearching } = this;
    const index = cursor?.match ? shown.allMatches().findIndex(entry => idOf(entry) === idOf(cursor)) : -1;
    const where = ` in ${counted(files.length, this.set?.kind === 'notebook' ? 'cell' : 'file')}`;
    let count = (index < 0 ? matches(total) : ordinal(index, total)) + (total > 0 ? where : '');
    if (!current || current.failure) count = '';
    else if (isSearching && total === 0) count = 'Searching…';
    const at = index >= 0 && cursor?.match ? `: ${cursor.file.name}, ${inWords(matchRow('', cursor.match))}` : '';
    return {
      count,
      isEmpty: current?.state === 'done' && total === 0,
      spoken: isSearching ? '' : count + at,
      rowCount: shown.rowCount,
      currentRow: shown.indexOf(cursor && idOf(cursor)),
      revision: this.revision,
      isSearching,
      notice: this.notice(),
    };
  }

  /** Starts the search, and does not wait for it: it may take long, and whatever needs all its results waits itself. */
  async search(token: Token, typed?: string[]): Promise<void> {
    const { set } = this;
    if (!set || !this.state.pattern) {
      this.clear();
      return;
    }
    const cell = set.kind === 'notebook' ? vscode.window.activeTextEditor : undefined;
    const query = this.state.query(cell?.document);
    if (this.current && isSame(this.current, query, set)) {
      // The same search keeps what was dismissed.
      this.repeat();
      return;
    }
    this.current?.dispose();
    this.cursor = undefined;
    const search: FilesSearch = new FilesSearch(
      this.server,
      query,
      set,
      () => {
        if (search.hasAnswered) this.shown = search.tree;
        this.update();
      },
      () => this.isShown,
    );
    this.current = search;
    search.start(this.previewed());
    if (set.kind === 'notebook' && typed) {
      await search.upToDate();
      const entry = this.firstFromCursor();
      if (entry && !token.isCancellationRequested) await this.show(entry, 'preview');
    }
  }

  previewChanged(): void {
    const replacing = this.previewed();
    if (JSON.stringify(replacing) !== JSON.stringify(this.current?.replacing)) this.current?.start(replacing);
  }

  repeat(): void {
    this.current?.start(this.previewed());
  }

  cancel(): void {
    this.current?.cancel();
  }

  clear(): void {
    this.current?.dispose();
    this.current = this.cursor = undefined;
    this.shown = new FileTree();
    this.update();
  }

  rows(first: number, count: number): Promise<Row[]> {
    return Promise.resolve(this.shown.rows(first, count));
  }

  async moveTo(index: number): Promise<void> {
    this.cursor = this.shown.at(index);
    await this.show(this.cursor, 'preview');
  }

  async actOnRow(row: string | undefined, action: RowAction): Promise<void> {
    const tree = this.shown;
    const id = row ?? (this.cursor ? idOf(this.cursor) : '');
    const index = tree.indexOf(id);
    const entry = index === undefined ? undefined : tree.at(index);
    if (action === 'fold' || action === 'unfold') {
      this.cursor = entry && { file: entry.file };
      tree.fold(entry?.file.uri ?? id, action);
      this.update();
    } else if (!entry || index === undefined) {
      return;
    } else if (action === 'preview' || action === 'open') {
      await this.show(entry, action);
    } else {
      if (action === 'dismiss') tree.dismiss(entry);
      else await this.replace([{ ...entry.file, matches: entry.match ? [entry.match] : entry.file.matches }]);
      // The cursor goes on to the match that has moved up, so that one key can work down the list.
      const near = [index, index + 1, index - 1, index - 2].map(row => tree.at(row));
      const next = near.find(other => other && !other.match === !entry.match) ?? near.find(Boolean);
      if (next) await this.show(next, 'preview');
      else this.update();
    }
  }

  async step(direction: Direction, _token: Token, how: 'preview' | 'open' = 'preview'): Promise<void> {
    // What has been found so far can be stepped through while the search goes on.
    if (!this.isSearching || !this.current?.hasAnswered) await this.current?.upToDate();
    const all = this.shown.allMatches();
    const { cursor } = this;
    const way = direction === 'forward' ? 1 : -1;
    let index = cursor ? all.findIndex(entry => idOf(entry) === idOf(cursor)) : -1;
    if (index >= 0) {
      index += way;
    } else {
      // The cursor is on a file, or on a match that has been edited away: go on from where that was.
      const next = cursor ? this.firstFrom(cursor.file.uri, cursor.match?.range.start) : this.firstFromCursor();
      index =
        Math.max(
          0,
          all.findIndex(entry => entry.match === next?.match),
        ) + Math.min(way, 0);
    }
    const entry = all.at(index % all.length);
    if (entry) await this.show(entry, how);
  }

  async replaceOne(token: Token): Promise<void> {
    await this.current?.upToDate();
    const id = this.cursor && idOf(this.cursor);
    if (id && this.shown.indexOf(id) !== undefined) await this.actOnRow(id, 'replace');
    else await this.step('forward', token);
  }

  async replaceAll(): Promise<string | undefined> {
    const { current } = this;
    await current?.upToDate();
    if (!current?.replacing || current.state === 'cancelled' || current.tree.total === 0) return undefined;
    // These are the matches that the user agrees to, whatever happens to the files while the question is open.
    const { files, total } = current.tree;
    if (current.set.kind !== 'notebook') {
      const { replacement } = current.replacing;
      const what = `${matches(total)} in ${counted(files.length, 'file')}`;
      const question = replacement ? `Replace ${what} with “${onOneLine(replacement, 60)}”?` : `Delete ${what}?`;
      const detail = current.state === 'truncated' ? 'The search stopped early, so other matches will be left.' : '';
      if (!(await vscode.window.showInformationMessage(question, { modal: true, detail }, 'Replace'))) return undefined;
    }
    return this.replace(files);
  }

  /** Every file is listed under its name, with the line of each match, as in VS Code's search editor. */
  async openAsDocument(): Promise<void> {
    await this.current?.upToDate();
    const content = this.shown.files.map(({ name, folder, matches }) => {
      const lines = new Map(matches.map(({ range, line }) => [range.start.line + 1, line?.text ?? '']));
      const listed = [...lines].map(([line, text]) => `  ${String(line)}: ${text}\n`);
      return `${folder && `${folder}/`}${name}:\n${listed.join('')}`;
    });
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content: content.join('\n') }));
  }

  async gain(changes: Partial<Query>, token: Token): Promise<number> {
    const { current } = this;
    if (!current) return 0;
    const query = { ...current.query, ...changes };
    let total = 0;
    for (const part of partsOf(current.set)) {
      const params = { ...part, query, limit: current.limit };
      const { files } = await this.server.request('derivex/searchWorkspace', params, token);
      total += files.reduce((sum, file) => sum + file.matches.length, 0);
    }
    return total - current.tree.totalWithDismissed;
  }

  async spellings(changes: Partial<Query>, limit: number, token: Token): Promise<Spelling[]> {
    const { current } = this;
    if (!current) return [];
    const query = { ...current.query, ...changes };
    const all = new Map<string, Spelling>();
    for (const part of partsOf(current.set)) {
      for (const one of (await this.server.request('derivex/spellings', { ...part, query, limit }, token)).spellings) {
        all.set(one.text, { ...one, count: one.count + (all.get(one.text)?.count ?? 0) });
      }
    }
    return [...all.values()].sort((a, b) => a.distance - b.distance).slice(0, limit);
  }

  /** Shows the match in its editor. A preview leaves the focus where it is. */
  async show(entry: Entry | undefined = this.cursor, how: 'preview' | 'open' = 'open'): Promise<void> {
    this.cursor = entry;
    this.changed.fire();
    if (!entry?.match) return;
    const options = { selection: toRange(entry.match.range), preview: true, preserveFocus: how === 'preview' };
    // Unlike `showTextDocument`, this also opens a file that is too large for extensions.
    await vscode.commands.executeCommand('vscode.open', vscode.Uri.parse(entry.file.uri), options);
    this.lightUp(documentAt(entry.file.uri));
  }

  private async replace(files: FoundFile[]): Promise<string | undefined> {
    const { current } = this;
    if (!current?.replacing) return undefined;
    const { replaced, changed } = await replaceInFiles(files);
    await current.searchAgain(files.map(file => file.uri));
    const total = replaced.reduce((sum, file) => sum + file.matches.length, 0);
    const unit = current.set.kind === 'notebook' ? 'cell' : 'file';
    const done =
      total > 0 ? `Replaced ${matches(total)} in ${counted(replaced.length, unit)}.` : 'Nothing was replaced.';
    if (changed.length === 0) return done;
    const names = changed.slice(0, 3).map(file => file.name);
    const more = changed.length > names.length ? ` and ${number(changed.length - names.length)} more` : '';
    throw new Error(`${done} Left alone because it has changed since the search: ${names.join(', ')}${more}.`);
  }

  /** In a notebook, the first match from the cursor on, and otherwise the first of all. */
  private firstFromCursor(): Entry | undefined {
    const editor = this.set?.kind === 'notebook' ? vscode.window.activeTextEditor : undefined;
    return editor ? this.firstFrom(editor.document.uri.toString(), editor.selection.start) : this.shown.allMatches()[0];
  }

  private firstFrom(uri: string, position = { line: 0, character: 0 }): Entry | undefined {
    const { set } = this;
    const all = this.shown.allMatches();
    const order =
      set?.kind === 'notebook'
        ? set.notebook.getCells().map(cell => cell.document.uri.toString())
        : this.shown.files.map(file => file.uri);
    const later = new Set(order.slice(order.indexOf(uri) + 1));
    const isAhead = ({ file, match }: Required<Entry>): boolean =>
      file.uri === uri ? compare(match.range.start, position) >= 0 : later.has(file.uri);
    return all.find(isAhead) ?? all[0];
  }

  private notice(): Notice | undefined {
    const { current } = this;
    if (current?.failure) return errorNotice(current.failure, this.state.options);
    if (current?.state === 'cancelled') return { text: 'The search was cancelled.' };
    if (current?.state === 'truncated') {
      return { text: `Stopped at ${matches(current.limit)}, the setting derivex.workspace.maxResults.` };
    }
    const isNowhere = this.set && this.set.kind !== 'notebook' && current?.state === 'done' && current.searched === 0;
    return isNowhere ? { text: 'No file is in this scope. Check the globs, or open a folder.' } : undefined;
  }

  private update(): void {
    this.revision = nextRevision();
    this.lightUp(vscode.window.activeTextEditor?.document);
    this.changed.fire();
  }

  /** Lights up the listed matches of `document`, and no others, so that a preview shows just what will be replaced. */
  private lightUp(document: vscode.TextDocument | undefined): void {
    const { current } = this;
    if (!this.isShown || current?.hasAnswered === false) return;
    const file = this.shown.files.find(({ uri }) => uri === document?.uri.toString());
    if (!current || !document || !file) {
      this.active.set(undefined);
      return;
    }
    const isPart = this.shown.hasDismissed(file.uri);
    const scope = isPart
      ? new Scope(
          file.matches.map(match => match.range),
          false,
        )
      : undefined;
    this.active.set(new Search(this.server, document, current.query, scope));
  }
}

function isSame(search: FilesSearch, query: Query, set: FileSet): boolean {
  const describe = (query: Query, set: FileSet): string =>
    JSON.stringify([query, set.kind === 'notebook' ? set.notebook.uri : set]);
  return describe(search.query, search.set) === describe(query, set);
}
