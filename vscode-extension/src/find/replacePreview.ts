import * as vscode from 'vscode';
import { colour, editorsOf, rangesInView } from '../editors';
import type { Search } from '../search/search';

const MOST_PREVIEWED = 1000;
const LONGEST_SHOWN = 200;

/** Shows in the text what a replacement would do, without touching the document. */
export class ReplacePreview implements vscode.Disposable {
  private readonly type = vscode.window.createTextEditorDecorationType({
    textDecoration: 'line-through',
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
    after: {
      margin: '0 0 0 3px',
      backgroundColor: colour('replacementBackground'),
      color: new vscode.ThemeColor('editor.foreground'),
    },
  });

  constructor(private readonly search: Search) {}

  async show(replacement: string, token: vscode.CancellationToken): Promise<void> {
    const { search } = this;
    for (const editor of editorsOf(search.document)) {
      const results = await Promise.all(
        rangesInView(editor).map(range => search.replacements(replacement, range, token, MOST_PREVIEWED)),
      );
      if (results.some(({ version }) => version !== search.document.version)) return;
      editor.setDecorations(
        this.type,
        results
          .flatMap(({ edits }) => edits)
          .map(({ range, newText }) => ({
            range,
            renderOptions: { after: { contentText: onOneLine(newText) } },
          })),
      );
    }
  }

  hide(): void {
    for (const editor of editorsOf(this.search.document)) editor.setDecorations(this.type, []);
  }

  dispose(): void {
    this.type.dispose();
  }
}

/** A decoration drops all after a line break, and collapses spaces. */
function onOneLine(text: string): string {
  const shown = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
  return shown
    .replace(/\r\n?|\n/g, '⏎')
    .replaceAll('\t', '⇥')
    .replaceAll(' ', '\u00a0');
}
