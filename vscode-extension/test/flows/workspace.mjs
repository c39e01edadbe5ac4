import assert from 'node:assert/strict';
import fs from 'node:fs';
import { until } from '../support/until.mjs';

const findInFiles = (vs, pattern, ...switches) =>
  vs.view.find(pattern, { command: 'derivex.findInWorkspace', switches });
const read =
  (vs, ...names) =>
  () =>
    names.map(name => fs.readFileSync(vs.path(name), 'utf8'));
const activeFile = vs => () => vs.inHost(({ window }) => window.activeTextEditor?.document.uri.path.split('/').at(-1));

async function startReplacing(vs, pattern, replacement) {
  await vs.view.find(pattern, { command: 'derivex.replaceInWorkspace' });
  await vs.press('Tab');
  await vs.type(replacement);
}

async function confirm(vs, question) {
  await vs.page.locator('.monaco-dialog-box', { hasText: question }).getByRole('button', { name: 'Replace' }).click();
}

/** The files that the built-in Search finds, with the count of each. */
async function builtInFinds(vs, options) {
  const defaults = {
    isRegex: false,
    isCaseSensitive: false,
    matchWholeWord: false,
    filesToInclude: '',
    filesToExclude: '',
  };
  await vs.execute('search.action.clearSearchResults');
  await vs.execute('workbench.action.findInFiles', { ...defaults, ...options, triggerSearch: true });
  const summary = vs.page.locator('.search-view .messages', { hasText: /results? in.*Open in editor/ });
  const total = Number(/in (\d+) file/.exec(await summary.textContent())[1]);
  const files = vs.page.locator('.search-view .filematch');
  await until(() => files.count(), total);
  const found = await files.evaluateAll(all =>
    all.map(file => ['.label-name', '.monaco-count-badge'].map(part => file.querySelector(part).textContent).join(' ')),
  );
  return found.sort();
}

async function derivexFinds(vs, { query, filesToInclude = '', filesToExclude = '', ...switches }) {
  await vs.view.reset({ include: filesToInclude, exclude: filesToExclude });
  await vs.view.frame.locator('#pattern').fill(query);
  await vs.press(
    ...Object.keys(switches).map(name => `Alt+${{ isRegex: 'r', isCaseSensitive: 'c', matchWholeWord: 'w' }[name]}`),
  );
  await vs.view.shows({ pattern: query });
  await vs.press('Alt+Enter');
  await until(activeFile(vs), /^Untitled/);
  const listing = await vs.text();
  await vs.view.shows({});
  await vs.execute('workbench.action.revertAndCloseActiveEditor');
  // No line of these files has two matches.
  const files = listing
    .split('\n\n')
    .filter(Boolean)
    .map(file => file.trim().split('\n'));
  return files.map(([name, ...lines]) => `${name.split('/').at(-1).slice(0, -1)} ${lines.length}`).sort();
}

export default {
  async 'the same query finds the same files as the built-in Search'(vs) {
    const names =
      'a.ts a.js b.js src/c.ts src/deep/d.md lib/src/e.ts node_modules/f.js out/g.ts lib/out/h.ts .hidden/i.txt ignored/j.txt k.log';
    names
      .split(' ')
      .forEach((name, index) => vs.write(name, ['walrus\n', 'a Walrus\nwalruses\n', 'wal rus\nwalrus(\n'][index % 3]));
    vs.write('.ignore', 'ignored/\n');
    vs.write('latin.txt', Buffer.from('wälrus\n', 'latin1'));
    fs.symlinkSync(vs.path('src/deep/d.md'), vs.path('link.md'));
    const scene = vs.path('').split('/').at(-1);
    await vs.configure('search.collapseResults', 'alwaysCollapse');
    await vs.configure('search.exclude', { [`${scene}/out`]: true, '**/*.js': { when: '$(basename).ts' } });
    await vs.configure('files.exclude', { '**/*.log': true });
    await vs.configure('files.encoding', 'iso88591');
    const compare = async query =>
      assert.deepEqual([query, await derivexFinds(vs, query)], [query, await builtInFinds(vs, query)]);
    for (const query of [
      { query: 'walrus' },
      { query: 'wälrus' },
      { query: 'walrus', isCaseSensitive: true, matchWholeWord: true },
      { query: '^wal\\s*rus$', isRegex: true, filesToInclude: 'src, *.{js,txt}' },
      { query: 'rus', filesToInclude: `./${scene}/src/`, filesToExclude: '.md' },
    ])
      await compare(query);
    await vs.configure('search.followSymlinks', false);
    await vs.configure('search.useIgnoreFiles', false);
    await compare({ query: 'walrus', filesToExclude: '**/lib/**' });
    await vs.execute('search.action.clearSearchResults');
    await vs.execute('workbench.action.closeSidebar');
  },

  async 'results come while typing, preview on the arrows, follow edits and can be dismissed'(vs) {
    await vs.configure('derivex.useFindKeys', true);
    vs.write('b.txt', 'nothing\n  the 😀 walrus\nwalrus\n');
    await vs.open('a.txt', '\n');
    await vs.type('unsaved walrus');
    await vs.press('Control+Shift+f');
    await vs.type('walrus');
    await vs.view.shows({ count: '3 matches in 2 files', scope: 'workspace' });
    await vs.press(
      'Control+ArrowDown',
      'Control+ArrowDown',
      'Control+ArrowDown',
      'ArrowDown',
      'ArrowDown',
      'ArrowDown',
    );
    await vs.view.shows({ current: '2: the 😀 [walrus]', focus: 'list' });
    await until(vs.selections, [[1, 9, 1, 15]]);
    await vs.paints('currentMatchBackground', ['walrus']);
    await vs.press('Delete', 'Enter');
    await vs.editorHasFocus();
    await until(vs.selections, [[2, 0, 2, 6]]);
    await vs.press('Control+Home');
    await vs.type('walrus\n');
    await until(async () => (await vs.view.read()).rows.slice(3), ['1: [walrus]', '4: [walrus]']);
    await vs.press('F4');
    await until(vs.selections, [[3, 0, 3, 6]]);
    await vs.press('F4');
    await until(activeFile(vs), 'a.txt');
  },

  async 'a replacement is previewed, leaves out what was dismissed, and is one undo step'(vs) {
    vs.write('a.txt', 'otter\r\notter otter\r\n');
    vs.write('b.txt', 'an Otter\n');
    await startReplacing(vs, 'otter', 'seal');
    await vs.press('Alt+p');
    await vs.view.shows({ count: '4 matches in 2 files' });
    await vs.view.frame.getByRole('option', { name: /replaced with seal, line 1: otter/ }).click();
    await vs.press('Delete', 'Control+Alt+Enter');
    await confirm(vs, 'Replace 3 matches in 2 files with “seal”?');
    await until(read(vs, 'a.txt', 'b.txt'), ['otter\r\nseal seal\r\n', 'an Seal\n']);
    await vs.view.shows({ notice: 'Replaced 3 matches in 2 files.' });
    await vs.execute('workbench.action.focusActiveEditorGroup');
    await vs.press('Control+z');

    await until(vs.text, 'otter\r\notter otter\r\n');
    // A file that is not on screen gets its tab, and so can be saved, only a moment later.
    const saved = () => vs.execute('workbench.action.files.saveAll').then(read(vs, 'a.txt', 'b.txt'));
    await until(saved, ['otter\r\notter otter\r\n', 'an Otter\n']);
  },

  async 'a file that has changed since the search is left alone'(vs) {
    vs.write('a.txt', 'otter\n');
    vs.write('b.txt', 'otter\n');
    await vs.open('c.txt', 'otter\n');
    await startReplacing(vs, 'otter', 'seal');
    await vs.press('Control+Alt+Enter');
    await vs.page.locator('.monaco-dialog-box').waitFor();
    vs.write('b.txt', 'otter\nand more\n');
    await vs.inHost(vscode => vscode.window.activeTextEditor.edit(edit => edit.insert(new vscode.Position(1, 0), '!')));
    await confirm(vs, 'Replace 3 matches in 3 files');
    await vs.view.shows({ notice: /^Replaced 1 match in 1 file\. .*changed since the search: b\.txt, c\.txt\.$/ });
    assert.deepEqual([...read(vs, 'a.txt', 'b.txt')(), await vs.text()], ['seal\n', 'otter\nand more\n', 'otter\n!']);
  },

  async 'a folder from the Explorer, and the open editors'(vs) {
    vs.write('inside/a.txt', 'heron\n');
    vs.write('b.txt', 'heron heron\n');
    await vs.open('c.txt', 'heron heron heron\n');
    await vs.inHost(
      (vscode, folder) => vscode.commands.executeCommand('derivex.findInFolder', vscode.Uri.file(folder)),
      vs.path('inside'),
    );
    await vs.type('heron');
    await vs.view.shows({ scope: 'folder', count: '1 match in 1 file' });
    await vs.view.choose('Scope', 'Open editors');
    await vs.view.shows({ count: '3 matches in 1 file' });
  },

  async 'the results outlive a search in one file'(vs) {
    await vs.open('a.txt', 'heron egret\n');
    await findInFiles(vs, 'heron');
    await vs.view.shows({ count: '1 match in 1 file' });
    await vs.press('Control+f');
    await vs.type('egret');
    await vs.view.shows({ count: '1 of 1', scope: 'file' });
    await vs.press('F4');
    await vs.editorHasFocus();
    await until(vs.selections, [[0, 0, 0, 5]]);
    await vs.view.open('derivex.findInWorkspace');
    await vs.view.shows({ pattern: 'heron', count: '1 of 1 in 1 file' });
  },

  async 'with typos, the best of all files come alone'(vs) {
    vs.write('a.txt', 'a narwahl\n');
    vs.write('b.txt', 'a narwhal\n');
    await vs.view.find('narwhal', { command: 'derivex.findInWorkspaceApproximately' });
    await vs.view.shows({ count: '1 match in 1 file', spellings: ['✓ narwhal 1', '✗ narwahl 1'] });
    await vs.press('Alt+e');
    await until(
      async () => (await vs.view.read()).rows.filter(row => row.includes('[')),
      ['1: a [narwhal]', '1: a [narwahl]'],
    );
  },

  async 'a bad pattern shows its error, and a cut-off says so'(vs) {
    vs.write('a.txt', 'otter\n'.repeat(9));
    await vs.configure('derivex.workspace.maxResults', 4);
    await findInFiles(vs, '(otter', 'Alt+r');
    await vs.view.shows({ notice: /Search for plain text/ });
    await vs.type(')');
    await vs.view.shows({ count: '4 matches in 1 file', notice: /^Stopped at 4 matches/ });
  },

  async 'a search can be cancelled, repeated and cleared'(vs) {
    vs.write('a.txt', 'heron\n');
    await vs.view.open('derivex.findInWorkspace');
    await vs.withServerPaused(async () => {
      await vs.type('heron');
      await vs.press('Escape');
      await vs.view.shows({ notice: 'The search was cancelled.' });
    });
    await vs.execute('derivex.repeatWorkspaceSearch');
    await vs.view.shows({ count: '1 match in 1 file' });
    await vs.execute('derivex.clearWorkspaceSearch');
    await vs.view.shows({ pattern: '', rows: [] });
  },
};
