import * as vscode from 'vscode';
import { fromPosition, fromRange, identify, select, setContext, toRange } from '../editors';
import type { Edit } from '../find/applyEdits';
import type {
  IndexedMatch,
  NextOptions,
  Query,
  Replacing,
  Searching,
  SearchOptions,
  SearchResult,
  Spelling,
} from '../protocol';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import type { Scope } from './scope';

type Token = vscode.CancellationToken;

/** One query on one document. It holds no matches: the server is asked each time. */
export class Search {
  constructor(
    private readonly server: Server,
    readonly document: vscode.TextDocument,
    readonly query: Query,
    readonly scope?: Scope,
  ) {}

  /** The same search but for `changes` to its query. */
  with(changes: Partial<Query>): Search {
    return new Search(this.server, this.document, { ...this.query, ...changes }, this.scope);
  }

  equals(other: Search | undefined): boolean {
    if (this.document !== other?.document || this.scope !== other.scope) return false;
    return JSON.stringify(this.query) === JSON.stringify(other.query);
  }

  list(options: SearchOptions, token?: Token): Promise<SearchResult> {
    const range = options.range && fromRange(options.range);
    return this.fresh(() => this.server.request('derivex/search', { ...this.params(), ...options, range }, token));
  }

  next(options: NextOptions, token?: Token): Promise<IndexedMatch | null> {
    const params: NextOptions = { details: ['line'], ...options, position: fromPosition(options.position) };
    // Its index and total are null only where the request says not to count.
    const ask = (): Promise<unknown> => this.server.request('derivex/next', { ...this.params(), ...params }, token);
    return this.fresh(ask) as Promise<IndexedMatch | null>;
  }

  async spellings(limit: number, token: Token): Promise<Spelling[]> {
    return (await this.server.request('derivex/spellings', { ...this.params(), limit }, token)).spellings;
  }

  /** The edits that replace the matches inside `range`. They are good only at the version given with them. */
  async replacements(
    replacing: Replacing,
    { range, limit }: { range?: vscode.Range; limit?: number },
    token: Token,
  ): Promise<{ version: number; edits: Edit[] }> {
    const params = { ...replacing, range: range && fromRange(range), limit };
    const { version, edits } = await this.fresh(() =>
      this.server.request('derivex/replace', { ...this.params(), ...params }, token),
    );
    return { version, edits: edits.map(({ range, newText }) => ({ range: toRange(range), newText })) };
  }

  private params(): Searching {
    return { ...identify(this.document), query: this.query, within: this.scope?.ranges };
  }

  /** Asks again if an edit overtook the answer, whose positions would then be wrong. */
  private async fresh<T>(ask: () => Promise<T>): Promise<T> {
    for (;;) {
      const { version } = this.document;
      const answer = await ask();
      if (this.document.version === version) return answer;
    }
  }
}

/** The search that is lit up, if any, and the events that put what is shown of it out of date. */
export class ActiveSearch {
  search: Search | undefined;
  /** The match that the jump list is at. Otherwise the current match is the one selected. */
  previewed: vscode.Range | undefined;

  private selected: { document: vscode.TextDocument; range: vscode.Range } | undefined;
  private readonly changed = new vscode.EventEmitter<'search' | 'text' | 'current'>();
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly server: Server,
    subscriptions: Subscriptions,
  ) {
    subscriptions.push(
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.search?.document && contentChanges.length > 0) this.changed.fire('text');
      }),
      // A change of language closes and reopens the document, which stays the same object.
      vscode.workspace.onDidCloseTextDocument(document => {
        if (document === this.search?.document && document.isClosed) this.set(undefined);
      }),
      vscode.workspace.onDidOpenTextDocument(document => {
        if (document === this.search?.document) this.changed.fire('text');
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor.document === this.search?.document) this.changed.fire('current');
      }),
      vscode.window.onDidChangeActiveTextEditor(() => {
        this.changed.fire('current');
      }),
      server.onDidChangeState(() => {
        if (server.state === 'running') this.changed.fire('search');
      }),
    );
  }

  set(search: Search | undefined): void {
    if (search?.equals(this.search)) return;
    const old = this.search?.document;
    if (old && old !== search?.document) this.server.forgetSearch(old);
    if (!old !== !search) setContext('searchActive', search !== undefined);
    this.search = search;
    this.previewed = undefined;
    this.changed.fire('search');
  }

  preview(range: vscode.Range | undefined): void {
    this.previewed = range;
    this.changed.fire('current');
  }

  /** Moves the cursor to a match. */
  select(editor: vscode.TextEditor, range: vscode.Range): void {
    this.selected = { document: editor.document, range };
    select(editor, range);
  }

  /** Whether the editor's selection is still the match that `select` put it on. */
  hasSelected(editor: vscode.TextEditor): boolean {
    return editor.document === this.selected?.document && this.selected.range.isEqual(editor.selection);
  }

  /** Where the current match is, if there is one there. */
  get current(): vscode.Range | undefined {
    const editor = vscode.window.activeTextEditor;
    return this.previewed ?? (editor?.document === this.search?.document ? editor?.selection : undefined);
  }
}
