import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';
import html from '../../webview/find/find.html';
import { setContext } from '../editors';
import type { FromPage, Key, ToPage } from './messages';

export const VIEW = 'derivex.results';

/** VS Code focuses a webview a second time 50 ms after the first, by a message that takes a while too. */
const SECOND_FOCUS_MS = 150;

/**
 * The webview, and the keys that are typed on the way into it.
 *
 * A key that opens the view does so without the extension host, which may be busy: it takes the focus from the editor
 * and sets the context `derivex.typingAhead`, under which the page's keys are bound to `typeAhead`
 * (scripts/keybindings.mjs). Once the page has the focus, it holds back its own keys and asks for those, so that all
 * are played in order, after the seed.
 */
export class Page implements vscode.WebviewViewProvider {
  hasFocus = false;

  private view: vscode.WebviewView | undefined;
  private isReady = false;
  private focusedAt = 0;
  private typedAhead: PromiseLike<Key>[] = [];
  private readonly received = new vscode.EventEmitter<FromPage>();
  readonly onMessage = this.received.event;
  private readonly visibilityChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeVisibility = this.visibilityChanged.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.window.registerWebviewViewProvider(VIEW, this, { webviewOptions: { retainContextWhenHidden: true } }),
    );
  }

  get isVisible(): boolean {
    return this.view?.visible ?? false;
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    const { webview } = view;
    const assets = vscode.Uri.joinPath(this.context.extensionUri, 'dist', 'webview');
    this.view = view;
    webview.onDidReceiveMessage((message: FromPage) => {
      if (message.type === 'ready') setContext('viewLoaded', (this.isReady = true));
      if (message.type === 'focus') {
        if (message.hasFocus) this.focusedAt = Date.now();
        setContext('viewFocused', (this.hasFocus = message.hasFocus));
      }
      this.received.fire(message);
    });
    view.onDidChangeVisibility(() => {
      this.visibilityChanged.fire();
    });
    view.onDidDispose(() => {
      this.view = undefined;
      setContext('viewLoaded', (this.isReady = false));
      setContext('viewFocused', (this.hasFocus = false));
      this.visibilityChanged.fire();
    });
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
    webview.html = html
      .replaceAll('{{nonce}}', randomUUID())
      .replaceAll('{{source}}', () => webview.cspSource)
      .replaceAll('{{assets}}', () => webview.asWebviewUri(assets).toString());
  }

  /** Does for a command what the key bindings do by themselves. */
  async reveal(): Promise<void> {
    setContext('typingAhead', true);
    const focus = { command: `${VIEW}.focus`, args: { preserveFocus: !this.isReady } };
    const commands = this.isReady ? [focus] : [focus, 'workbench.action.focusStatusBar'];
    await vscode.commands.executeCommand('runCommands', { commands });
  }

  /** Resolves when the focus can go elsewhere without VS Code pulling it back. */
  async focusSettled(): Promise<void> {
    const wait = this.focusedAt + SECOND_FOCUS_MS - Date.now();
    if (wait > 0) await sleep(wait);
  }

  /** Returns false if the page has not loaded yet. It will say when it has. */
  post(message: ToPage): boolean {
    if (this.isReady) void this.view?.webview.postMessage(message);
    return this.isReady;
  }

  typeAhead(key: Key): void {
    const isPaste = 'name' in key && key.name === 'ctrl+v';
    this.typedAhead.push(isPaste ? vscode.env.clipboard.readText().then(text => ({ text })) : Promise.resolve(key));
  }

  /** Hands over the keys that were typed ahead, and catches no more. */
  takeKeys(): Promise<Key[]> {
    setContext('typingAhead', false);
    return Promise.all(this.typedAhead.splice(0));
  }
}
