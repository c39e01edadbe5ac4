import * as vscode from 'vscode';
import { colour, editorsOf, rangesInView, toRange } from '../editors';
import type { Match } from '../protocol';
import { Refresher } from '../refresher';
import type { Subscriptions } from '../subscriptions';
import type { ActiveSearch, Search } from './search';

/** Matches asked for at a time, and the most such batches for one stretch of the screen. */
const BATCH = 2000;
const MOST_BATCHES = 8;

const caret = { borderStyle: 'solid', borderWidth: '0 0 0 2px' };
const STYLES = {
  scope: { backgroundColor: new vscode.ThemeColor('editor.findRangeHighlightBackground') },
  exact: {
    backgroundColor: colour('matchBackground'),
    outline: '1px dotted',
    outlineColor: colour('matchBorder'),
  },
  approximate: {
    backgroundColor: colour('approximateMatchBackground'),
    outline: '1px dashed',
    outlineColor: colour('matchBorder'),
  },
  empty: { ...caret, borderColor: colour('emptyMatchBorder') },
  current: {
    backgroundColor: colour('currentMatchBackground'),
    border: '1px solid',
    borderColor: colour('currentMatchBorder'),
    overviewRulerColor: colour('currentMatchBorder'),
    overviewRulerLane: vscode.OverviewRulerLane.Full,
  },
  wrongLetter: { color: colour('wrongLetterForeground'), fontWeight: 'bold', textDecoration: 'underline' },
  missingLetter: { ...caret, borderColor: colour('wrongLetterForeground') },
  oddGroup: { borderStyle: 'solid', borderWidth: '0 0 2px 0', borderColor: colour('oddGroupBorder') },
  evenGroup: { borderStyle: 'solid', borderWidth: '0 0 2px 0', borderColor: colour('evenGroupBorder') },
} satisfies Record<string, vscode.DecorationRenderOptions>;

type Style = keyof typeof STYLES;

/** Lights up the active search in every editor of its document, only where the user can see. */
export class Highlights {
  private readonly types = new Map(
    Object.entries(STYLES).map(([style, options]) => [
      style as Style,
      vscode.window.createTextEditorDecorationType({
        ...options,
        rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
      }),
    ]),
  );
  private readonly painted = new Set<vscode.TextEditor>();

  constructor(
    private readonly active: ActiveSearch,
    subscriptions: Subscriptions,
  ) {
    // The status bar item reports the failure; here it only means that nothing is known to match.
    const refresher = new Refresher(
      token => this.refresh(token),
      () => {
        this.wipe([]);
      },
    );
    subscriptions.push(
      refresher,
      ...this.types.values(),
      active.onDidChange(what => {
        if (what === 'search') refresher.restart();
        else if (active.search) refresher.request();
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => {
        refresher.request();
      }),
      vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => {
        if (textEditor.document === active.search?.document) refresher.request();
      }),
    );
  }

  private async refresh(token: vscode.CancellationToken): Promise<void> {
    const { search } = this.active;
    const editors = search ? editorsOf(search.document) : [];
    this.wipe(editors);
    if (!search) return;
    const { version } = search.document;
    await Promise.all(
      editors.map(async editor => {
        const found = await Promise.all(rangesInView(editor).map(range => matchesIn(search, range, token)));
        if (search.document.version === version) this.paint(editor, search, found.flat());
      }),
    );
  }

  private paint(editor: vscode.TextEditor, search: Search, matches: Match[]): void {
    const shaded = search.scope?.isShaded ? search.scope.ranges : [];
    const marks = shaded.map((range): [Style, vscode.Range] => ['scope', toRange(range)]);
    const { current } = this.active;
    for (const match of matches) {
      const range = toRange(match.range);
      if (current?.isEqual(range)) marks.push(['current', range]);
      else marks.push([range.isEmpty ? 'empty' : match.distance > 0 ? 'approximate' : 'exact', range]);
      for (const edit of match.edits ?? []) {
        const wrong = toRange(edit.range);
        marks.push([wrong.isEmpty ? 'missingLetter' : 'wrongLetter', wrong]);
      }
      for (const group of match.groups ?? []) {
        if (group.index > 0) marks.push([group.index % 2 ? 'oddGroup' : 'evenGroup', toRange(group.range)]);
      }
    }
    for (const [style, type] of this.types) {
      editor.setDecorations(
        type,
        marks.filter(mark => mark[0] === style).map(mark => mark[1]),
      );
    }
    this.painted.add(editor);
  }

  private wipe(except: vscode.TextEditor[]): void {
    for (const editor of this.painted) {
      if (except.includes(editor)) continue;
      this.painted.delete(editor);
      if (!vscode.window.visibleTextEditors.includes(editor)) continue;
      for (const type of this.types.values()) editor.setDecorations(type, []);
    }
  }
}

async function matchesIn(search: Search, range: vscode.Range, token: vscode.CancellationToken): Promise<Match[]> {
  const found: Match[] = [];
  for (let batch = 0; batch < MOST_BATCHES; batch++) {
    const { matches } = await search.list({ range, count: false, limit: BATCH, details: ['groups', 'edits'] }, token);
    found.push(...matches);
    const last = matches[BATCH - 1]?.range.end;
    if (!last) break;
    // One enormous line runs off the screen, and must not use up the share of the lines below it.
    const resume =
      matches[0]?.range.start.line === last.line
        ? new vscode.Position(last.line + 1, 0)
        : new vscode.Position(last.line, last.character);
    if (resume.isAfterOrEqual(range.end)) break;
    range = range.with(resume);
  }
  return found;
}
