import * as vscode from 'vscode';
import * as lsp from 'vscode-languageclient/node';
import { currentTheme, documentAt, SCHEMES, settings } from '../editors';

/**
 * What the server offers to clients with no plug-in. VS Code takes highlights and semantic tokens from
 * one provider only, so ours would displace the language's own; the commands would clash with ours.
 */
const UNWANTED = ['textDocument/documentHighlight', 'textDocument/semanticTokens', 'workspace/executeCommand'];

export type HoverMiddleware = lsp.Middleware['provideHover'];

export function serverSettings(): object {
  return {
    images: settings().get('hover.pictures'),
    theme: currentTheme(),
    log: settings().get('log'),
    diagnostics: settings().get('diagnostics.enabled'),
    disabledRules: settings().get('diagnostics.disabledRules'),
    ruleSeverities: settings().get('diagnostics.ruleSeverities'),
  };
}

let watcher: vscode.FileSystemWatcher | undefined;

/** The server checks open documents again when a project's rules change. One watcher serves every client in turn. */
function configurationWatcher(): vscode.FileSystemWatcher {
  return (watcher ??= vscode.workspace.createFileSystemWatcher('**/derivex.toml'));
}

/** The connection to one server process. It is never restarted: `Server` makes another. */
export class Client extends lsp.LanguageClient {
  constructor(binary: string, log: vscode.LogOutputChannel, provideHover: HoverMiddleware, onClosed: () => void) {
    super(
      'derivex',
      'Derivex',
      { command: binary, args: ['lsp'] },
      {
        documentSelector: SCHEMES.map(scheme => ({ scheme })),
        initializationOptions: serverSettings(),
        outputChannel: log,
        synchronize: { fileEvents: configurationWatcher() },
        revealOutputChannelOn: lsp.RevealOutputChannelOn.Never,
        initializationFailedHandler: () => false,
        errorHandler: {
          error: () => ({ action: lsp.ErrorAction.Continue, handled: true }),
          closed: () => {
            onClosed();
            return { action: lsp.CloseAction.DoNotRestart, handled: true };
          },
        },
        middleware: {
          provideHover,
          // The old side of a diff would repeat each of the file's problems.
          handleDiagnostics: (uri, diagnostics, next) => {
            next(uri, uri.scheme === 'git' ? [] : diagnostics);
          },
        },
      },
    );
  }

  /** Sends a request. If the server has lost track of its document, sends the text again and asks once more. */
  async requestInStep<R>(method: string, params: object, token: lsp.CancellationToken): Promise<R> {
    try {
      return await this.sendRequest<R>(method, params, token);
    } catch (error) {
      const { data } = error as { data?: { reopen?: boolean } };
      const { textDocument } = params as { textDocument?: lsp.TextDocumentIdentifier };
      const document = textDocument && documentAt(textDocument.uri);
      if (!data?.reopen || !document) throw error;
      await this.sendNotification(
        lsp.DidOpenTextDocumentNotification.type,
        this.code2ProtocolConverter.asOpenTextDocumentParams(document),
      );
      return await this.sendRequest<R>(method, params, token);
    }
  }

  override registerFeature(feature: lsp.StaticFeature | lsp.DynamicFeature<unknown>): void {
    if ('registrationType' in feature && UNWANTED.includes(feature.registrationType.method)) return;
    super.registerFeature(feature);
  }

  /** Logs only: `Server` words what the user sees. */
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}
