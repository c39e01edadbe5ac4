import * as vscode from 'vscode';
import { setContext, settings, toRange } from '../editors';
import type { Query, WorkspaceProgress } from '../protocol';
import { type ActiveSearch, Search } from '../search/search';
import { Refusal, type Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { counted, matches, number } from '../text';
import { type Node, Results } from './results';

const VIEW = 'derivex.results';

/** Runs searches of the workspace, one at a time, and streams them into the results view. */
export class WorkspaceSearch {
  private readonly results = new Results();
  private readonly view: vscode.TreeView<Node>;
  private running: vscode.CancellationTokenSource | undefined;
  private query: Query | undefined;

  constructor(
    private readonly server: Server,
    private readonly active: ActiveSearch,
    subscriptions: Subscriptions,
  ) {
    this.view = vscode.window.createTreeView(VIEW, { treeDataProvider: this.results, showCollapseAll: true });
    subscriptions.push(
      this.view,
      vscode.window.onDidChangeActiveTextEditor(editor => {
        this.lightUp(editor).catch(server.logError);
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
        const byHand =
          kind === vscode.TextEditorSelectionChangeKind.Keyboard || kind === vscode.TextEditorSelectionChangeKind.Mouse;
        if (!byHand) this.lightUp(textEditor).catch(server.logError);
      }),
    );
  }

  /** Throws if the pattern is at fault. A search of no folders tells at once: it is refused for that, or for having none. */
  async check(query: Query, token: vscode.CancellationToken): Promise<void> {
    try {
      await this.server.request('derivex/searchWorkspace', { query, folders: [], limit: 0 }, token);
    } catch (error) {
      if (!(error instanceof Refusal) || error.span || token.isCancellationRequested) throw error;
    }
  }

  async run(query: Query): Promise<void> {
    this.stop();
    const running = (this.running = new vscode.CancellationTokenSource());
    this.query = query;
    this.results.clear();
    this.view.message = 'Searching…';
    setContext('hasResults', true);
    setContext('searchingWorkspace', true);
    await vscode.commands.executeCommand(`${VIEW}.focus`);

    const add = ({ files, searched }: WorkspaceProgress): void => {
      this.results.add(files);
      this.report(`searching, ${counted(searched, 'file')} so far…`);
    };
    try {
      const limit = settings().get('workspace.maxResults', 10_000);
      const result = await vscode.window.withProgress({ location: { viewId: VIEW } }, () =>
        this.server.searchWorkspace(query, limit, add, running.token),
      );
      add(result);
      this.results.addSkipped(result.skipped);
      this.report(
        result.truncated
          ? `stopped at ${number(limit)}, the setting derivex.workspace.maxResults`
          : `${counted(result.searched, 'file')} searched`,
      );
    } catch (error) {
      if (running.token.isCancellationRequested) return;
      this.view.message = 'The search failed.';
      throw error;
    } finally {
      if (this.running === running) this.idle();
    }
  }

  async repeat(): Promise<void> {
    if (this.query) await this.run(this.query);
  }

  stop(): void {
    if (!this.running) return;
    this.running.cancel();
    this.idle();
    this.report('cancelled');
  }

  clear(): void {
    this.stop();
    this.results.clear();
    setContext('hasResults', false);
  }

  /** Carries the search into an editor that was opened at a result. If the text has changed, moves on to the next match. */
  private async lightUp(editor: vscode.TextEditor | undefined): Promise<void> {
    const { query } = this;
    if (!editor || !query || !this.view.visible || this.active.hasSelected(editor)) return;
    const range = editor.selection;
    if (!this.results.has(editor.document.uri, range)) return;
    const search = new Search(this.server, editor.document, query);
    this.active.set(search);
    const match = await search.next({ position: range.start });
    if (match && editor.selection.isEqual(range)) this.active.select(editor, toRange(match.range));
  }

  private idle(): void {
    this.running = undefined;
    setContext('searchingWorkspace', false);
  }

  private report(state: string): void {
    const { total, fileCount } = this.results;
    const where = total > 0 ? ` in ${counted(fileCount, 'file')}` : '';
    this.view.message = `${matches(total)} for “${this.query?.pattern ?? ''}”${where} (${state})`;
  }
}
