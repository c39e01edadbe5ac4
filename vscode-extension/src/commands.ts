import * as vscode from 'vscode';
import { usableEditor, warn } from './editors';
import type { Explorer } from './explorer/panel';
import { plant, seedForFind } from './find/seed';
import { JumpList } from './jump/jumpList';
import type { Hovers } from './regexes/hovers';
import { chosenRegex, type Regex } from './regexes/literals';
import type { Subscriptions } from './subscriptions';
import { messageOf } from './text';
import type { Controller } from './view/controller';
import type { Opening } from './view/entering';
import type { Services } from './view/finder';
import type { Action, Key } from './view/messages';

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

export function jumpCommands(services: Services, view: Controller): Commands {
  const { state, active, find } = services;
  const open = async (typos: 'exact' | 'approximate'): Promise<void> => {
    const editor = usableEditor();
    if (!editor) return;
    await find.attach();
    view.finder.yieldToJumpList();
    // A selected match stands for the search that found it, not for its own text.
    if (!active.search || !active.hasSelected(editor)) {
      state.override({ distance: 0 });
      plant(state, seedForFind(editor));
    }
    if (typos === 'approximate') state.overrideAlso({ distance: state.usualDistance, bestOnly: true });
    new JumpList(services, editor, () => void view.open({ entry: 'jumpList' }));
  };
  return {
    'derivex.find': () => open('exact'),
    'derivex.findApproximately': () => open('approximate'),
  };
}

export function viewCommands({ active, find }: Services, view: Controller): Commands {
  const { finder } = view;
  return {
    'derivex.findInFile': () => view.open({ entry: 'find' }),
    'derivex.findInSelection': () => view.open({ entry: 'selection' }),
    'derivex.replace': () => view.open({ entry: 'replace' }),
    'derivex.findInWorkspace': () => view.open({ entry: 'findInFiles' }),
    'derivex.findInWorkspaceApproximately': () => view.open({ entry: 'findInFiles', withTypos: true }),
    'derivex.replaceInWorkspace': () => view.open({ entry: 'replaceInFiles' }),
    // The Explorer's menu passes the folder that was clicked, and all that are selected.
    'derivex.findInFolder': (folder?: vscode.Uri, selected?: vscode.Uri[]) =>
      view.open({ entry: 'findInFiles', folders: selected?.length ? selected : folder ? [folder] : [] }),
    'derivex.nextMatch': () => view.act('next'),
    'derivex.previousMatch': () => view.act('previous'),
    'derivex.selectAllMatches': () => view.run(token => find.selectAll(token)),
    'derivex.clearSearch': () =>
      view.run(() => {
        active.set(undefined);
      }),
    'derivex.repeatWorkspaceSearch': () =>
      view.run(() => {
        finder.files.repeat();
      }),
    'derivex.cancelWorkspaceSearch': () => view.act('cancel'),
    'derivex.clearWorkspaceSearch': () =>
      view.run(() => {
        finder.clearFiles();
      }),
    'derivex.boxAction': (action: Action) => {
      if (!JumpList.open) return view.act(action);
      JumpList.open.act(action);
      return undefined;
    },
    // One command serves both, so that a key cannot overtake the opening that it follows.
    'derivex.viewKey': ({ opening, typed }: { opening?: Opening; typed?: Key }) => {
      if (typed) view.page.typeAhead(typed);
      return opening && view.opening(opening);
    },
  };
}

export function regexCommands(services: Services, view: Controller, hovers: Hovers, explorer: Explorer): Commands {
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
    'derivex.searchWithRegex': withRegex((_editor, { query }) => {
      if (!query)
        throw new Error('this regex is put together when the program runs, so there is nothing to search with.');
      return view.open({ entry: 'find', query });
    }),
    'derivex.explore': async (argument?: Regex) => {
      explorer.open(await meant(argument));
    },
  };
}
