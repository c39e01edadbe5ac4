// The same keys, pressed first in the built-in Find and then in Derivex, must leave the same text and selections.
import assert from 'node:assert/strict';
import { HABITS, HASTY, randomCases } from '../support/habits.mjs';

/** With an even seed the focus is slow to come. */
const SEED = Number(process.env.DERIVEX_SEED ?? 1);
const SEQUENCES = Number(process.env.DERIVEX_SEQUENCES ?? 12);

/** Keys that the extension acts on while the editor has the focus, or that give the focus back to it. */
const WAITS_FOR_EXTENSION = /Escape|F3|Alt\+Enter|Control\+ArrowDown/;

/** Puts `text` in the editor, with the cursor at `‸` or a selection at each `«…»`. */
async function stage(vs, text) {
  await vs.inHost(async ({ window, commands, Range, Selection, EndOfLine }, marked) => {
    const editor = window.activeTextEditor;
    const { document } = editor;
    await editor.edit(edit => {
      edit.setEndOfLine(marked.includes('\r') ? EndOfLine.CRLF : EndOfLine.LF);
      edit.replace(new Range(0, 0, document.lineCount, 0), marked.replace(/[‸«»]/g, ''));
    });
    const marks = [...marked.matchAll(/[‸«»]/g)].map(({ index }, earlier) => document.positionAt(index - earlier));
    const starts = marks.filter((_, index) => index % 2 === 0);
    editor.selections = starts.map((start, index) => new Selection(start, marks[2 * index + 1] ?? start));
    await commands.executeCommand('workbench.action.focusActiveEditorGroup');
  }, text);
}

const builtIn = {
  async reset(vs) {
    const off = { isRegex: false, matchWholeWord: false, isCaseSensitive: false, preserveCase: false };
    await vs.execute('editor.actions.findWithArgs', { ...off, searchString: '§', replaceString: '' });
    await vs.execute('closeFindWidget');
  },
  afterKey() {},
};

const derivex = {
  async reset(vs) {
    await vs.view.reset({ pattern: '§' }, 'derivex.replace');
    await vs.execute('derivex.boxAction', 'close');
    await vs.execute('workbench.action.closePanel');
  },
  // In the view nothing is waited for, so this also shows that haste loses no key and changes no result.
  async afterKey(vs, key) {
    if (WAITS_FOR_EXTENSION.test(key) || (await vs.focusIsIn('.monaco-editor'))) {
      await vs.view.settled();
    }
  },
};

async function outcomes(vs, finder, cases) {
  await vs.configure('derivex.useFindKeys', finder === derivex);
  const all = [];
  for (const { text, keys } of cases) {
    await finder.reset(vs);
    await stage(vs, text);
    await vs.editorHasFocus();
    for (const key of keys) {
      await (key.startsWith("'") ? vs.type(key.slice(1)) : vs.press(key));
      await finder.afterKey(vs, key);
    }
    await vs.view.settled();
    all.push({ text: await vs.text(), selections: await vs.selections() });
  }
  await vs.execute('closeFindWidget');
  return all;
}

async function compare(vs, cases, { settings = {}, isFocusSlow = false } = {}) {
  await vs.open('a.txt', '');
  for (const [name, value] of Object.entries(settings)) await vs.configure(name, value);
  const wanted = await outcomes(vs, builtIn, cases);
  const inDerivex = () => outcomes(vs, derivex, cases);
  const got = await (isFocusSlow ? vs.withSlowFocus(inDerivex) : inDerivex());
  const differing = cases
    .map((one, index) => ({ ...one, builtIn: JSON.stringify(wanted[index]), derivex: JSON.stringify(got[index]) }))
    .filter(one => one.builtIn !== one.derivex);
  assert.equal(differing.length, 0, differing.map(one => JSON.stringify(one)).join('\n'));
}

export default {
  ...Object.fromEntries(HABITS.map(({ name, cases, settings }) => [name, vs => compare(vs, cases, { settings })])),
  'keys that come before the focus does': vs => compare(vs, HASTY, { isFocusSlow: true }),
  'seeded random sequences': vs => compare(vs, randomCases(SEED, SEQUENCES), { isFocusSlow: SEED % 2 === 0 }),
};
