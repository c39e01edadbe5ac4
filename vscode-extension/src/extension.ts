/** Wires the parts together. Searching, replacing and explaining all happen in the server. */
import * as vscode from 'vscode';
import { jumpCommands, regexCommands, register, viewCommands } from './commands';
import { watchForHugeFiles } from './editors';
import { Explorer } from './explorer/panel';
import { DocumentFind } from './find/documentFind';
import { Memory } from './find/memory';
import { findSettings } from './find/seed';
import { FindState } from './find/state';
import { colourRegexes } from './regexes/colouring';
import { Hovers } from './regexes/hovers';
import { Highlights } from './search/highlights';
import { showOverview } from './search/overview';
import { ActiveSearch } from './search/search';
import { showStatus } from './search/status';
import { Tally } from './search/tally';
import { Server } from './server/server';
import { Controller } from './view/controller';

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const { subscriptions } = context;
  const server = (running = new Server(context));
  const active = new ActiveSearch(server, subscriptions);
  const tally = new Tally(active, subscriptions);
  const state = new FindState(new Memory(context.workspaceState, name => findSettings().get(name) !== 'never'));
  const services = {
    server,
    state,
    active,
    tally,
    find: new DocumentFind(server, state, active, tally, subscriptions),
  };
  const view = new Controller(services, context);

  colourRegexes(server, subscriptions);
  new Highlights(active, subscriptions);
  showOverview(active, subscriptions);
  showStatus(server, active, tally, subscriptions);
  subscriptions.push(
    watchForHugeFiles(),
    ...register({
      ...jumpCommands(services, view),
      ...viewCommands(services, view),
      ...regexCommands(services, view, new Hovers(server, subscriptions), new Explorer(server, context)),
      'derivex.restartServer': () => {
        server.restart();
      },
      'derivex.showLog': () => {
        server.log.show();
      },
    }),
  );
  server.restart();
  // The first time that the window runs a command, it asks the host to activate for it, and a message could overtake.
  void vscode.commands.executeCommand('runCommands', { commands: [{ command: 'derivex.viewKey', args: {} }] });
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
