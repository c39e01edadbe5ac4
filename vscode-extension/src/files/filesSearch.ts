import * as vscode from 'vscode';
import { settings } from '../editors';
import type { FileMatches, FileOptions, Query, Replacing } from '../protocol';
import { Refresher } from '../refresher';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { type FileSet, hasExcludingSibling, isGone, nameOf, partsOf } from './fileSet';
import { FileTree } from './fileTree';

type Token = vscode.CancellationToken;

/** Edited files are searched again at most this often. */
const EDIT_DELAY_MS = 200;

/**
 * A search of several files, which streams into a tree and then keeps that tree in step with edits.
 * While nobody watches, it only notes which files have changed.
 */
export class FilesSearch implements vscode.Disposable {
  readonly tree = new FileTree();
  state: 'searching' | 'done' | 'truncated' | 'cancelled' = 'searching';
  failure: unknown;
  searched = 0;
  /** Whether the tree has anything of this search in it yet. */
  hasAnswered = false;
  /** The replacement that the matches' new texts are of. */
  replacing: Replacing | undefined;

  private running = new vscode.CancellationTokenSource();
  private finished = Promise.resolve();
  /** The files to search again, and those that had a match but proved to be outside the search. */
  private readonly stale = new Set<string>();
  private readonly outside = new Set<string>();
  private refreshed = Promise.resolve();
  private readonly subscriptions: Subscriptions;

  constructor(
    private readonly server: Server,
    readonly query: Query,
    readonly set: FileSet,
    private readonly onChange: () => void,
    isWatched: () => boolean,
  ) {
    const refresher = new Refresher(async token => {
      await new Promise(resolve => setTimeout(resolve, EDIT_DELAY_MS));
      if (isWatched() && !token.isCancellationRequested) await this.upToDate();
    }, server.logError);
    const markStale = (uri: vscode.Uri): void => {
      this.stale.add(uri.toString());
      refresher.request();
    };
    const onDisk = (uri: vscode.Uri): void => {
      if (this.tree.has(uri.toString())) markStale(uri);
    };
    const watcher = vscode.workspace.createFileSystemWatcher('**', true);
    this.subscriptions = [
      refresher,
      watcher,
      watcher.onDidChange(onDisk),
      watcher.onDidDelete(onDisk),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        const { scheme } = document.uri;
        if (contentChanges.length === 0 || !['file', 'untitled', 'vscode-notebook-cell'].includes(scheme)) return;
        this.tree.follow(document.uri.toString(), contentChanges);
        markStale(document.uri);
      }),
      // A document's versions start again when it is opened again, and closing it may discard changes.
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        if (this.tree.has(uri.toString())) markStale(uri);
      }),
    ];
  }

  get limit(): number {
    return settings().get('workspace.maxResults', 10_000);
  }

  /** Searches every file. What the tree holds stays until the first new results come. */
  start(replacing: Replacing | undefined): void {
    this.running.cancel();
    const { token } = (this.running = new vscode.CancellationTokenSource());
    this.replacing = replacing;
    this.state = 'searching';
    this.failure = undefined;
    this.finished = this.searchAll(token).catch((error: unknown) => {
      if (token.isCancellationRequested) return;
      this.tree.clear();
      this.failure = error;
      this.state = 'done';
      this.hasAnswered = true;
      this.onChange();
    });
    this.onChange();
  }

  cancel(): void {
    if (this.state !== 'searching') return;
    this.running.cancel();
    this.state = 'cancelled';
    this.hasAnswered = true;
    this.onChange();
  }

  /** Resolves when the search has ended and every edit so far is in the tree. */
  upToDate(): Promise<void> {
    const refresh = (): Promise<void> => this.searchStale();
    return (this.refreshed = this.refreshed.then(refresh, refresh));
  }

  searchAgain(uris: string[]): Promise<void> {
    for (const uri of uris) this.stale.add(uri);
    return this.upToDate();
  }

  dispose(): void {
    this.running.cancel();
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private async searchAll(token: Token): Promise<void> {
    const earlier = new Map(this.tree.files.map(file => [file.uri, file]));
    let isFirst = true;
    let [found, searched, isTruncated] = [0, 0, false];
    const add = (files: FileMatches[]): void => {
      if (isFirst) this.tree.clear();
      isFirst = false;
      for (const file of files) {
        found += file.matches.length;
        this.put(file, earlier.get(file.uri));
      }
      this.hasAnswered = true;
    };
    for (const part of partsOf(this.set)) {
      const params = { ...this.params(part), limit: Math.max(0, this.limit - found) };
      const result = await this.server.searchWorkspace(
        params,
        progress => {
          if (progress.files.length > 0) add(progress.files);
          this.searched = searched + progress.searched;
          this.onChange();
        },
        token,
      );
      add(result.files);
      this.searched = searched += result.searched;
      isTruncated ||= result.truncated;
      for (const { uri, reason } of result.skipped) {
        this.tree.skipped.push({ uri: vscode.workspace.asRelativePath(vscode.Uri.parse(uri)), reason });
      }
    }
    add([]);
    this.state = isTruncated ? 'truncated' : 'done';
    this.onChange();
  }

  private async searchStale(): Promise<void> {
    for (let awaited; awaited !== this.finished;) await (awaited = this.finished);
    const stale = [...this.stale].filter(uri => !this.outside.has(uri));
    this.stale.clear();
    if (stale.length === 0 || this.state === 'cancelled' || this.failure) return;

    const { token } = this.running;
    const encoding = vscode.workspace.getConfiguration('files').get<string>('encoding');
    const params = { ...this.params({ documents: stale, encoding }), limit: this.limit };
    const result = await this.server.request('derivex/searchWorkspace', params, token);
    // The best matches of these files count only if they are as good as the best of all.
    const best = this.query.fuzzy?.best ? this.tree.files[0]?.matches[0]?.distance : undefined;
    const distanceOf = (file: FileMatches): number => file.matches[0]?.distance ?? 0;
    const files = result.files.filter(file => best === undefined || distanceOf(file) <= best);
    const listed = stale.filter(uri => this.tree.has(uri));
    const newcomers = files.filter(({ uri }) => !listed.includes(uri)).map(({ uri }) => uri);
    // Only a search of everything can tell whether a new file is in the scope, or which matches are now the best.
    const hasNewBest =
      best !== undefined && (files.length < listed.length || files.some(file => distanceOf(file) < best));
    if ((newcomers.length > 0 && this.state !== 'truncated') || hasNewBest) {
      this.start(this.replacing);
      await this.finished;
      if (!this.query.fuzzy) for (const uri of newcomers) if (!this.tree.has(uri)) this.outside.add(uri);
      return;
    }
    const earlier = new Map(this.tree.files.map(file => [file.uri, file]));
    for (const uri of listed) this.tree.delete(uri);
    for (const file of files) if (listed.includes(file.uri)) this.put(file, earlier.get(file.uri));
    this.onChange();
  }

  private put(file: FileMatches, earlier: FileMatches | undefined): void {
    const uri = vscode.Uri.parse(file.uri);
    if (this.set.kind !== 'openEditors' && (hasExcludingSibling(uri) || (file.version !== undefined && isGone(uri))))
      return;
    const key = uri.toString();
    if (earlier?.modified !== undefined && file.modified !== undefined && earlier.modified !== file.modified) {
      this.tree.loseTrack(key);
    }
    this.tree.set({ ...file, uri: key, ...nameOf(uri, this.set) });
  }

  private params(part: FileOptions): FileOptions & Partial<Replacing> & { query: Query; order?: 'plausibility' } {
    const { query } = this;
    return { ...part, ...this.replacing, query, order: query.fuzzy && !query.fuzzy.best ? 'plausibility' : undefined };
  }
}
