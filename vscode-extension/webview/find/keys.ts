/** What each key does in the view. It follows the built-in Find, or in a scope of several files, the built-in Search. */
import { EDITING_KEYS } from '../../src/view/editingKeys';
import {
  type Action,
  type Entry,
  type FieldName,
  isAcrossFiles,
  type Key,
  type RowAction,
  type ScopeKind,
} from '../../src/view/messages';

export type Focus = FieldName | 'list' | 'other';
export type Move = 'up' | 'down' | 'pageup' | 'pagedown' | 'home' | 'end';

export type Command =
  | { act: Action }
  | { selectAllHere: true }
  | { enter: Entry }
  | { row: RowAction }
  | { move: Move }
  | { history: 'older' | 'newer' }
  | { focus: 'next' | 'previous' | 'pattern' | 'list' }
  | { insert: string };

type Keymap = Record<string, Command | undefined>;

const SWITCHES: Record<string, Action> = {
  c: 'case',
  w: 'wholeWord',
  r: 'regex',
  p: 'preserveCase',
  l: 'selection',
  t: 'typos',
  d: 'distance',
  m: 'metric',
  e: 'best',
  a: 'accents',
  b: 'spacing',
  n: 'acrossLines',
  s: 'syntax',
};

const EVERYWHERE: Keymap = {
  ...Object.fromEntries(Object.entries(SWITCHES).map(([letter, act]) => [`alt+${letter}`, { act }])),
  f3: { act: 'next' },
  'shift+f3': { act: 'previous' },
  'ctrl+f3': { act: 'nextOfSelection' },
  'ctrl+shift+f3': { act: 'previousOfSelection' },
  f4: { act: 'nextResult' },
  'shift+f4': { act: 'previousResult' },
  'alt+enter': { act: 'selectAll' },
  'ctrl+shift+l': { act: 'selectAll' },
  'ctrl+alt+enter': { act: 'replaceAll' },
  'ctrl+shift+1': { act: 'replace' },
  'ctrl+f': { enter: 'find' },
  'ctrl+h': { enter: 'replace' },
  'ctrl+shift+f': { enter: 'findInFiles' },
  'ctrl+shift+h': { enter: 'replaceInFiles' },
  escape: { act: 'close' },
  'shift+escape': { act: 'close' },
};

const IN_A_FIELD: Keymap = {
  'ctrl+enter': { insert: '\n' },
  'shift+enter': { insert: '\n' },
  up: { history: 'older' },
  down: { history: 'newer' },
  'alt+up': { history: 'older' },
  'alt+down': { history: 'newer' },
  pageup: { act: 'previousPage' },
  pagedown: { act: 'nextPage' },
};

const IN_THE_LIST: Keymap = {
  ...Object.fromEntries((['up', 'down', 'pageup', 'pagedown', 'home', 'end'] as const).map(move => [move, { move }])),
  enter: { row: 'open' },
  delete: { row: 'dismiss' },
  deleteline: { row: 'dismiss' },
  left: { row: 'fold' },
  right: { row: 'unfold' },
  'ctrl+up': { focus: 'pattern' },
};

const IN_A_FIND_FIELD: Keymap = {
  'ctrl+down': { act: 'focusEditor' },
  'ctrl+shift+l': { selectAllHere: true },
};

const IN_FIND: Partial<Record<Focus, Keymap>> = {
  pattern: {
    ...IN_A_FIND_FIELD,
    enter: { act: 'next' },
    'shift+enter': { act: 'previous' },
    'ctrl+h': { enter: 'replaceField' },
  },
  replacement: { ...IN_A_FIND_FIELD, enter: { act: 'replace' } },
};

const IN_A_SEARCH_FIELD: Keymap = {
  enter: { act: 'searchAgain' },
  escape: { act: 'cancel' },
  'ctrl+down': { focus: 'next' },
  'ctrl+up': { focus: 'previous' },
};

/** The keys of macOS that differ by more than Cmd for Ctrl. There Option with a letter types, so Cmd or Control joins it. */
const ON_MACOS: Record<string, string> = {
  ...Object.fromEntries(
    Object.keys(SWITCHES).flatMap(letter =>
      ['ctrl', 'control'].map(with_ => [`${with_}+alt+${letter}`, `alt+${letter}`]),
    ),
  ),
  'ctrl+alt+f': 'ctrl+h',
  'ctrl+h': 'hide',
  'ctrl+g': 'f3',
  'ctrl+shift+g': 'shift+f3',
  'ctrl+enter': 'ctrl+alt+enter',
  'control+enter': 'ctrl+enter',
  'alt+left': 'ctrl+left',
  'alt+right': 'ctrl+right',
  'shift+alt+left': 'ctrl+shift+left',
  'shift+alt+right': 'ctrl+shift+right',
  'ctrl+left': 'home',
  'ctrl+right': 'end',
  'ctrl+shift+left': 'shift+home',
  'ctrl+shift+right': 'shift+end',
  'alt+backspace': 'ctrl+backspace',
  'alt+delete': 'ctrl+delete',
  'ctrl+backspace': 'deleteline',
};

export function commandFor(name: string, focus: Focus, scope: ScopeKind): Command | undefined {
  const isField = focus !== 'list' && focus !== 'other';
  const ofScope = !isAcrossFiles(scope)
    ? IN_FIND[focus]
    : isField
      ? IN_A_SEARCH_FIELD
      : { escape: { focus: 'pattern' } as const };
  const ofFocus = isField ? IN_A_FIELD : focus === 'list' ? IN_THE_LIST : undefined;
  return [ofScope, ofFocus, EVERYWHERE].map((keymap?: Keymap) => keymap?.[name]).find(Boolean);
}

type KeyEvent = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

/** Nothing for a modifier on its own, or a key that only an input method can make sense of. */
export function keyOf(event: KeyEvent, platform: 'mac' | 'other'): Key | undefined {
  const { key, code, ctrlKey, metaKey, altKey, shiftKey } = event;
  const isMac = platform === 'mac';
  if (['Control', 'Meta', 'Alt', 'AltGraph', 'Shift', 'CapsLock', 'Dead', 'Process'].includes(key)) return undefined;
  const isCharacter = Array.from(key).length === 1;
  // Windows reports AltGr as Ctrl and Alt.
  const isAltGr = !isMac && ctrlKey && altKey && !/^[a-z0-9]$/i.test(key);
  if (isCharacter && (isAltGr || (!ctrlKey && !metaKey && (!altKey || isMac)))) return { text: key };
  // On a layout without Latin letters, and for a shifted digit, the key is known by its place.
  const place = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  const base = isCharacter && !/^[a-z]$/i.test(key) ? (place ?? key) : key.replace(/^Arrow/, '');
  const modifiers = [
    (isMac ? metaKey : ctrlKey) && 'ctrl',
    (isMac ? ctrlKey : metaKey) && 'control',
    shiftKey && 'shift',
    altKey && 'alt',
  ];
  const name = [...modifiers, base.toLowerCase()].filter(Boolean).join('+');
  return { name: isMac ? (ON_MACOS[name] ?? name) : name };
}

/** Whether the key moves the caret or the focus, or edits in a text field, and so is none of the workbench's business. */
export function isEditingKey(name: string): boolean {
  return EDITING_KEYS.has(name) || /^(shift\+)?(tab|enter)$/.test(name);
}

/**
 * Every key other than text that does something in a field: the `key` that is pressed, and the `name` that `keyOf` gives
 * it. Key bindings are made from these, so that none is lost if it comes before the focus does.
 */
export function namedKeys(platform: 'mac' | 'other'): { key: string; name: string }[] {
  const keymaps = [EVERYWHERE, IN_A_FIELD, IN_A_SEARCH_FIELD, ...Object.values(IN_FIND)];
  const names = new Set([...keymaps.flatMap(Object.keys), ...EDITING_KEYS.keys(), 'tab', 'shift+tab', 'ctrl+v']);
  const keys = [...names].filter(name => name !== 'deleteline');
  if (platform === 'other') return keys.map(key => ({ key, name: key }));
  return [...new Set([...keys, ...Object.keys(ON_MACOS)])]
    .map(key => ({ key, name: ON_MACOS[key] ?? key }))
    .filter(({ key, name }) => names.has(name) && !/^alt\+.$/.test(key));
}

/** How a tooltip writes the key of `action`. */
export function labelOf(action: Action, platform: 'mac' | 'other'): string | undefined {
  const letter = Object.keys(SWITCHES).find(one => SWITCHES[one] === action);
  return letter && `${platform === 'mac' ? '⌥⌘' : 'Alt+'}${letter.toUpperCase()}`;
}
