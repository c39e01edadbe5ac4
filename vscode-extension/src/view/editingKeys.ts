/** The keys that move the caret or edit. One that was held back is played to a field of the view, or to the editor. */

export interface Editing {
  /** The arguments of the DOM's `Selection.modify`. */
  motion?: [alter: 'move' | 'extend', way: string, unit: string];
  /** The DOM's editing command. With a motion too, that is made first unless text is selected. */
  inField?: 'delete' | 'selectAll' | 'undo' | 'redo';
  /** VS Code's command. */
  inEditor: string;
}

type Row = [key: string, way: string, unit: string, inEditor: string];

const MOTIONS: Row[] = [
  ['left', 'left', 'character', 'cursorLeft'],
  ['right', 'right', 'character', 'cursorRight'],
  ['up', 'backward', 'line', 'cursorUp'],
  ['down', 'forward', 'line', 'cursorDown'],
  ['home', 'backward', 'lineboundary', 'cursorHome'],
  ['end', 'forward', 'lineboundary', 'cursorEnd'],
  ['ctrl+left', 'left', 'word', 'cursorWordLeft'],
  ['ctrl+right', 'right', 'word', 'cursorWordEndRight'],
  ['ctrl+home', 'backward', 'documentboundary', 'cursorTop'],
  ['ctrl+end', 'forward', 'documentboundary', 'cursorBottom'],
];

const DELETIONS: Row[] = [
  ['backspace', 'backward', 'character', 'deleteLeft'],
  ['shift+backspace', 'backward', 'character', 'deleteLeft'],
  ['delete', 'forward', 'character', 'deleteRight'],
  ['ctrl+backspace', 'backward', 'word', 'deleteWordLeft'],
  ['ctrl+delete', 'forward', 'word', 'deleteWordRight'],
];

export const EDITING_KEYS = new Map<string, Editing>([
  ...MOTIONS.flatMap(([key, way, unit, inEditor]): [string, Editing][] => [
    [key, { motion: ['move', way, unit], inEditor }],
    [key.replace(/\w+$/, 'shift+$&'), { motion: ['extend', way, unit], inEditor: `${inEditor}Select` }],
  ]),
  ...DELETIONS.map(([key, way, unit, inEditor]): [string, Editing] => [
    key,
    { motion: ['extend', way, unit], inField: 'delete', inEditor },
  ]),
  // Cmd+Backspace, which only macOS has.
  ['deleteline', { motion: ['extend', 'backward', 'lineboundary'], inField: 'delete', inEditor: 'deleteAllLeft' }],
  ['ctrl+a', { inField: 'selectAll', inEditor: 'editor.action.selectAll' }],
  ['ctrl+z', { inField: 'undo', inEditor: 'undo' }],
  ['ctrl+y', { inField: 'redo', inEditor: 'redo' }],
  ['ctrl+shift+z', { inField: 'redo', inEditor: 'redo' }],
]);
