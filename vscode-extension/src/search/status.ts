import * as vscode from 'vscode';
import { toRange } from '../editors';
import { Refresher } from '../refresher';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { matches, messageOf, ordinal } from '../text';
import type { ActiveSearch } from './search';

/** The status bar item: the state of the server, and the count of the active search. */
export function showStatus(server: Server, active: ActiveSearch, subscriptions: Subscriptions): void {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Right, 200);
  item.name = 'Derivex';
  const show = (text: string, tooltip: string, command: string, troubled = false): void => {
    Object.assign(item, { text, tooltip, command });
    item.backgroundColor = troubled ? new vscode.ThemeColor('statusBarItem.warningBackground') : undefined;
    item.show();
  };

  const refresher = new Refresher(
    async token => {
      const { search, current } = active;
      if (server.state === 'starting') {
        show('$(loading~spin) Derivex', 'The server is starting', 'derivex.showLog');
      } else if (server.state === 'stopped') {
        show('$(warning) Derivex stopped', 'Restart the server', 'derivex.restartServer', true);
      } else if (!search || !current) {
        show('$(search) Derivex', 'Find with Derivex', 'derivex.find');
      } else {
        const match = await search.next({ position: current.start }, token);
        // An open box numbers the matches itself, in its own order.
        const isAtMatch = match && !active.previewed && toRange(match.range).isEqual(current);
        const text = isAtMatch ? ordinal(match.index, match.total) : matches(match?.total ?? 0);
        show(`$(search) ${text}`, `Derivex: ${search.query.pattern}`, 'derivex.find');
      }
    },
    error => {
      show('$(warning) Search failed', messageOf(error), 'derivex.find', true);
    },
  );

  subscriptions.push(
    item,
    refresher,
    server.onDidChangeState(() => {
      refresher.restart();
    }),
    active.onDidChange(what => {
      if (what === 'search') refresher.restart();
      else refresher.request();
    }),
  );
}
