/** What the view's page and the extension say to each other. */
import type { Options, Switch } from '../find/options';
import type { Span, Spelling } from '../protocol';

export type ScopeKind = 'selection' | 'file' | 'notebook' | 'openEditors' | 'folder' | 'workspace';

/** Whether a scope follows the built-in Search, and not the built-in Find. */
export function isAcrossFiles(scope: ScopeKind): boolean {
  return scope === 'openEditors' || scope === 'folder' || scope === 'workspace';
}

export type FieldName = 'pattern' | 'replacement' | 'include' | 'exclude';
export type Fields = Record<FieldName, string>;

/** Typed text, or any other key, named like `ctrl+shift+enter`. On macOS `ctrl` is Cmd. */
export type Key = { text: string } | { name: string };

/** The ways into the view. `replaceField` is Ctrl+H in the Find field, which keeps the pattern. */
export type Entry = 'find' | 'replace' | 'replaceField' | 'selection' | 'findInFiles' | 'replaceInFiles';

/** What a key or a button asks for. Each is also an argument of the command `derivex.boxAction`. */
export type Action =
  | Switch
  | 'next'
  | 'previous'
  | 'nextPage'
  | 'previousPage'
  | 'nextOfSelection'
  | 'previousOfSelection'
  | 'nextResult'
  | 'previousResult'
  | 'older'
  | 'newer'
  | 'selection'
  | 'selectAll'
  | 'replace'
  | 'replaceAll'
  | 'searchAgain'
  | 'cancel'
  | 'focusEditor'
  | 'close';

export type RowAction = 'preview' | 'open' | 'dismiss' | 'replace' | 'fold' | 'unfold';

/** What the extension does in the order in which the user asked for it. */
export type Request =
  | { type: 'edit'; field: FieldName; value: string }
  | { type: 'enter'; entry: Entry }
  | { type: 'act'; action: Action }
  /** Puts a cursor on every match, and unlike the action `selectAll`, leaves the focus in the view. */
  | { type: 'selectAllHere' }
  /** Switches set with the mouse. As in the built-in Find, these move the selection and the keys do not. */
  | { type: 'set'; options: Partial<Options> }
  | { type: 'click'; action: Switch }
  | { type: 'scope'; scope: ScopeKind }
  | { type: 'replacing'; isShown: boolean }
  | { type: 'spelling'; text: string; isTicked: boolean }
  | { type: 'row'; id?: string; action: RowAction }
  | { type: 'move'; index: number };

export type FromPage =
  | (Request & { serial: number })
  | { type: 'ready' }
  /** The page holds back keys until a `resume` with this number. */
  | { type: 'wait'; wait: number }
  | { type: 'focus'; hasFocus: boolean }
  | { type: 'keyForEditor'; key: Key }
  | { type: 'rows'; first: number; count: number };

/** The field that an opening starts in, and who brings the focus to the page. If both did, keys would change places. */
export interface Focusing {
  field: FieldName;
  by: 'page' | 'workbench';
}

export type ToPage =
  | { type: 'status'; status: Status }
  | { type: 'rows'; revision: number; first: number; rows: Row[] }
  /** `done` is the serial of the last request that came before these values. */
  | { type: 'fields'; done: number; fields: Fields; isReplacing: boolean; focus?: Focusing }
  /** `keys` were typed before the page had the focus. */
  | { type: 'resume'; wait: number; keys: Key[] }
  | { type: 'stay' }
  | { type: 'history'; action: 'older' | 'newer' };

/** A line under the fields, with a way to act on it. */
export interface Notice {
  text: string;
  isError?: boolean;
  /** The part of the pattern at fault. */
  span?: Span;
  offer?: { label: string; options: Partial<Options> };
}

/** What the list holds. */
export interface Listing {
  /** "3 of 41,207". */
  count: string;
  isEmpty: boolean;
  /** The count and the current match, for screen readers. */
  spoken: string;
  rowCount: number;
  currentRow?: number;
  /** Changes whenever the rows do. */
  revision: number;
  isSearching?: boolean;
  notice?: Notice;
}

export interface Status extends Listing {
  /** The serial of the last request that is done. */
  done: number;
  options: Options;
  scope: ScopeKind;
  scopes: { kind: ScopeKind; label: string }[];
  spellings: (Spelling & { isTicked: boolean })[];
  histories: { pattern: string[]; replacement: string[] };
}

export interface MatchRow {
  kind: 'match';
  id: string;
  /** From 1. */
  line: number;
  before: string;
  text: string;
  after: string;
  distance: number;
  newText?: string;
}

export interface FileRow {
  kind: 'file';
  id: string;
  name: string;
  folder: string;
  count: number;
  isFolded: boolean;
}

/** The heading of the files that were not searched is a file row, and each of them is a note. */
export interface NoteRow {
  kind: 'note';
  id: string;
  name: string;
  reason: string;
}

export type Row = MatchRow | FileRow | NoteRow;
