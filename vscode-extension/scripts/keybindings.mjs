// The key bindings that lead into the find and replace view. They are many and regular, so package.mjs adds them to
// those of package.json.
//
// No key typed after Ctrl+F may reach the file, and the extension host may be busy. So these bindings take the focus
// from the editor with commands that run in the window, and only then call the extension. Until the view's page has
// the focus, the keys that it acts on are bound to a command that keeps them for it. src/view/page.ts has the other half.

import { load } from './load.mjs';

const { namedKeys } = await load('webview/find/keys.ts');

const TAKES_FIND_KEYS = 'config.derivex.useFindKeys && !derivex.serverStopped';
const TAKES_EDITOR_KEYS = `${TAKES_FIND_KEYS} && resourcePath not in derivex.hugeFiles`;

/** An editor of a file or a notebook. The left side of a diff stops being the active editor once it loses the focus. */
const IN_EDITOR = [
  'resourceScheme =~ /^(file|untitled|git|vscode-(notebook-cell|userdata|vfs|remote))$/',
  '!panelFocus && !sideBarFocus && !auxiliaryBarFocus',
  '!inReferenceSearchEditor && !isInDiffLeftEditor && !inlineChatFocused',
  '(editorTextFocus || notebookEditorFocused && !inputFocus)',
].join(' && ');

const WAYS_IN = [
  { entry: 'replace', key: 'ctrl+alt+h', when: IN_EDITOR },
  { entry: 'findInFiles', key: 'ctrl+shift+alt+f' },
  { entry: 'find', key: 'ctrl+f', mac: 'cmd+f', when: `${TAKES_EDITOR_KEYS} && ${IN_EDITOR}` },
  {
    entry: 'replace',
    key: 'ctrl+h',
    mac: 'cmd+alt+f',
    when: `${TAKES_EDITOR_KEYS} && !editorReadonly && ${IN_EDITOR}`,
  },
  { entry: 'findInFiles', key: 'ctrl+shift+f', mac: 'cmd+shift+f', when: `${TAKES_FIND_KEYS} && !terminalFocus` },
  { entry: 'replaceInFiles', key: 'ctrl+shift+h', mac: 'cmd+shift+h', when: `${TAKES_FIND_KEYS} && !terminalFocus` },
];

/** What the panel shows, for Escape to put back. Of the bindings whose conditions hold, the last wins. */
const PANELS = [
  [undefined, undefined],
  ['terminal', 'activePanel == terminal'],
  ['output', 'activePanel == workbench.panel.output'],
  ['problems', 'activePanel == workbench.panel.markers'],
  ['debugConsole', 'activePanel == workbench.panel.repl'],
  ['hidden', '!panelVisible'],
];

/** A page that is still loading would swallow keys. So the focus waits in the status bar, where they reach the bindings. */
const WAYS_TO_FOCUS = [
  [undefined, ['derivex.results.focus']],
  [
    '!derivex.viewLoaded && config.workbench.statusBar.visible && !inZenMode',
    [{ command: 'derivex.results.focus', args: { preserveFocus: true } }, 'workbench.action.focusStatusBar'],
  ],
];

function openingBindings({ entry, when, ...keys }) {
  const panels = entry.endsWith('InFiles') ? PANELS.slice(0, 1) : PANELS;
  return panels.flatMap(([formerPanel, ofPanel]) =>
    WAYS_TO_FOCUS.map(([ofPage, focus]) => ({
      ...keys,
      when: [when, ofPanel, ofPage].filter(Boolean).join(' && ') || undefined,
      command: 'runCommands',
      args: {
        commands: [
          ...focus,
          // `setContext` itself runs in the extension host.
          { command: '_setContext', args: ['derivex.typingAhead', true] },
          { command: 'derivex.viewKey', args: { opening: { entry, formerPanel } } },
        ],
      },
    })),
  );
}

/** Each key of a US keyboard, and what it types with Shift. */
const UNSHIFTED = "abcdefghijklmnopqrstuvwxyz1234567890`-=[]\\;',./";
const SHIFTED = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ!@#$%^&*()~_+{}|:"<>?';

const TYPED_AHEAD = [
  ...[...UNSHIFTED].flatMap((key, index) => [
    { key, typed: { text: key } },
    { key: `shift+${key}`, typed: { text: SHIFTED[index] } },
  ]),
  { key: 'space', typed: { text: ' ' } },
  ...namedKeys('other').map(({ key, name }) => ({ key, typed: { name }, platform: '!isMac' })),
  ...namedKeys('mac').map(({ key, name }) => ({
    key: key.replace('ctrl', 'cmd').replace('control', 'ctrl'),
    typed: { name },
    platform: 'isMac',
  })),
];

export const keybindings = [
  ...WAYS_IN.flatMap(openingBindings),
  ...TYPED_AHEAD.map(({ key, typed, platform }) => ({
    key,
    when: [platform, 'derivex.typingAhead && !inputFocus && !listFocus'].filter(Boolean).join(' && '),
    command: 'derivex.viewKey',
    args: { typed },
  })),
];
