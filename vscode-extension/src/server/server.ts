import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import * as lsp from 'vscode-languageclient/node';
import { identify, setContext, settings } from '../editors';
import type { Requests, Span, WorkspaceProgress, WorkspaceResult } from '../protocol';
import { messageOf, withoutLinks } from '../text';
import { findBinary } from './binary';
import { Client, type HoverMiddleware, serverSettings } from './client';

const MOST_CRASHES = 3;
const CRASH_MEMORY_MS = 3 * 60_000;

/** The server refused a pattern or a replacement; `span` is the part at fault. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly span?: Span,
  ) {
    super(message);
  }
}

/** Runs the server, restarts it when it crashes, and carries requests to it. */
export class Server {
  readonly log = vscode.window.createOutputChannel('Derivex', { log: true });
  provideHover: HoverMiddleware;
  state: 'starting' | 'running' | 'stopped' = 'starting';

  private readonly stateChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeState = this.stateChanged.event;
  private client = Promise.resolve<Client | undefined>(undefined);
  private crashes: number[] = [];

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.workspace.onDidChangeConfiguration(event => {
        if (event.affectsConfiguration('derivex.serverPath')) this.restart();
        else if (event.affectsConfiguration('derivex')) this.sendSettings();
      }),
      vscode.window.onDidChangeActiveColorTheme(() => {
        this.sendSettings();
      }),
    );
  }

  /** The one way in which a server starts. Requests made meanwhile wait for it. */
  restart(): void {
    this.setState('starting');
    this.client = this.stop().then(() => this.start());
  }

  async stop(): Promise<void> {
    const client = await this.client;
    if (client?.isRunning()) await client.dispose().catch(this.logError);
  }

  /** Throws if `token` is cancelled before the answer is handed over, so a caller never sees a superseded one. */
  async request<M extends keyof Requests>(
    method: M,
    params: Requests[M][0],
    token?: vscode.CancellationToken,
  ): Promise<Requests[M][1]> {
    const client = await this.running();
    try {
      const result = await client.requestInStep<Requests[M][1]>(method, params, token ?? lsp.CancellationToken.None);
      if (token?.isCancellationRequested) throw new vscode.CancellationError();
      return result;
    } catch (error) {
      if (!(error instanceof lsp.ResponseError) || error.code !== lsp.LSPErrorCodes.RequestFailed) throw error;
      const data = error.data as Partial<Span> | null | undefined;
      throw new Refusal(error.message, data?.start === undefined ? undefined : (data as Span));
    }
  }

  async searchWorkspace(
    params: Requests['derivex/searchWorkspace'][0],
    onProgress: (progress: WorkspaceProgress) => void,
    token: vscode.CancellationToken,
  ): Promise<WorkspaceResult> {
    const partialResultToken = randomUUID();
    const type = new lsp.ProgressType<WorkspaceProgress>();
    const listener = (await this.running()).onProgress(type, partialResultToken, progress => {
      if (!token.isCancellationRequested) onProgress(progress);
    });
    try {
      return await this.request('derivex/searchWorkspace', { ...params, partialResultToken }, token);
    } finally {
      listener.dispose();
    }
  }

  forgetSearch(document: vscode.TextDocument): void {
    this.notify('derivex/clear', identify(document));
  }

  readonly logError = (error: unknown): void => {
    this.log.warn(messageOf(error));
  };

  private async running(): Promise<Client> {
    const client = await this.client;
    if (!client?.isRunning()) throw new Error('The server is not running. Run "Derivex: Restart Server".');
    return client;
  }

  private async start(): Promise<Client | undefined> {
    try {
      const binary = await findBinary(settings().get('serverPath', ''), this.context.extensionPath);
      this.log.info(`Starting ${binary}`);
      const client = new Client(binary, this.log, this.provideHover, () => {
        if (this.state === 'running') this.recover();
      });
      await client.start();
      this.setState('running');
      return client;
    } catch (error) {
      void this.giveUp(`Derivex could not start: ${messageOf(error)}`);
      return undefined;
    }
  }

  private recover(): void {
    const now = Date.now();
    this.crashes = [...this.crashes.filter(time => now - time < CRASH_MEMORY_MS), now];
    if (this.crashes.length >= MOST_CRASHES) {
      this.crashes = [];
      void this.giveUp('The Derivex server keeps crashing. See the log for the cause, then restart it.');
      return;
    }
    // The dead client is still tidying up, and must not be asked to stop.
    this.client = Promise.resolve(undefined);
    this.restart();
    void vscode.window.showWarningMessage('The Derivex server crashed and was restarted.', 'Show Log').then(choice => {
      if (choice) this.log.show();
    });
  }

  private async giveUp(message: string): Promise<void> {
    this.setState('stopped');
    this.log.error(message);
    const choice = await vscode.window.showErrorMessage(withoutLinks(message), 'Restart', 'Open Settings', 'Show Log');
    if (choice === 'Restart') this.restart();
    if (choice === 'Show Log') this.log.show();
    if (choice === 'Open Settings')
      await vscode.commands.executeCommand('workbench.action.openSettings', 'derivex.serverPath');
  }

  private setState(state: Server['state']): void {
    this.state = state;
    setContext('serverStopped', state === 'stopped');
    this.stateChanged.fire();
  }

  private sendSettings(): void {
    this.notify('workspace/didChangeConfiguration', { settings: { derivex: serverSettings() } });
  }

  private notify(method: string, params: object): void {
    this.running()
      .then(client => client.sendNotification(method, params))
      .catch(this.logError);
  }
}
