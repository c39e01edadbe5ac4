import * as vscode from 'vscode';
import type { Server } from '../server/server';
import type { Subscriptions } from '../subscriptions';
import { literalAt, patternOf, type Regex } from './literals';

const LINKED_COMMANDS = ['derivex.searchWithRegex', 'derivex.explore'];

/** Adds links to the server's hovers, and shows the explanation of a selection as a hover. */
export class Hovers {
  private pending: { document: vscode.TextDocument; range: vscode.Range; hover: vscode.Hover } | undefined;

  constructor(
    private readonly server: Server,
    subscriptions: Subscriptions,
  ) {
    server.provideHover = async (document, position, token, next) => {
      const { pending } = this;
      if (pending?.document === document && pending.range.contains(position)) return pending.hover;
      const hover = await next(document, position, token);
      if (!hover) return hover;
      const literal = await literalAt(server, document, new vscode.Range(position, position));
      return literal ? new vscode.Hover([links(literal), ...hover.contents], hover.range) : hover;
    };
    subscriptions.push(
      vscode.window.onDidChangeTextEditorSelection(() => {
        this.pending = undefined;
      }),
    );
  }

  async explain(editor: vscode.TextEditor, regex: Regex): Promise<void> {
    const { document, selection } = editor;
    const { markdown } = await this.server.request('derivex/explain', patternOf(regex));
    // An empty selection is the cursor in a literal, for which the server's own hover says the same and more.
    if (!selection.isEmpty) {
      this.pending = {
        document,
        range: selection,
        hover: new vscode.Hover([links(regex), new vscode.MarkdownString(markdown)], selection),
      };
    }
    await vscode.commands.executeCommand('editor.action.showHover');
  }
}

/**
 * Kept apart from the server's Markdown, which holds the user's text and so is never trusted with commands.
 * They go above it, so that they stay in sight when another hover follows.
 */
function links(regex: Regex): vscode.MarkdownString {
  const { query, anchoring, origin } = regex;
  // VS Code decodes a link's query twice, and a parenthesis would end the link.
  const json = JSON.stringify([{ ...patternOf(regex), query, anchoring, origin }]).replace(
    /[%()]/g,
    c => `\\u00${c.charCodeAt(0).toString(16)}`,
  );
  const link = (title: string, command: string): string => `[${title}](command:${command}?${encodeURIComponent(json)})`;
  const markdown = new vscode.MarkdownString(
    [
      regex.query && link('Search with this regex', 'derivex.searchWithRegex'),
      link('Open in the explorer', 'derivex.explore'),
    ]
      .filter(Boolean)
      .join(' · '),
  );
  markdown.isTrusted = { enabledCommands: LINKED_COMMANDS };
  return markdown;
}
