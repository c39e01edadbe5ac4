import assert from 'node:assert/strict';
import { it } from 'node:test';
import { load } from '../../scripts/load.mjs';
import { range } from './support.mjs';

const { FileTree } = await load('src/files/fileTree.ts');
const { excludingSiblings, settingGlobs, typedGlobs } = await load('src/files/globs.ts');

function file(path, ...lines) {
  const [name, ...folders] = path.split('/').reverse();
  const folder = folders.reverse().join('/');
  const matches = lines.map(line => ({
    range: range(line, 0, line, 1),
    distance: 0,
    line: { text: 'x', start: 0, end: 1 },
  }));
  return { uri: path, name, folder, order: `${folder}\0${name}`, matches };
}

function treeOf(...files) {
  const tree = new FileTree();
  for (const one of files) tree.set(one);
  return tree;
}

const listed = (tree, first = 0, count = 100) => tree.rows(first, count).map(row => row.name ?? row.line);

it("a folder's own files come first, and numbers are sorted by value", () => {
  assert.deepEqual(listed(treeOf(file('a/b', 0), file('z10', 0), file('z9', 0))), ['z9', 1, 'z10', 1, 'b', 1]);
});

it('a folded file keeps its matches in the count', () => {
  const tree = treeOf(file('a', 0, 1), file('b', 2));
  tree.fold('a', 'fold');
  assert.deepEqual([listed(tree), tree.total, tree.allMatches().length], [['a', 'b', 3], 3, 3]);
});

it('a dismissed match stays dismissed when lines are put in above it and the file is searched again', () => {
  const tree = treeOf(file('a', 1, 2));
  tree.dismiss(tree.at(1));
  tree.follow('a', [{ range: range(0, 0, 0, 0), text: 'x\n' }]);
  tree.clear();
  tree.set(file('a', 0, 2, 3));
  assert.deepEqual([listed(tree), tree.totalWithDismissed], [['a', 1, 4], 3]);
});

it('a file with a dismissed match goes once its changes cannot be followed', () => {
  const tree = treeOf(file('a', 1, 2), file('b', 0));
  tree.dismiss(tree.at(1));
  for (const uri of ['a', 'b']) tree.loseTrack(uri);
  assert.deepEqual(listed(tree), ['b', 1]);
});

it('the files that were not searched come last, folded', () => {
  const tree = treeOf(file('a', 0));
  tree.skipped = ['p', 'q'].map(uri => ({ uri, reason: 'no permission' }));
  assert.deepEqual([listed(tree), tree.rowCount], [['a', 1, '2 files not searched'], 3]);
  tree.fold(tree.rows(2, 1)[0].id, 'unfold');
  assert.deepEqual(
    [listed(tree, 1, 3), listed(tree, 4, 9), tree.rowCount],
    [[1, '2 files not searched', 'p'], ['q'], 5],
  );
});

it('globs are read as the built-in Search reads them', () => {
  assert.deepEqual(typedGlobs(' *.{js,ts}, .md,./src/ ,, a\\b, [,]'), ['*.{js,ts}', '*.md', './src', 'a/b', '[,]']);
  const setting = { out: true, '**/.git/': true, '**/keep': false, '**/*.js': { when: '$(basename).ts' } };
  assert.deepEqual(settingGlobs(setting), ['./out', './**/.git']);
  assert.deepEqual([excludingSiblings('a.b.js', setting), excludingSiblings('a.ts', setting)], [['a.b.ts'], []]);
});
