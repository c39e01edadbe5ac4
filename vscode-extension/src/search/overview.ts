import * as vscode from 'vscode';
import { colour, toRange } from '../editors';
import { Refresher } from '../refresher';
import type { Subscriptions } from '../subscriptions';
import type { ActiveSearch } from './search';

/** About one mark for every two pixels of a tall window's scroll bar. */
const PARTS = 500;

/** Marks the active search's matches in the overview ruler, with a bounded number of decorations. */
export function showOverview(active: ActiveSearch, subscriptions: Subscriptions): void {
  const type = vscode.window.createTextEditorDecorationType({
    overviewRulerColor: colour('overviewRulerForeground'),
    overviewRulerLane: vscode.OverviewRulerLane.Center,
  });
  const mark = (ranges: vscode.Range[]): void => {
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(type, editor.document === active.search?.document ? ranges : []);
    }
  };
  const refresher = new Refresher(
    async token => {
      const result = await active.search?.list({ limit: 0, overview: PARTS }, token);
      mark((result?.overview ?? []).map(toRange));
    },
    () => {
      mark([]);
    },
  );

  subscriptions.push(
    type,
    refresher,
    active.onDidChange(what => {
      if (what === 'search') refresher.restart();
      if (what === 'text') refresher.request();
    }),
    vscode.window.onDidChangeVisibleTextEditors(() => {
      refresher.request();
    }),
  );
}
