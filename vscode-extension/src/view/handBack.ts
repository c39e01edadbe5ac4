import * as vscode from 'vscode';
import { EDITING_KEYS } from './editingKeys';
import type { Key } from './messages';

/** What the panel showed before a key opened the view in it. Only a key binding's `when` clause can tell. */
export type FormerPanel = 'hidden' | 'terminal' | 'output' | 'problems' | 'debugConsole';

type Command = string | { command: string; args: object };

const show = (view: string): Command => ({ command: `${view}.focus`, args: { preserveFocus: true } });
const RESTORE: Record<FormerPanel, Command> = {
  hidden: 'workbench.action.closePanel',
  terminal: show('terminal'),
  output: show('workbench.panel.output'),
  problems: show('workbench.panel.markers.view'),
  debugConsole: show('workbench.panel.repl.view'),
};

const EDITOR_KEYS: Record<string, Command> = {
  enter: { command: 'type', args: { text: '\n' } },
  'shift+enter': { command: 'type', args: { text: '\n' } },
  tab: 'tab',
  'shift+tab': 'outdent',
  escape: 'cancelSelection',
  f3: 'derivex.nextMatch',
  'shift+f3': 'derivex.previousMatch',
  ...Object.fromEntries([...EDITING_KEYS].map(([name, { inEditor }]) => [name, inEditor])),
};

/**
 * Gives the focus back to the editor.
 *
 * That has to wait until the match is selected, or what the user types next would go to the wrong place. The page sends
 * on the keys that it gets meanwhile, and they are played to the editor here.
 */
export class HandBack {
  formerPanel: FormerPanel | undefined;

  private waiting: Command[] = [];
  private isDue = false;
  private played = Promise.resolve();

  get hasKeys(): boolean {
    return this.waiting.length > 0;
  }

  /** The page has begun to send its keys, which must wait for `finish`. */
  begin(): void {
    this.isDue = true;
  }

  add(key: Key): void {
    const command = 'text' in key ? { command: 'type', args: key } : EDITOR_KEYS[key.name];
    if (!command) return;
    if (this.isDue) this.waiting.push(command);
    else void this.play([command]);
  }

  /** Forgets the keys, since the selection that they were meant for never came. */
  abandon(): void {
    this.waiting = [];
    this.isDue = false;
  }

  finish(panel: 'restorePanel' | 'keepPanel'): Promise<void> {
    const commands = ['workbench.action.focusActiveEditorGroup', ...this.waiting];
    if (panel === 'restorePanel' && this.formerPanel) {
      commands.splice(1, 0, RESTORE[this.formerPanel]);
      this.formerPanel = undefined;
    }
    this.abandon();
    return this.play(commands);
  }

  /** One message carries them all, so that no key typed in the editor comes between them. */
  private play(commands: Command[]): Promise<void> {
    return (this.played = this.played.then(() => vscode.commands.executeCommand('runCommands', { commands })));
  }
}
