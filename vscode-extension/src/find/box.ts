import * as vscode from 'vscode';
import { setContext } from '../editors';
import { Refusal } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { messageOf, withoutIcons } from '../text';

/** What a key or a button asks of the open box: the argument of the command `derivex.boxAction`. */
export type Action =
  | 'next'
  | 'previous'
  | 'nextPage'
  | 'previousPage'
  | 'older'
  | 'newer'
  | 'regex'
  | 'syntax'
  | 'case'
  | 'wholeWord'
  | 'accents'
  | 'distance'
  | 'metric'
  | 'selection'
  | 'selectAll'
  | 'replace'
  | 'replaceAll';

export interface Button extends vscode.QuickInputButton {
  action: Action;
}

export interface Row extends vscode.QuickPickItem {
  choose?: () => void;
}

type Work = (token: vscode.CancellationToken) => Promise<void> | void;

/** An input with a list under it that the extension fills, and whose keys it handles in the order typed. */
export abstract class Box {
  static open: Box | undefined;

  protected readonly input = vscode.window.createQuickPick<Row>();
  protected readonly subscriptions: Subscriptions = [this.input];
  private queue = Promise.resolve();
  private cancellation = new vscode.CancellationTokenSource();

  abstract act(action: Action): void;

  protected abstract accept(): void;

  protected dismiss(): void {
    this.close();
  }

  /** Called once, however the box closes. */
  protected abstract closed(): void;

  protected show(kind: 'find' | 'replace' | 'workspace'): void {
    const previous = Box.open;
    Box.open = this;
    setContext('box', kind);
    // Left out of VS Code's typings, but without it rows are sorted by their likeness to the input.
    Object.assign(this.input, { sortByLabel: false });
    this.input.onDidTriggerButton(button => {
      this.act((button as Button).action);
    });
    // VS Code keeps Enter and Escape, with any modifier, from key bindings, and reports Escape as it does a click outside.
    this.input.onDidAccept(() => {
      this.accept();
    });
    this.input.onDidHide(() => {
      if (Box.open === this) this.dismiss();
    });
    this.input.show();
    // Only now, or keys typed between the two boxes would go into the document.
    previous?.release();
  }

  protected close(): void {
    if (Box.open !== this) return;
    Box.open = undefined;
    setContext('box', undefined);
    this.release();
  }

  /** Does `work` after what is already waiting, so that Enter acts on the results of what was typed before it. */
  protected enqueue(work: Work): void {
    const { token } = this.cancellation;
    const isWanted = (): boolean => !token.isCancellationRequested;
    this.queue = this.queue.then(async () => {
      // The progress bar would flicker on every key if it showed at once.
      const busy = setTimeout(() => {
        if (isWanted()) this.input.busy = true;
      }, 200);
      try {
        if (isWanted()) await work(token);
      } catch (error) {
        if (isWanted()) this.failed(error);
      }
      clearTimeout(busy);
      if (isWanted()) this.input.busy = false;
    });
  }

  /** Drops whatever is waiting or under way in favour of `work`. */
  protected supersede(work: Work): void {
    this.cancellation.cancel();
    this.cancellation = new vscode.CancellationTokenSource();
    this.queue = Promise.resolve();
    this.enqueue(work);
  }

  protected failed(error: unknown): void {
    this.input.items = [this.errorRow(error)];
  }

  protected errorRow(error: unknown): Row {
    const span = error instanceof Refusal ? error.span : undefined;
    const characters = Array.from(this.input.value);
    const detail =
      span &&
      [
        ...characters.slice(0, span.start).slice(-30),
        '»',
        ...characters.slice(span.start, span.end),
        '«',
        ...characters.slice(span.end),
      ].join('');
    return row(`$(error) ${withoutIcons(messageOf(error))}`, { detail: detail && withoutIcons(detail) });
  }

  private release(): void {
    this.cancellation.cancel();
    this.closed();
    for (const subscription of this.subscriptions) subscription.dispose();
  }
}

/** A row that VS Code's own filter never hides. */
export function row(label: string, more: Partial<Row> = {}): Row {
  return { label, alwaysShow: true, ...more };
}

/** How a key of the boxes is written. On macOS, Option with a letter types a character, so Control joins it. */
export function altKey(key: string): string {
  return process.platform === 'darwin' ? `⌃⌥${key}` : `Alt+${key}`;
}

export function iconButton(action: Action, icon: string, tooltip: string): Button {
  return { action, tooltip, iconPath: new vscode.ThemeIcon(icon) };
}

/** A button that shows whether it is on, which VS Code's own icons cannot. */
export function toggleButton(action: Action, glyph: string, on: boolean, tooltip: string): Button {
  const draw = (ink: string): vscode.Uri => {
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg" width="18" height="18" viewBox="0 0 18 18">' +
      (on ? '<rect width="18" height="18" rx="3" fill="#0f6fc5"/>' : '') +
      `<text x="9" y="13" font-family="sans-serif" font-size="11" text-anchor="middle" fill="${on ? '#fff' : ink}">${glyph}</text></svg>`;
    return vscode.Uri.parse(`data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`);
  };
  return { action, tooltip, iconPath: { light: draw('#3b3b3b'), dark: draw('#cccccc') } };
}
