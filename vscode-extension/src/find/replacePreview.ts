import * as vscode from 'vscode';
import { colour, rangesInView } from '../editors';
import type { Replacing } from '../protocol';
import { Refresher } from '../refresher';
import type { ActiveSearch } from '../search/search';
import type { Subscriptions } from '../subscriptions';
import { onOneLine } from '../text';

const MOST_PREVIEWED = 1000;

/** Shows in the text what a replacement would do to the active search's matches, without touching the document. */
export class ReplacePreview {
  private readonly type = vscode.window.createTextEditorDecorationType({
    textDecoration: 'line-through',
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    after: {
      margin: '0 0 0 3px',
      backgroundColor: colour('replacementBackground'),
      color: new vscode.ThemeColor('editor.foreground'),
    },
  });
  private readonly refresher = new Refresher(
    token => this.paint(token),
    () => {
      this.show(undefined);
    },
  );
  private replacing: Replacing | undefined;

  constructor(
    private readonly active: ActiveSearch,
    subscriptions: Subscriptions,
  ) {
    const refresh = (): void => {
      if (this.replacing) this.refresher.request();
    };
    subscriptions.push(
      this.type,
      this.refresher,
      active.onDidChange(what => {
        if (what !== 'current') refresh();
      }),
      vscode.window.onDidChangeTextEditorVisibleRanges(refresh),
      vscode.window.onDidChangeVisibleTextEditors(refresh),
    );
  }

  show(replacing: Replacing | undefined): void {
    if (JSON.stringify(replacing) === JSON.stringify(this.replacing)) return;
    this.replacing = replacing;
    this.refresher.restart();
  }

  private async paint(token: vscode.CancellationToken): Promise<void> {
    const { replacing } = this;
    const { search } = this.active;
    for (const editor of vscode.window.visibleTextEditors) {
      if (!replacing || editor.document !== search?.document) {
        editor.setDecorations(this.type, []);
        continue;
      }
      const results = await Promise.all(
        rangesInView(editor).map(range => search.replacements(replacing, { range, limit: MOST_PREVIEWED }, token)),
      );
      if (results.some(({ version }) => version !== search.document.version)) return;
      const decorations = results
        .flatMap(({ edits }) => edits)
        // A decoration collapses ordinary spaces.
        .map(({ range, newText }) => ({
          range,
          renderOptions: { after: { contentText: onOneLine(newText).replaceAll(' ', '\u00a0') } },
        }));
      editor.setDecorations(this.type, decorations);
    }
  }
}
