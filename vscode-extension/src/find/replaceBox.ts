import * as vscode from 'vscode';
import { select, toRange, warn } from '../editors';
import type { IndexedMatch, NextOptions } from '../protocol';
import { Refresher } from '../refresher';
import type { ActiveSearch, Search } from '../search/search';
import { counted, ordinal } from '../text';
import { applyEdits, type Edit } from './applyEdits';
import { type Action, altKey, Box, iconButton, row } from './box';
import type { Memory } from './memory';
import { ReplacePreview } from './replacePreview';
import type { Viewport } from './viewport';

/** The box that asks for a replacement, previews it, and applies it to one match or to all. */
export class ReplaceBox extends Box {
  private readonly choices = [
    row('$(replace) Replace this match', {
      choose: () => {
        this.act('replace');
      },
    }),
    row('$(replace-all) Replace all', {
      description: `(${altKey('A')})`,
      choose: () => {
        this.act('replaceAll');
      },
    }),
    row('$(arrow-down) Skip this match', {
      description: '(F3)',
      choose: () => {
        this.act('next');
      },
    }),
  ];
  private readonly preview: ReplacePreview;
  private current: IndexedMatch | null = null;
  private replaced = 0;
  private showsError = false;

  constructor(
    private readonly active: ActiveSearch,
    private readonly memory: Memory,
    private readonly editor: vscode.TextEditor,
    private readonly search: Search,
    position: vscode.Position,
    private readonly viewport: Viewport,
  ) {
    super();
    this.preview = new ReplacePreview(search);
    const refresher = new Refresher(
      async token => {
        await this.preview.show(this.input.value, token);
        if (this.showsError) this.input.items = this.choices;
        this.showsError = false;
      },
      error => {
        this.failed(error);
      },
    );

    this.input.title = 'Replace';
    this.input.value = memory.replacement;
    this.input.placeholder =
      search.query.syntax === 'literal' ? 'Replace with' : 'Replace with ($1, ${name}, \\n, \\u, \\U…\\E)';
    this.input.items = this.choices;
    this.input.buttons = [
      iconButton('previous', 'arrow-up', 'Previous Match (Shift+F3)'),
      iconButton('next', 'arrow-down', 'Next Match (F3)'),
    ];
    this.subscriptions.push(
      refresher,
      this.preview,
      this.input.onDidChangeValue(() => {
        refresher.restart();
      }),
      active.onDidChange(what => {
        if (what !== 'current') refresher.restart();
      }),
      vscode.window.onDidChangeTextEditorVisibleRanges(() => {
        refresher.request();
      }),
    );
    this.show('replace');
    this.enqueue(token => this.goTo({ position }, token));
    refresher.request();
  }

  act(action: Action): void {
    const replacement = this.input.value;
    switch (action) {
      case 'replace':
        this.enqueue(token => this.replaceCurrent(replacement, token));
        break;
      case 'replaceAll':
        this.enqueue(token => this.replaceAll(replacement, token));
        break;
      case 'next':
      case 'previous':
        this.enqueue(async token => {
          const backward = action === 'previous';
          if (this.current) await this.goTo({ position: this.current.range.start, backward, skip: !backward }, token);
        });
        break;
      default:
    }
  }

  protected accept(): void {
    const choose = this.input.selectedItems[0]?.choose;
    if (choose) choose();
    else this.act('replace');
  }

  /** In turn, so that a replacement asked for just before is not lost. */
  protected override dismiss(): void {
    this.enqueue(async () => {
      this.finish();
      if (this.replaced === 0 && !this.viewport.userHasMovedOn) await this.viewport.restore();
    });
  }

  protected closed(): void {
    this.memory.replacement = this.input.value;
    this.active.preview(undefined);
  }

  protected override failed(error: unknown): void {
    this.showsError = true;
    this.preview.hide();
    super.failed(error);
  }

  private async goTo(options: NextOptions, token: vscode.CancellationToken): Promise<void> {
    this.current = await this.search.next(options, token);
    if (!this.current) {
      this.finish();
      return;
    }
    const range = toRange(this.current.range);
    this.input.title = `Replace ${ordinal(this.current.index, this.current.total)}${this.search.scope ? ' · in selection' : ''}`;
    this.active.preview(range);
    this.viewport.reveal(range, this.choices.length);
  }

  private async replaceCurrent(replacement: string, token: vscode.CancellationToken): Promise<void> {
    const { current } = this;
    if (!current) return;
    const { document } = this.editor;
    const range = toRange(current.range);
    const { version, edits } = await this.search.replacements(replacement, range, token);
    const edit = edits.find(candidate => candidate.range.isEqual(range));
    if (!edit || version !== current.version) {
      // The text changed under the box: show where the match is now before replacing anything.
      await this.goTo({ position: range.start }, token);
      return;
    }
    if (!(await this.apply(version, [edit]))) return;
    const lines = edit.newText.split(/\r\n?|\n/);
    const position = document.validatePosition(
      new vscode.Position(
        range.start.line + lines.length - 1,
        (lines.length > 1 ? 0 : range.start.character) + (lines.at(-1)?.length ?? 0),
      ),
    );
    select(this.editor, new vscode.Range(position, position));
    await this.goTo({ position, skip: range.isEmpty }, token);
  }

  private async replaceAll(replacement: string, token: vscode.CancellationToken): Promise<void> {
    const { version, edits } = await this.search.replacements(replacement, undefined, token);
    if (await this.apply(version, edits)) this.finish();
  }

  private async apply(version: number, edits: Edit[]): Promise<boolean> {
    const applied = await applyEdits(this.editor, version, edits);
    if (applied) this.replaced += edits.length;
    else warn('nothing was replaced: the document is read-only, or has just changed.');
    return applied;
  }

  private finish(): void {
    this.close();
    this.active.set(undefined);
    if (this.replaced > 0)
      vscode.window.setStatusBarMessage(`Replaced ${counted(this.replaced, 'match', 'matches')}`, 10_000);
  }
}
