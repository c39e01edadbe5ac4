// One VS Code serves every flow, because starting it takes longer than most of them.
import path from 'node:path';
import { after, before, describe, it } from 'node:test';
import { CACHE } from './support/launch.mjs';
import { Workbench } from './support/workbench.mjs';

const FLOWS = ['find', 'approximate', 'highlights', 'replace', 'workspace', 'regexes', 'explorer', 'files', 'server'];
const flows = await Promise.all(FLOWS.map(async name => [name, (await import(`./flows/${name}.mjs`)).default]));
const wanted = new RegExp(process.argv[2] ?? '');

describe('VS Code', () => {
  const vs = new Workbench();
  before(() => vs.start());
  after(() => vs.close?.());

  for (const [flow, tests] of flows) {
    for (const [name, test] of Object.entries(tests)) {
      if (!wanted.test(`${flow}: ${name}`)) continue;
      it(`${flow}: ${name}`, async context => {
        await vs.reset();
        try {
          await test(vs);
        } catch (error) {
          const picture = path.join(CACHE, `failed-${flow}-${name.replace(/\W+/g, '-')}.png`);
          await vs.page.screenshot({ path: picture });
          context.diagnostic(`The window is in ${picture}\n${await vs.notifications()}`);
          throw error;
        }
      });
    }
  }
});
