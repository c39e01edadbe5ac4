import * as vscode from 'vscode';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { matches } from '../text';
import type { ActiveSearch } from './search';
import type { Tally } from './tally';

/** The status bar item: the state of the server, and the count of the active search. */
export function showStatus(server: Server, active: ActiveSearch, tally: Tally, subscriptions: Subscriptions): void {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Right, 200);
  item.name = 'Derivex';
  const warning = new vscode.ThemeColor('statusBarItem.warningBackground');
  const show = (text: string, tooltip: string, command: string, backgroundColor?: vscode.ThemeColor): void => {
    if (item.text === text && item.tooltip === tooltip) return;
    Object.assign(item, { text, tooltip, command, backgroundColor });
    item.show();
  };

  const refresh = (): void => {
    const { search, previewed } = active;
    if (server.state === 'starting') {
      show('$(loading~spin) Derivex', 'The server is starting', 'derivex.showLog');
    } else if (server.state === 'stopped') {
      show('$(warning) Derivex stopped', 'Restart the server', 'derivex.restartServer', warning);
    } else if (tally.failure) {
      show('$(warning) Search failed', tally.failure, 'derivex.findInFile', warning);
    } else if (!search || tally.total === undefined) {
      show('$(search) Derivex', 'Find with Derivex', 'derivex.findInFile');
    } else {
      // The jump list numbers the matches itself, in its own order.
      const count = previewed ? matches(tally.total) : tally.text;
      show(`$(search) ${count}`, `Derivex: ${String(search.query.pattern)}`, 'derivex.findInFile');
    }
  };
  // A moment later, so that the view's count is the first to reach the window.
  subscriptions.push(
    item,
    server.onDidChangeState(refresh),
    tally.onDidChange(() => setImmediate(refresh)),
  );
}
