import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

/** How long anything may take. It only bounds a failure; a passing test never waits it out. */
export const PATIENCE = Number(process.env.DERIVEX_PATIENCE ?? 60) * 1000;
export const START_PATIENCE = Math.max(PATIENCE, 300_000);

/** Waits until `read()` gives `expected`, or a text that the regex `expected` matches. */
export async function until(read, expected, patience = PATIENCE) {
  const deadline = Date.now() + patience;
  for (let pause = 10; ; pause = Math.min(pause * 1.5, 200)) {
    try {
      const actual = await read();
      if (expected instanceof RegExp) assert.match(String(actual), expected);
      else assert.deepEqual(actual, expected);
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(pause);
  }
}
