import * as vscode from 'vscode';
import { isSynced, setContext } from '../editors';
import { FilesResults } from '../files/filesResults';
import type { Direction, DocumentFind } from '../find/documentFind';
import type { Options } from '../find/options';
import { ReplacePreview } from '../find/replacePreview';
import { findSettings, plant, seedForFind, textAtCursor } from '../find/seed';
import type { FindState } from '../find/state';
import type { Replacing } from '../protocol';
import type { ActiveSearch } from '../search/search';
import type { Tally } from '../search/tally';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { DocumentResults } from './documentResults';
import { type Focusing, isAcrossFiles, type ScopeKind } from './messages';
import { errorNotice } from './notices';
import type { Page } from './page';
import { Presenter } from './presenter';
import type { Results } from './results';
import { Scopes } from './scopes';

type Token = vscode.CancellationToken;

export interface Services {
  server: Server;
  state: FindState;
  active: ActiveSearch;
  tally: Tally;
  find: DocumentFind;
}

/** The state of the view, and each thing that can be done to it. `Controller` decides when. */
export class Finder {
  readonly scopes = new Scopes();
  readonly files: FilesResults;
  readonly presenter: Presenter;
  /** Whether a search is under way in the view. After Escape none is, though the view may still be in sight. */
  isOpen = false;
  isReplacing = false;

  private readonly document: DocumentResults;
  /** A notebook has its own list, so that searching one does not cost the results of the workspace. */
  private readonly cells: FilesResults;
  private readonly preview: ReplacePreview;

  constructor(
    private readonly services: Services,
    private readonly page: Page,
    subscriptions: Subscriptions,
  ) {
    const { server, state, active, tally, find } = services;
    const previewed = (): Replacing | undefined => this.previewed;
    this.document = new DocumentResults(find, active, tally, previewed, subscriptions);
    this.files = new FilesResults(server, state, active, previewed, subscriptions);
    this.cells = new FilesResults(server, state, active, previewed, subscriptions);
    this.preview = new ReplacePreview(active, subscriptions);
    this.presenter = new Presenter(page, state, this.scopes, () => this.results, server.logError, subscriptions);
    const contexts = new Map<string, boolean>();
    const publish = (name: string, value: boolean): void => {
      if (contexts.get(name) !== value) setContext(name, value);
      contexts.set(name, value);
    };
    subscriptions.push(
      // "Replaced 3 matches" may no longer be true.
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (isSynced(document) && contentChanges.length > 0 && !this.presenter.outcome?.isError)
          this.presenter.outcome = undefined;
      }),
      ...[this.document, this.files, this.cells].map(results =>
        results.onDidChange(() => {
          if (results === this.results) this.presenter.update();
          if (results !== this.files) return;
          publish('hasResults', this.files.pattern !== undefined);
          publish('searchingWorkspace', this.files.isSearching);
        }),
      ),
    );
  }

  get results(): Results {
    if (this.scopes.isOneDocument) return this.document;
    return this.scopes.kind === 'notebook' ? this.cells : this.files;
  }

  private get previewed(): Replacing | undefined {
    return this.isOpen && this.isReplacing ? this.services.state.replacing : undefined;
  }

  setScope(kind: ScopeKind): void {
    const { scopes, services } = this;
    if (kind !== 'folder') scopes.folders = [];
    if (kind !== 'selection') services.find.scope = undefined;
    if (kind !== 'notebook') this.cells.clear();
    scopes.kind = kind;
    this.setOpen(this.isOpen);
  }

  /** Keeps to `selections`, or if they are all empty, to the file. */
  keepTo(selections: readonly vscode.Selection[]): void {
    this.services.find.keepTo(selections);
    this.setScope(this.services.find.scope ? 'selection' : 'file');
  }

  setOpen(isOpen: boolean): void {
    this.isOpen = isOpen;
    for (const results of [this.files, this.cells]) results.isShown = isOpen && results === this.results;
    setContext('findOpen', isOpen && !isAcrossFiles(this.scopes.kind));
  }

  /** Ends the search, as Escape does in the built-in Find. The selection stays where the search put it. */
  close(): void {
    this.remember();
    if (this.scopes.kind === 'selection') this.setScope('file');
    this.setOpen(false);
    this.presenter.forget();
    this.preview.show(undefined);
    this.services.active.set(undefined);
  }

  /** The jump list searches the whole document, and has the highlights to itself. */
  yieldToJumpList(): void {
    this.setScope('file');
    this.setOpen(false);
    this.preview.show(undefined);
  }

  clearFiles(): void {
    this.files.clear();
    if (this.results !== this.files) return;
    this.services.state.pattern = '';
    this.sendFields();
  }

  /** With `typed`, the patterns that were passed over on the way to this one, the selection follows. */
  async search(token: Token, typed?: string[]): Promise<void> {
    const { results, scopes, services } = this;
    this.presenter.forget();
    if (results instanceof FilesResults) {
      results.set = scopes.fileSet(services.state.memory.globs);
    } else {
      if (!services.find.editor) await services.find.attach();
      if (scopes.kind === 'selection' && !services.find.scope) this.setScope('file');
    }
    // A half-typed pattern keeps the last highlights, but they must not pass for what would be replaced.
    await results.search(token, typed).catch((error: unknown) => {
      if (!token.isCancellationRequested) this.preview.show(undefined);
      throw error;
    });
    this.preview.show(this.previewed);
  }

  previewChanged(): void {
    this.preview.show(this.previewed);
    this.results.previewChanged();
  }

  async changeOptions(options: Partial<Options>, token: Token): Promise<void> {
    this.services.state.change(options);
    await this.search(token, []);
  }

  async tick(text: string, isTicked: boolean, token: Token): Promise<void> {
    const { state } = this.services;
    const others = this.presenter.ticked.filter(one => one !== text);
    state.spellings = isTicked ? [...others, text] : others;
    await this.search(token);
  }

  /** F3. In an editor it stays in that editor's document, or notebook, whatever the view lists. */
  async step(direction: Direction, token: Token): Promise<void> {
    const { state, find } = this.services;
    const isInNotebook = this.scopes.kind === 'notebook' && vscode.window.activeNotebookEditor !== undefined;
    if (isInNotebook && !this.page.hasFocus) {
      this.cells.isShown = true;
      await this.cells.step(direction, token, 'open');
      return;
    }
    if (!state.pattern && !this.isOpen) {
      const editor = await find.attach();
      if (editor) plant(state, seedForFind(editor));
      this.sendFields();
    }
    await (this.page.hasFocus ? this.results : find).step(direction, token);
  }

  /** Ctrl+F3. */
  async stepWithSelection(direction: Direction, token: Token): Promise<void> {
    const { state, find } = this.services;
    const editor = await find.attach();
    if (!editor) return;
    if (!this.scopes.isOneDocument) this.setScope('file');
    plant(state, textAtCursor(editor));
    this.sendFields();
    await find.step(direction, token);
  }

  async replaceAll(token: Token): Promise<void> {
    const text = await this.results.replaceAll(token);
    if (text) this.presenter.outcome = { text };
  }

  /** Whether typing searches at once, or only Enter does. */
  searchesOnType(): boolean {
    if (isAcrossFiles(this.scopes.kind)) return vscode.workspace.getConfiguration('search').get('searchOnType', true);
    return findSettings(this.services.find.editor?.document).get('findOnType', true);
  }

  remember(): void {
    const { memory, pattern, replacement } = this.services.state;
    memory.remember('history', pattern);
    if (this.isReplacing) memory.remember('replaceHistory', replacement);
  }

  fail(error: unknown): void {
    this.presenter.outcome = errorNotice(error, this.services.state.options);
  }

  /** Returns false if the page has not loaded yet. */
  sendFields(focus?: Focusing): boolean {
    const { pattern, replacement, memory } = this.services.state;
    const fields = { pattern, replacement, ...memory.globs };
    return this.page.post({ type: 'fields', done: this.presenter.done, fields, isReplacing: this.isReplacing, focus });
  }
}
