// One VS Code serves every flow, because starting it takes longer than most of them.
import path from 'node:path';
import { after, before, describe, it } from 'node:test';
import { CACHE } from './support/launch.mjs';
import { Workbench } from './support/workbench.mjs';

const FLOWS = [
  'oracle',
  'view',
  'typos',
  'notebook',
  'released',
  'jumpList',
  'highlights',
  'replace',
  'workspace',
  'regexes',
  'explorer',
  'files',
  'server',
];
const flows = await Promise.all(FLOWS.map(async name => [name, (await import(`./flows/${name}.mjs`)).default]));
const wanted = new RegExp(process.argv[2] ?? '');

let vs;

async function openWindow() {
  await vs?.close?.();
  vs = new Workbench();
  await vs.start();
}

async function attempt(title, test, context) {
  try {
    await vs.reset();
    await test(vs);
  } catch (error) {
    const picture = path.join(CACHE, `failed-${title.replace(/\W+/g, '-')}.png`);
    await vs.page.screenshot({ path: picture }).then(
      () => context.diagnostic(`The window is in ${picture}`),
      () => {},
    );
    // A failed test may leave a dialog open.
    await vs
      .press('Escape')
      .then(() => vs.reset())
      .catch(openWindow);
    throw error;
  }
}

describe('VS Code', () => {
  before(openWindow);
  after(() => vs.close?.());

  for (const [flow, tests] of flows) {
    for (const [name, test] of Object.entries(tests)) {
      const title = `${flow}: ${name}`;
      if (wanted.test(title)) it(title, context => attempt(title, test, context));
    }
  }
});
