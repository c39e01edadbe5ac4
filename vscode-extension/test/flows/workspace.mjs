import { until } from '../support/until.mjs';
import { KEYS } from '../support/workbench.mjs';

const message = vs => () => vs.page.locator('.panel .tree-explorer-viewlet-tree-view .message').textContent();
const rows = vs => () =>
  vs.page
    .locator('.panel .monaco-list-row')
    .evaluateAll(rows =>
      rows.sort((a, b) => a.dataset.index - b.dataset.index).map(row => row.querySelector('.label-name').textContent),
    );

export default {
  async 'ignore files are honoured, unsaved text is seen, and a result opens'(vs) {
    vs.write('.ignore', 'built/\n');
    vs.write('built/c.txt', 'a walrus\n');
    vs.write('deep/b.txt', 'nothing\n  the 😀 walrus\n');
    await vs.open('a.txt', '\n');
    await vs.type('unsaved walrus');
    await until(vs.text, 'unsaved walrus\n');
    await vs.find('walrus', KEYS.workspace);
    await vs.press('Enter');
    await until(message(vs), /^2 matches for “walrus” in 2 files \(\d+ files searched\)/);
    await until(rows(vs), ['a.txt', 'unsaved walrus', 'b.txt', 'the 😀 walrus']);
    await vs.clickUntil(vs.page.locator('.panel .monaco-list-row', { hasText: '😀' }), vs.selections, [[1, 9, 1, 15]]);
    await vs.paints('currentMatchBackground', ['walrus']);
  },

  async 'approximately, best first'(vs) {
    vs.write('a.txt', 'a narwahl\n');
    vs.write('b.txt', 'a narwhal\n');
    await vs.command('Derivex: Find in Workspace Approximately');
    await vs.boxIsOpen(/^Find in every/);
    await vs.retype('narwhal');
    await vs.press('Enter');
    await until(rows(vs), ['b.txt', 'a narwhal', 'a.txt', 'a narwahl']);
  },

  async 'a bad pattern shows its error, and a cut-off says so'(vs) {
    vs.write('a.txt', 'otter\n'.repeat(9));
    await vs.configure('derivex.workspace.maxResults', 4);
    await vs.find('(otter', KEYS.workspace);
    await vs.press('Enter');
    await until(async () => (await vs.box()).rows[0], /»\(/);
    await vs.retype('otter');
    await vs.press('Enter');
    await until(message(vs), /^4 matches .* \(stopped at 4/);
  },

  async 'a search can be cancelled'(vs) {
    vs.write('a.txt', 'heron\n');
    const cancel = vs.page.getByRole('button', { name: 'Cancel Workspace Search' });
    await vs.find('heron', KEYS.workspace);
    await vs.boxShows({ rows: ['Search for “heron” | (Enter)'] });
    await vs.withServerPaused(async () => {
      await vs.press('Enter');
      await until(message(vs), 'Searching…');
      await vs.clickUntil(cancel, message(vs), /\(cancelled\)/);
    });
    await vs.command('Derivex: Repeat Workspace Search');
    await until(rows(vs), ['a.txt', 'heron']);
  },
};
