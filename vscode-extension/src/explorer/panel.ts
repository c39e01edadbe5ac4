import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import page from '../../webview/explorer/explorer.html';
import { currentTheme, warn } from '../editors';
import { Refresher } from '../refresher';
import { patternOf, type Regex } from '../regexes/literals';
import { Refusal, type Server } from '../server/server';
import { messageOf } from '../text';
import type { FromPage, Inputs, Outcome, Saved, ToPage } from './messages';
import { Origin } from './origin';

const VIEW_TYPE = 'derivex.explorer';

/** The kind of file for each format, and its extension. */
const FILES: Record<Saved, [string, string]> = {
  svg: ['SVG image', 'svg'],
  railroad: ['SVG image', 'svg'],
  tikz: ['LaTeX', 'tex'],
  jff: ['JFLAP', 'jff'],
  dot: ['Graphviz', 'dot'],
};

/** The explorer panel. The page holds the inputs and draws; this side asks the server and changes files. */
export class Explorer {
  private panel: vscode.WebviewPanel | undefined;
  /** A pattern to show, kept until the page is ready for it. */
  private waiting: Regex | undefined;
  private origin: Origin | undefined;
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

  open(regex: Regex | undefined): void {
    this.waiting = regex;
    if (regex) this.follow(Origin.of(regex));
    const options = { retainContextWhenHidden: true };
    if (this.panel) this.panel.reveal();
    else this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, 'Regex Explorer', vscode.ViewColumn.Beside, options));
    this.load();
  }

  private follow(origin: Origin | undefined): void {
    this.origin?.dispose();
    this.origin = origin;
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
      } else if (message.type === 'save') {
        this.save(message.inputs, message.format).catch((error: unknown) => {
          warn(`nothing was saved. ${messageOf(error)}`);
        });
      } else if (message.type === 'writeBack') {
        void this.writeBack(message.inputs);
      } else {
        inputs = message.inputs;
        refresher.restart();
      }
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.follow(undefined);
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
    if (!this.isReady) return;
    this.post({ type: 'source', source: this.origin?.source });
    if (this.waiting)
      this.post({ type: 'load', fields: { ...patternOf(this.waiting), sample: '', replacement: '', other: '' } });
    this.waiting = undefined;
  }

  private async analyse(inputs: Inputs, token: vscode.CancellationToken): Promise<void> {
    const { server } = this;
    const { pattern, syntax, flags, sample, word, cursor, width, method, complete, other } = inputs;
    const regex = patternOf(inputs);
    const asked = { text: word, cursor, width, railroad: true, anchoring: this.origin?.anchoring };
    const replacement = inputs.replacement || undefined;
    const [explanation, trial, automaton, comparison] = await Promise.all([
      outcome(server.request('derivex/explain', { ...regex, ...asked }, token)),
      sample ? outcome(server.request('derivex/try', { ...regex, text: sample, replacement }, token)) : undefined,
      outcome(server.request('derivex/automaton', { ...regex, method, complete, word }, token)),
      other
        ? outcome(server.request('derivex/compare', { left: pattern, right: other, syntax, flags }, token))
        : undefined,
    ]);
    if (token.isCancellationRequested) return;
    this.post({ type: 'analysis', analysis: { inputs, explanation, trial, automaton, comparison } });
  }

  private async writeBack(inputs: Inputs): Promise<void> {
    const { origin } = this;
    const refusal = await origin?.write(this.server, inputs).then(() => undefined, messageOf);
    this.post({ type: 'source', source: this.origin?.source, refusal });
    if (origin && !refusal) this.post({ type: 'load', fields: { pattern: origin.source.pattern } });
  }

  /** A picture is drawn again in fixed colours, since the page's copy takes its own from the page. */
  private async draw(inputs: Inputs, format: Saved): Promise<string> {
    const regex = { ...patternOf(inputs), theme: currentTheme() };
    if (format === 'railroad') {
      const { railroad } = await this.server.request('derivex/explain', { ...regex, railroad: true });
      if (!railroad) throw new Error('The pattern has too many parts to draw.');
      return railroad;
    }
    const { method, complete } = inputs;
    const params = { ...regex, method, complete, export: format === 'svg' ? undefined : format };
    const { svg, exported, note } = await this.server.request('derivex/automaton', params);
    const text = exported ?? svg;
    if (!text) throw new Error(note);
    return text;
  }

  private async save(inputs: Inputs, format: Saved): Promise<void> {
    const text = await this.draw(inputs, format);
    const [kind, extension] = FILES[format];
    const name = `${format === 'railroad' ? format : inputs.method}.${extension}`;
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri;
    const uri = await vscode.window.showSaveDialog({
      defaultUri: folder && vscode.Uri.joinPath(folder, name),
      filters: { [kind]: [extension] },
    });
    if (uri) await vscode.workspace.fs.writeFile(uri, Buffer.from(text));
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
