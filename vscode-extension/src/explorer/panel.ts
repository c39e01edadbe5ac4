import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import page from '../../webview/explorer.html';
import { currentTheme, warn } from '../editors';
import type { Pattern } from '../protocol';
import { Refresher } from '../refresher';
import { patternOf } from '../regexes/hovers';
import { Refusal, type Server } from '../server/server';
import { messageOf } from '../text';
import type { FromPage, Inputs, Outcome, ToPage } from './messages';

const VIEW_TYPE = 'derivex.explorer';

/** The explorer panel. The page holds the inputs and draws; this side asks the server and saves files. */
export class Explorer {
  private panel: vscode.WebviewPanel | undefined;
  /** A pattern to show, kept until the page is ready for it. */
  private waiting: Pattern | undefined;
  private isReady = false;

  constructor(
    private readonly server: Server,
    private readonly context: vscode.ExtensionContext,
  ) {
    context.subscriptions.push(
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: panel => {
          if (this.panel) panel.dispose();
          else this.adopt(panel);
          return Promise.resolve();
        },
      }),
    );
  }

  open(pattern: Pattern | undefined): void {
    this.waiting = pattern && patternOf(pattern);
    if (this.panel) this.panel.reveal();
    else
      this.adopt(
        vscode.window.createWebviewPanel(VIEW_TYPE, 'Regex Explorer', vscode.ViewColumn.Beside, {
          retainContextWhenHidden: true,
        }),
      );
    this.load();
  }

  private adopt(panel: vscode.WebviewPanel): void {
    const { webview } = panel;
    const assets = vscode.Uri.joinPath(this.context.extensionUri, 'dist', 'webview');
    this.panel = panel;
    this.isReady = false;
    let inputs: Inputs | undefined;
    const refresher = new Refresher(async token => {
      if (inputs) await this.analyse(inputs, token);
    }, this.server.logError);
    const restarts = this.server.onDidChangeState(() => {
      refresher.restart();
    });

    webview.onDidReceiveMessage((message: FromPage) => {
      if (message.type === 'ready') {
        this.isReady = true;
        this.load();
      } else if (message.type === 'analyse') {
        inputs = message.inputs;
        refresher.restart();
      } else {
        this.save(message.inputs).catch((error: unknown) => {
          warn(`the picture was not saved. ${messageOf(error)}`);
        });
      }
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      refresher.dispose();
      restarts.dispose();
    });
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
    webview.html = page
      .replaceAll('{{nonce}}', randomUUID())
      .replaceAll('{{source}}', () => webview.cspSource)
      .replaceAll('{{assets}}', () => webview.asWebviewUri(assets).toString());
  }

  private load(): void {
    if (!this.isReady || !this.waiting) return;
    this.post({ type: 'load', pattern: this.waiting });
    this.waiting = undefined;
  }

  private async analyse(inputs: Inputs, token: vscode.CancellationToken): Promise<void> {
    const { server } = this;
    const { pattern, syntax, flags, sample, method, other } = inputs;
    const [explanation, automaton, comparison] = await Promise.all([
      outcome(server.request('derivex/explain', { ...patternOf(inputs), text: sample }, token)),
      outcome(server.request('derivex/automaton', { ...patternOf(inputs), method, word: sample }, token)),
      other
        ? outcome(server.request('derivex/compare', { left: pattern, right: other, syntax, flags }, token))
        : undefined,
    ]);
    if (!token.isCancellationRequested)
      this.post({ type: 'analysis', analysis: { inputs, explanation, automaton, comparison } });
  }

  /** The picture is drawn again in fixed colours, since the page's copy takes its own from the page. */
  private async save(inputs: Inputs): Promise<void> {
    const { svg, note } = await this.server.request('derivex/automaton', {
      ...patternOf(inputs),
      method: inputs.method,
      theme: currentTheme(),
    });
    if (!svg) throw new Error(note);
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
    const uri = await vscode.window.showSaveDialog({
      defaultUri: folder && vscode.Uri.joinPath(folder, `${inputs.method}.svg`),
      filters: { 'SVG image': ['svg'] },
    });
    if (uri) await vscode.workspace.fs.writeFile(uri, Buffer.from(svg));
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }
}

async function outcome<T>(request: Promise<T>): Promise<Outcome<T>> {
  try {
    return { value: await request };
  } catch (error) {
    return { error: messageOf(error), span: error instanceof Refusal ? error.span : undefined };
  }
}
