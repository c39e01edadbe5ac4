// What the first release offered, and what it stored.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { load } from '../../scripts/load.mjs';
import { manifest } from './support.mjs';

const { Memory } = await load('src/find/memory.ts');

const NAMES = `find findApproximately findInSelection replace nextMatch previousMatch selectAllMatches clearSearch
  findInWorkspace findInWorkspaceApproximately repeatWorkspaceSearch cancelWorkspaceSearch clearWorkspaceSearch
  explainSelection searchWithRegex explore restartServer showLog
  useFindKeys find.smartCase find.distance find.rows workspace.maxResults colourRegexes hover.pictures
  diagnostics.enabled diagnostics.disabledRules diagnostics.ruleSeverities serverPath
  matchBackground matchBorder approximateMatchBackground currentMatchBackground currentMatchBorder emptyMatchBorder
  wrongLetterForeground oddGroupBorder evenGroupBorder overviewRulerForeground replacementBackground groupForeground
  classForeground quantifierForeground anchorForeground escapeForeground commentForeground results`;

function storage(values) {
  return { get: (key, otherwise) => values[key] ?? otherwise, update: (key, value) => (values[key] = value) };
}

it('every released command, setting, colour and view is still offered', () => {
  const { commands, configuration, colors, views } = manifest.contributes;
  const offered = [...commands, ...colors, ...views.derivex]
    .map(one => one.command ?? one.id)
    .concat(Object.keys(configuration.properties));
  assert.deepEqual(
    NAMES.split(/\s+/).filter(name => !offered.includes(`derivex.${name}`)),
    [],
  );
});

it('the stored history and switches open whole, and are added to in the same form', () => {
  const options = {
    syntax: 'regex',
    matchCase: true,
    wholeWord: false,
    ignoreAccents: true,
    distance: 0,
    metric: 'hamming',
  };
  const stored = { history: ['b\\d', 'a'], options };
  const memory = new Memory(storage(stored), () => true);
  assert.deepEqual(memory.options, { ...memory.options, ...options });
  memory.remember('history', 'a');
  memory.rememberOptions({ wholeWord: true, distance: 2 });
  assert.deepEqual(stored.history, ['a', 'b\\d']);
  assert.deepEqual(stored.options, { ...stored.options, ...options, wholeWord: true });
});

it('with editor.find.history at "never", the stored history is neither read nor written', () => {
  const stored = { history: ['old'] };
  const memory = new Memory(storage(stored), () => false);
  memory.remember('history', 'new');
  assert.deepEqual([memory.histories.history, stored.history], [['new'], ['old']]);
});
