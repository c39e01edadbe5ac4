import * as vscode from 'vscode';
import { windowCaughtUp } from '../editors';

/** Scrolls an editor under the jump list, and back again. The cursor stays where it is. */
export class Viewport {
  private readonly top: number;
  private readonly selection: vscode.Selection;

  constructor(private readonly editor: vscode.TextEditor) {
    this.top = this.topLine();
    this.selection = editor.selection;
  }

  get userHasMovedOn(): boolean {
    return vscode.window.activeTextEditor !== this.editor || !this.editor.selection.isEqual(this.selection);
  }

  /** Shows `range` clear of a list of `rows` rows. */
  reveal(range: vscode.Range, rows: number): void {
    const isClear =
      range.start.line > this.topLine() + rows + 2 &&
      this.editor.visibleRanges.some(visible => visible.contains(range));
    this.editor.revealRange(range, vscode.TextEditorRevealType[isClear ? 'Default' : 'InCenter']);
  }

  async restore(): Promise<void> {
    this.editor.revealRange(this.editor.selection);
    await windowCaughtUp();
    // Revealing a line "at the top" leaves room for sticky scroll, so it would miss by a few lines.
    const lines = this.top - this.topLine();
    if (lines === 0 || this.userHasMovedOn) return;
    await vscode.commands.executeCommand('editorScroll', {
      to: lines < 0 ? 'up' : 'down',
      by: 'line',
      value: Math.abs(lines),
    });
  }

  private topLine(): number {
    return this.editor.visibleRanges[0]?.start.line ?? 0;
  }
}
