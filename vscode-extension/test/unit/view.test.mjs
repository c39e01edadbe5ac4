import assert from 'node:assert/strict';
import { it } from 'node:test';
import { load } from '../../scripts/load.mjs';
import { range } from './support.mjs';

const { Geometry, ROW_HEIGHT } = await load('webview/find/geometry.ts');
const { Queue } = await load('src/view/queue.ts');
const { advise } = await load('src/view/advice.ts');
const { DEFAULT_OPTIONS, switched, toQuery } = await load('src/find/options.ts');
const { moveRange, trackOffset } = await load('src/find/positions.ts');
const { wordAround } = await load('src/text.ts');

it('every row of a list can be scrolled to, however long it is', () => {
  for (const rowCount of [1, 9, 41_207, 30_000_000]) {
    const geometry = new Geometry(rowCount, 200);
    const { first, count } = geometry.rowsAt(geometry.offsetAt(geometry.scrollHeight - 200));
    assert.equal(first + count, rowCount);
    for (const row of [0, rowCount >> 1, rowCount - 1]) {
      const top = row * ROW_HEIGHT - geometry.reveal(row, 0);
      assert.ok(top >= 0 && top + ROW_HEIGHT <= 200, `row ${row} of ${rowCount}`);
    }
  }
});

it('a search gives way to the next, unless a key is waiting for its result', async () => {
  const log = [];
  const queue = new Queue(error => log.push(error.message));
  const search = name => queue.addSearch(token => void log.push(token.isCancellationRequested ? `(${name})` : name));
  queue.addSearch(() => new Promise(() => {}));
  search('a');
  search('ab');
  queue.add(() => Promise.reject(new Error('enter')));
  await search('abc');
  assert.deepEqual(log, ['(a)', 'ab', 'enter', 'abc']);
});

it('the advice is the first switch that would find more', async () => {
  const advice = async (query, isEmpty, gain) => {
    const results = { query, listing: { isEmpty }, gain: () => gain, spellings: () => [{ text: 'cat', count: 1200 }] };
    const notice = await advise(results, 'scaled');
    return notice && [notice.text, ...Object.keys(notice.offer.options)];
  };
  const regex = { pattern: 'a\\sb', syntax: 'regex', multiline: 'auto' };
  assert.deepEqual(await advice(regex, true, 1), ['1 match across lines.', 'acrossLines']);
  assert.deepEqual(await advice(regex, false, -1), undefined);
  assert.deepEqual(await advice({ pattern: 'cta', syntax: 'literal' }, true, 5), [
    'Nearest: “cat” (1,200).',
    'distance',
    'bestOnly',
  ]);
  assert.deepEqual(await advice({ pattern: 'cta', fuzzy: { best: true } }, false, 2), [
    '2 more with more typos.',
    'bestOnly',
  ]);
});

it("the defaults are the built-in's", () => {
  const query = (pattern, options) => toQuery(pattern, { ...DEFAULT_OPTIONS, ...options }, { wordSeparators: '.' });
  const { syntax, multiline, fuzzy, case: matchCase } = query('\\W');
  assert.deepEqual([syntax, multiline, fuzzy, matchCase], ['literal', 'auto', undefined, 'insensitive']);
  assert.deepEqual(
    ['\\W', '\\\\W'].map(pattern => query(pattern, { syntax: 'regex' }).multiline),
    [true, 'auto'],
  );
  assert.deepEqual(query('a', { wholeWord: true }).wordCharacters, [
    [0, 8],
    [11, 12],
    [14, 31],
    [33, 45],
    [47, 0x10ffff],
  ]);
});

it('the distance cycles, and a number shows all that it finds', () => {
  let options = DEFAULT_OPTIONS;
  const seen = Array.from({ length: 5 }, () => (options = { ...options, ...switched(options, 'distance', 'auto') }));
  assert.deepEqual(
    seen.map(({ distance, bestOnly }) => `${distance} ${bestOnly}`),
    ['auto true', '1 false', '2 false', '3 false', '0 false'],
  );
});

it('the word at the cursor touches it on either side', () => {
  assert.deepEqual(
    [0, 2, 3, 6, 7].map(index => wordAround('ab.c_é  x', index, '.')),
    ['ab', 'ab', 'c_é', 'c_é', ''],
  );
});

it('a range moves with edits, and takes in what replaces its ends', () => {
  const moved = (text, ...corners) => moveRange(range(1, 2, 1, 6), { range: range(...corners), text });
  assert.deepEqual(moved('a\nbc', 1, 0, 1, 1), range(2, 3, 2, 7));
  assert.deepEqual(moved('', 0, 4, 1, 0), range(0, 6, 0, 10));
  assert.deepEqual(moved('long', 1, 2, 1, 3), range(1, 2, 1, 9));
  assert.deepEqual(moved('long', 1, 5, 1, 6), range(1, 2, 1, 9));
  assert.deepEqual(moved('z', 1, 7, 1, 8), range(1, 2, 1, 6));
});

it('an offset keeps its place in a replacement that is long enough', () => {
  const edits = [
    { start: 0, end: 3, length: 1 },
    { start: 5, end: 7, length: 6 },
  ];
  assert.deepEqual(
    [0, 2, 4, 6, 7, 8].map(offset => trackOffset(offset, 'before', edits)),
    [0, 1, 2, 4, 5, 10],
  );
  assert.equal(trackOffset(7, 'after', edits), 9);
});
