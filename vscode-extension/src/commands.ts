import * as vscode from 'vscode';
import { settings, usableEditor, warn } from './editors';
import type { Explorer } from './explorer/panel';
import { type Action, Box } from './find/box';
import { FindBox, type Mode, type Services } from './find/findBox';
import { toOptions } from './find/options';
import { type Seed, seedFrom } from './find/queryBox';
import type { MaxDistance } from './protocol';
import type { Hovers } from './regexes/hovers';
import { chosenRegex, type Regex } from './regexes/literals';
import { Navigation } from './search/navigation';
import type { Subscriptions } from './subscriptions';
import { messageOf } from './text';
import { WorkspaceBox } from './workspace/workspaceBox';
import type { WorkspaceSearch } from './workspace/workspaceSearch';

type Commands = Record<string, (...args: never[]) => unknown>;

/** Registers `commands`, showing a failure in its own words. */
export function register(commands: Commands): Subscriptions {
  return Object.entries(commands).map(([id, run]) =>
    vscode.commands.registerCommand(id, async (...args: never[]) => {
      try {
        await run(...args);
      } catch (error) {
        warn(messageOf(error));
      }
    }),
  );
}

export function findCommands(services: Services): Commands {
  const { server, active, memory } = services;
  const navigation = new Navigation(server, active);
  const open = (mode: Mode, adjust = (seed: Seed): Seed => seed): void => {
    const editor = usableEditor();
    if (!editor) return;
    // A selected match stands for the search that found it, not for its own text.
    const resumed = active.hasSelected(editor) ? active.search?.query : undefined;
    const seed =
      resumed && !mode.inSelection
        ? { pattern: resumed.pattern, options: toOptions(resumed) }
        : seedFrom(mode.inSelection ? undefined : editor, memory);
    new FindBox(services, editor, adjust(seed), mode);
  };
  return {
    'derivex.find': () => {
      open({});
    },
    'derivex.findApproximately': () => {
      open({}, approximately);
    },
    'derivex.findInSelection': () => {
      open({ inSelection: true });
    },
    'derivex.replace': () => {
      open({ replacing: true });
    },
    'derivex.nextMatch': () => navigation.step(false),
    'derivex.previousMatch': () => navigation.step(true),
    'derivex.selectAllMatches': () => navigation.selectAll(),
    'derivex.clearSearch': () => {
      active.set(undefined);
    },
    'derivex.boxAction': (action: Action) => Box.open?.act(action),
  };
}

export function workspaceCommands({ memory }: Services, search: WorkspaceSearch): Commands {
  const seed = (): Seed => {
    if (!vscode.workspace.workspaceFolders?.length) throw new Error('open a folder to search first.');
    return seedFrom(vscode.window.activeTextEditor, memory);
  };
  return {
    'derivex.findInWorkspace': () => new WorkspaceBox(search, memory, seed()),
    'derivex.findInWorkspaceApproximately': () => new WorkspaceBox(search, memory, approximately(seed())),
    'derivex.repeatWorkspaceSearch': () => search.repeat(),
    'derivex.cancelWorkspaceSearch': () => {
      search.stop();
    },
    'derivex.clearWorkspaceSearch': () => {
      search.clear();
    },
  };
}

export function regexCommands(services: Services, hovers: Hovers, explorer: Explorer): Commands {
  // A hover's link passes its regex; the editor's context menu passes the file's URI.
  const meant = async (argument: Regex | vscode.Uri | undefined): Promise<Regex | undefined> => {
    if (argument && 'pattern' in argument) return argument;
    const editor = vscode.window.activeTextEditor;
    return editor && chosenRegex(services.server, editor);
  };
  const withRegex =
    (use: (editor: vscode.TextEditor, regex: Regex) => unknown) =>
    async (argument?: Regex): Promise<void> => {
      const editor = usableEditor();
      if (!editor) return;
      const regex = await meant(argument);
      if (!regex) throw new Error('select a pattern, or put the cursor in a regex literal.');
      await use(editor, regex);
    };
  return {
    'derivex.explainSelection': withRegex((editor, regex) => hovers.explain(editor, regex)),
    'derivex.searchWithRegex': withRegex((editor, { query }) => {
      if (!query)
        throw new Error('this regex is put together when the program runs, so there is nothing to search with.');
      return new FindBox(services, editor, { pattern: query.pattern, options: toOptions(query) }, {});
    }),
    'derivex.explore': async (argument?: Regex) => {
      explorer.open(await meant(argument));
    },
  };
}

function approximately(seed: Seed): Seed {
  return { ...seed, options: { ...seed.options, distance: settings().get<MaxDistance>('find.distance', 'auto') } };
}
