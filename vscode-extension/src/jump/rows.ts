/** The rows and buttons of the jump list. */
import * as vscode from 'vscode';
import type { Options } from '../find/options';
import type { Match } from '../protocol';
import { Refusal } from '../server/server';
import { counted, excerpt, messageOf, number, withoutIcons } from '../text';
import type { Action } from '../view/messages';

export interface Button extends vscode.QuickInputButton {
  action: Action;
}

export interface Row extends vscode.QuickPickItem {
  choose?: () => void;
}

/** A row that VS Code's own filter never hides. */
export function row(label: string, more: Partial<Row> = {}): Row {
  return { label, alwaysShow: true, ...more };
}

/** The matched text stands out as the label, because a row cannot highlight a part of itself. */
export function hitRow({ range, distance, line }: Match, choose: () => void): Row {
  const shown = excerpt(line ?? { text: '', start: 0, end: 0 }, 30);
  const found = Array.from(shown.text.slice(shown.start, shown.end));
  const isCut = found.length > 32 || range.end.line > range.start.line;
  const label = isCut ? `${found.slice(0, 32).join('')}…` : found.join('');
  const where = [distance > 0 && counted(distance, 'edit'), `line ${number(range.start.line + 1)}`];
  return row(withoutIcons(label.trim() ? label : label ? '(blank)' : '(empty)'), {
    description: withoutIcons(`${where.filter(Boolean).join(', ')}:  ${shown.text}`),
    choose,
  });
}

export function errorRow(error: unknown, pattern: string): Row {
  const span = error instanceof Refusal ? error.span : undefined;
  const part = (start: number, end?: number): string => Array.from(pattern).slice(Math.max(0, start), end).join('');
  const detail = span && `${part(span.start - 30, span.start)}»${part(span.start, span.end)}«${part(span.end)}`;
  return row(`$(error) ${withoutIcons(messageOf(error))}`, { detail: detail && withoutIcons(detail) });
}

/** How a key of the jump list is written. On macOS, Option with a letter types a character, so Control joins it. */
export function altKey(key: string): string {
  return process.platform === 'darwin' ? `⌃⌥${key}` : `Alt+${key}`;
}

/** `isInSelection` is undefined where there is no selection to keep to. */
export function buttons(options: Options, isInSelection: boolean | undefined): Button[] {
  const { distance } = options;
  const typos = `Typos Allowed: ${distance === 0 ? 'none' : typeof distance === 'string' ? 'by length' : String(distance)}`;
  return [
    toggle('case', 'Aa', options.matchCase, `Match Case (${altKey('C')})`),
    toggle(
      'wholeWord',
      '<tspan text-decoration="underline">ab</tspan>',
      options.wholeWord,
      `Match Whole Word (${altKey('W')})`,
    ),
    toggle(
      'regex',
      '.∗',
      options.syntax !== 'literal',
      `Use Regular Expression (${altKey('R')}; ${altKey('S')} for other syntaxes)`,
    ),
    toggle('accents', 'éè', options.ignoreAccents, `Loose Spelling (${altKey('A')})`),
    toggle(
      'distance',
      `≈${distance && typeof distance === 'number' ? String(distance) : ''}`,
      distance !== 0,
      `${typos} (${altKey('D')})`,
    ),
    ...(distance === 0 ? [] : [toggle('best', '★', options.bestOnly, `Best Only (${altKey('E')})`)]),
    ...(isInSelection === undefined
      ? []
      : [toggle('selection', '[≡]', isInSelection, `Find in Selection (${altKey('L')})`)]),
    { action: 'replace', tooltip: 'Replace (Tab)', iconPath: new vscode.ThemeIcon('replace') },
  ];
}

/** A button that shows whether it is on, which VS Code's own icons cannot. */
function toggle(action: Action, glyph: string, isOn: boolean, tooltip: string): Button {
  const draw = (ink: string): vscode.Uri => {
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg" width="18" height="18" viewBox="0 0 18 18">' +
      (isOn ? '<rect width="18" height="18" rx="3" fill="#0f6fc5"/>' : '') +
      `<text x="9" y="13" font-family="sans-serif" font-size="11" text-anchor="middle" fill="${isOn ? '#fff' : ink}">` +
      `${glyph}</text></svg>`;
    return vscode.Uri.parse(`data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`);
  };
  return {
    action,
    tooltip: `${tooltip}: ${isOn ? 'on' : 'off'}`,
    iconPath: { light: draw('#3b3b3b'), dark: draw('#cccccc') },
  };
}
