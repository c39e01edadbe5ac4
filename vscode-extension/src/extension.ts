/** Wires the parts together. Searching, replacing and explaining all happen in the server. */
import type * as vscode from 'vscode';
import { findCommands, regexCommands, register, workspaceCommands } from './commands';
import { Explorer } from './explorer/panel';
import { Memory } from './find/memory';
import { colourRegexes } from './regexes/colouring';
import { Hovers } from './regexes/hovers';
import { Highlights } from './search/highlights';
import { showOverview } from './search/overview';
import { ActiveSearch } from './search/search';
import { showStatus } from './search/status';
import { Server } from './server/server';
import { WorkspaceSearch } from './workspace/workspaceSearch';

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const { subscriptions } = context;
  const server = (running = new Server(context));
  const active = new ActiveSearch(server, subscriptions);
  const services = { server, active, memory: new Memory(context.workspaceState) };

  colourRegexes(server, subscriptions);
  new Highlights(active, subscriptions);
  showOverview(active, subscriptions);
  showStatus(server, active, subscriptions);
  subscriptions.push(
    ...register({
      ...findCommands(services),
      ...workspaceCommands(services, new WorkspaceSearch(server, active, subscriptions)),
      ...regexCommands(services, new Hovers(server, subscriptions), new Explorer(server, context)),
      'derivex.restartServer': () => {
        server.restart();
      },
      'derivex.showLog': () => {
        server.log.show();
      },
    }),
  );
  server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
