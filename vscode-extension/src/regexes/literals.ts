import * as vscode from 'vscode';
import { fromRange, identify, isSynced, toRange } from '../editors';
import type { Anchoring, Pattern, Query } from '../protocol';
import type { Server } from '../server/server';

export interface Regex extends Pattern {
  /** Null if the pattern is only known when the program runs. */
  query: Query | null;
  anchoring?: Anchoring;
  /** The document and the offset of the literal, if it is one. */
  origin?: { uri: string; offset: number };
}

type Literal = Regex & { range: vscode.Range };

export function patternOf({ pattern, syntax, flags }: Pattern): Pattern {
  return { pattern, syntax, flags };
}

export async function literalAt(
  server: Server,
  document: vscode.TextDocument,
  range: vscode.Range,
): Promise<Literal | undefined> {
  const lines = new vscode.Range(range.start.line, 0, range.end.line + 1, 0);
  const { regexes } = await server.request('derivex/regexes', {
    ...identify(document),
    range: fromRange(document.validateRange(lines)),
  });
  const found = regexes.find(regex => toRange(regex.range).intersection(range));
  if (!found) return undefined;
  const origin = { uri: document.uri.toString(), offset: document.offsetAt(toRange(found.range).start) };
  return { ...patternOf(found), query: found.query, anchoring: found.anchoring, origin, range: toRange(found.range) };
}

/** The regex that the user means: a literal that is at the cursor or selected whole, or else the selected text. */
export async function chosenRegex(server: Server, editor: vscode.TextEditor): Promise<Regex | undefined> {
  const { document, selection } = editor;
  const literal = isSynced(document) ? await literalAt(server, document, selection) : undefined;
  if (selection.isEmpty) return literal;
  const pattern = document.getText(selection);
  if (literal && (selection.contains(literal.range) || isBodyOf(literal, pattern, document))) return literal;
  const syntax = literal?.syntax ?? 'regex';
  return { pattern, syntax, flags: '', query: { pattern, syntax } };
}

/** Whether `text` is all of the literal but its delimiters and flags. */
function isBodyOf(literal: Literal, text: string, document: vscode.TextDocument): boolean {
  return /^[\w@%#]*["'`/{]+[\w#}]*$/.test(document.getText(literal.range).replace(text, ''));
}
