// Takes the pictures in docs/images, from the package that scripts/test.sh last made.
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { KEYS, Workbench } from '../test/support/workbench.mjs';

const LOG = `Log of the Skerry Point lighthouse

Monday. Fog until noon. The lighthose lamp was lit at five.
Tuesday. Two trawlers passed the ligthhouse, close in.
Wednesday. Painted the lighthouse door, and then the cat.
Thursday. A letter came, addressed to "The Lihgthouse Keeper".
Friday. Gale. The light-house shook all night but stood.
Saturday. Counted the steps of the lighthouse again: 114.
Sunday. The inspector spells it "lighthowze". Said nothing.
`;
const DELIVERIES = `Deliveries to Skerry Point

03/14/2025  lamp oil, 40 litres
04/02/2025  tea, biscuits, one fog horn
04/27/2025  white paint, 6 tins
05/19/2025  more white paint
`;
const CODE = 'import re\n\nVERSION = re.compile(r"v\\d+(\\.\\d+)*")\n';

const images = path.resolve(import.meta.dirname, '../../docs/images');
const vs = new Workbench();

async function shoot(name, height) {
  await sleep(4000);
  const { width } = vs.page.viewportSize();
  await vs.page.screenshot({ path: path.join(images, `vscode-${name}.png`), clip: { x: 0, y: 0, width, height } });
  await vs.reset();
}

async function scene(theme, name, text) {
  await vs.configure('workbench.colorTheme', `Default ${theme} Modern`);
  await vs.configure('workbench.activityBar.location', 'hidden');
  await vs.configure('breadcrumbs.enabled', false);
  await vs.open(name, text);
}

await vs.start({ width: 900, height: 720 });
try {
  await scene('Dark', 'log.txt', `${'\n'.repeat(10)}${LOG}`);
  await vs.find('lighthouse', KEYS.approximate);
  await vs.press('ArrowDown', 'ArrowDown', 'ArrowDown');
  await shoot('find', 440);

  await scene('Light', 'deliveries.txt', `\n\n\n\n${DELIVERIES}`);
  await vs.find('(\\d\\d)/(\\d\\d)/(\\d{4})', KEYS.replace);
  await vs.press('Enter');
  await vs.boxIsOpen(/^Replace with/);
  await vs.type('$3-$1-$2');
  await shoot('replace', 280);

  await scene('Dark', 'version.py', CODE);
  await vs.select(2, 25);
  await vs.press('Control+k', 'Control+i');
  const edge = vs.page.locator('.monaco-resizable-hover .monaco-sash.orthogonal-edge-south');
  await edge.hover();
  await vs.page.mouse.down();
  await vs.page.mouse.move(500, 600, { steps: 5 });
  await vs.page.mouse.up();
  await shoot('hover', 540);

  await scene('Light', 'pattern.regex', '(a|b)*abb');
  await vs.command('Derivex: Open Regex Explorer');
  await vs.explorer.locator('#sample:focus').pressSequentially('babb');
  await vs.press('ArrowUp');
  await vs.explorer.locator('#other').fill('[ab]*bb');
  await vs.execute('workbench.action.closeEditorsInOtherGroups');
  await shoot('explorer', 660);
} finally {
  await vs.close();
}
