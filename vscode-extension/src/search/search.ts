import * as vscode from 'vscode';
import { fromPosition, fromRange, identify, select, setContext, toRange } from '../editors';
import type { IndexedMatch, NextOptions, Query, Searching, SearchOptions, SearchResult } from '../protocol';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';

/** A stretch of a document that moves with the edits around it. */
export class Scope {
  private start: number;
  private end: number;

  constructor(
    private readonly document: vscode.TextDocument,
    range: vscode.Range,
  ) {
    this.start = document.offsetAt(range.start);
    this.end = document.offsetAt(range.end);
  }

  get range(): vscode.Range {
    return new vscode.Range(this.document.positionAt(this.start), this.document.positionAt(this.end));
  }

  /** Text put in at either edge joins the scope, so that it still holds a replaced first or last match. */
  follow(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    for (const { rangeOffset: from, rangeLength, text } of changes) {
      const to = from + rangeLength;
      const growth = text.length - rangeLength;
      if (from < this.start) this.start = to <= this.start ? this.start + growth : from;
      if (to <= this.end) this.end += growth;
      else if (from < this.end) this.end = from + text.length;
    }
  }
}

/** One query on one document. It holds no matches: the server is asked each time. */
export class Search {
  constructor(
    private readonly server: Server,
    readonly document: vscode.TextDocument,
    readonly query: Query,
    readonly scope?: Scope,
  ) {}

  list(options: SearchOptions, token?: vscode.CancellationToken): Promise<SearchResult> {
    const range = options.range && fromRange(options.range);
    return this.fresh(() => this.server.request('derivex/search', { ...this.params(), ...options, range }, token));
  }

  next(options: NextOptions, token?: vscode.CancellationToken): Promise<IndexedMatch | null> {
    const position = fromPosition(options.position);
    return this.fresh(() => this.server.request('derivex/next', { ...this.params(), ...options, position }, token));
  }

  /** The edits that replace the matches inside `range`. They are good only at the version given with them. */
  async replacements(
    replacement: string,
    range: vscode.Range | undefined,
    token: vscode.CancellationToken,
    limit?: number,
  ): Promise<{ version: number; edits: { range: vscode.Range; newText: string }[] }> {
    // As in the built-in Replace, `$1` and `\n` mean nothing when the pattern is plain text.
    const template = this.query.syntax === 'literal' ? replacement.replace(/[$\\]/g, '$&$&') : replacement;
    const { version, edits } = await this.fresh(() =>
      this.server.request(
        'derivex/replace',
        {
          ...this.params(),
          replacement: template,
          range: range && fromRange(range),
          limit,
        },
        token,
      ),
    );
    return { version, edits: edits.map(({ range, newText }) => ({ range: toRange(range), newText })) };
  }

  private params(): Searching {
    return { ...identify(this.document), query: this.query, within: this.scope && fromRange(this.scope.range) };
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
  /** Outlives the search, for Next Match to take up again. */
  lastQuery: Query | undefined;
  /** The match that an open box is at. With no box, the current match is the one selected. */
  previewed: vscode.Range | undefined;

  private selected: vscode.Range | undefined;
  private readonly changed = new vscode.EventEmitter<'search' | 'text' | 'current'>();
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly server: Server,
    subscriptions: Subscriptions,
  ) {
    subscriptions.push(
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document !== this.search?.document || contentChanges.length === 0) return;
        this.search.scope?.follow(contentChanges);
        this.changed.fire('text');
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
    const old = this.search?.document;
    if (old && old !== search?.document) this.server.forgetSearch(old);
    if (!old !== !search) setContext('searchActive', search !== undefined);
    this.search = search;
    this.lastQuery = search?.query ?? this.lastQuery;
    this.previewed = this.selected = undefined;
    this.changed.fire('search');
  }

  preview(range: vscode.Range | undefined): void {
    this.previewed = range;
    this.changed.fire('current');
  }

  /** Moves the cursor to a match. */
  select(editor: vscode.TextEditor, range: vscode.Range): void {
    this.selected = range;
    select(editor, range);
  }

  /** Whether the editor's selection is still the match that `select` put it on. */
  hasSelected(editor: vscode.TextEditor): boolean {
    return editor.document === this.search?.document && this.selected?.isEqual(editor.selection) === true;
  }

  /** Where the current match is, if there is one there. */
  get current(): vscode.Range | undefined {
    const editor = vscode.window.activeTextEditor;
    return this.previewed ?? (editor?.document === this.search?.document ? editor?.selection : undefined);
  }
}
