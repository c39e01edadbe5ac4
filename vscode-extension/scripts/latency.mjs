// Times a key in the Find field until its count is on screen, in a 20 MB log, for the built-in Find and for Derivex
// in the same window. It uses the package that scripts/test.sh last made, which should hold a release build.
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../test/support/until.mjs';
import { Workbench } from '../test/support/workbench.mjs';

const ROUNDS = 3;
/** The pause after each key, in which whatever else it started can finish. */
const PAUSE_MS = 400;
const CASES = [
  { name: 'common text', pattern: 'status=200' },
  { name: 'rare text', pattern: 'timeout after 31' },
  { name: 'regex', pattern: 'user=4\\d+7 .*503', keys: ['Alt+r'] },
];

function log(bytes) {
  let state = 1;
  const below = limit => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % limit;
  const lines = [];
  for (let size = 0; size < bytes; size += lines.at(-1).length) {
    const time = new Date(1.7e12 + lines.length * 37).toISOString();
    const outcome = below(500) === 0 ? `ERROR timeout after ${below(9000)} ms` : `INFO took ${below(300)} ms`;
    const status = [200, 200, 200, 304, 404, 503][below(6)];
    lines.push(`${time} GET /items/${below(1e6)} user=${below(1e5)} status=${status} ${outcome}\n`);
  }
  return lines.join('');
}

/** Runs in the page. For each key it notes the time until `count` is written, and until the frame after that. */
function watch(count) {
  const page = count.ownerDocument.defaultView;
  let pressed;
  page.times = [];
  if (page.isWatched) return;
  page.isWatched = true;
  page.addEventListener('keydown', event => (pressed = event.key.length === 1 ? event.timeStamp : pressed), true);
  const note = () => {
    if (pressed === undefined) return;
    const [start, written] = [pressed, performance.now()];
    pressed = undefined;
    requestAnimationFrame(() => setTimeout(() => page.times.push([written - start, performance.now() - start])));
  };
  new MutationObserver(note).observe(count, { subtree: true, childList: true, characterData: true });
  // The view leaves a count that has not changed as it is, and only says that it is done.
  const { body } = page.document;
  new MutationObserver(() => body.dataset.busy === 'false' && note()).observe(body, { attributeFilter: ['data-busy'] });
}

async function measure(vs, finder, { pattern, keys = [] }) {
  await vs.press('Control+Home');
  if (finder === 'Derivex') await vs.view.open();
  else await vs.press('Control+f');
  await vs.press(...keys, 'Backspace');
  await sleep(3 * PAUSE_MS);
  const count = finder === 'Derivex' ? vs.view.frame.locator('#count') : vs.page.locator('.find-widget .matchesCount');
  await count.evaluate(watch);
  for (const character of pattern) {
    await vs.type(character);
    await sleep(PAUSE_MS);
  }
  const times = await count.evaluate(() => window.times);
  await vs.press(...keys, 'Escape');
  await until(() => vs.focusIsIn('.monaco-editor'), true);
  return times;
}

const vs = new Workbench();
await vs.start();
try {
  await vs.open('big.log', log(20e6));
  await sleep(5000);
  const rows = {};
  for (const one of CASES) {
    const times = { 'built-in': [], Derivex: [] };
    for (let round = 0; round < ROUNDS; round++) {
      // No round may find its counts in the server's indexes.
      await vs.execute('derivex.restartServer');
      await until(vs.status, 'Derivex');
      await sleep(3000);
      for (const finder of Object.keys(times)) times[finder].push(...(await measure(vs, finder, one)));
    }
    for (const [finder, all] of Object.entries(times)) {
      const at = (part, share) =>
        Math.round(all.map(pair => pair[part]).sort((a, b) => a - b)[Math.floor(share * (all.length - 1))]);
      rows[`${one.name}, ${finder}`] = {
        keys: all.length,
        'median to the count': at(0, 0.5),
        'median to the frame': at(1, 0.5),
        '90% to the frame': at(1, 0.9),
      };
    }
  }
  console.table(rows);
} finally {
  await vs.close();
}
