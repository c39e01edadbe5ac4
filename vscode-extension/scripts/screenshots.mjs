// Takes the pictures in docs/images, from the package that scripts/test.sh last made.
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Workbench } from '../test/support/workbench.mjs';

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
const KEEPER = `from lamp import lighthouse

LIGHTHOUSE_STEPS = 114


def climb():
    for step in range(LIGHTHOUSE_STEPS):
        lighthouse.wave(step)
`;
const CODE = 'import re\n\nVERSION = re.compile(r"v\\d+(\\.\\d+)*")\n';

/** With an argument, only the pictures whose names match it are written. */
const wanted = new RegExp(process.argv[2] ?? '');
const images = path.resolve(import.meta.dirname, '../../docs/images');
const vs = new Workbench();

async function shoot(name, height) {
  await sleep(4000);
  const { width } = vs.page.viewportSize();
  if (wanted.test(name))
    await vs.page.screenshot({ path: path.join(images, `vscode-${name}.png`), clip: { x: 0, y: 0, width, height } });
  await vs.reset();
}

async function scene(theme, name, text) {
  await vs.configure('workbench.colorTheme', `Default ${theme} Modern`);
  await vs.configure('workbench.activityBar.location', 'hidden');
  await vs.configure('breadcrumbs.enabled', false);
  await vs.open(name, text);
}

async function dragPanelEdge(top) {
  const { x, y, width } = await vs.page.locator('.part.panel').boundingBox();
  await vs.page.mouse.move(x + width / 2, y);
  await vs.page.mouse.down();
  await vs.page.mouse.move(x + width / 2, top, { steps: 3 });
  await vs.page.mouse.up();
}

await vs.start({ width: 900, height: 720 });
try {
  await vs.page.setViewportSize({ width: 900, height: 560 });
  await scene('Dark', 'log.txt', LOG);
  await vs.view.find('lighthouse', { switches: ['Alt+t', 'Alt+e'] });
  await vs.press('Enter', 'Enter');
  await dragPanelEdge(255);
  await shoot('find', 560);

  await vs.page.setViewportSize({ width: 900, height: 460 });
  await scene('Light', 'deliveries.txt', DELIVERIES);
  await vs.view.find('(\\d\\d)/(\\d\\d)/(\\d{4})', { command: 'derivex.replace', switches: ['Alt+r'] });
  await vs.press('Tab');
  await vs.type('$3-$1-$2');
  await dragPanelEdge(235);
  await shoot('replace', 460);

  vs.write('notes/log.txt', LOG);
  vs.write('lamp.py', 'from coast import Lighthouse\n\nlighthouse = Lighthouse("Skerry Point")\n');
  await scene('Dark', 'keeper.py', KEEPER);
  await vs.execute('workbench.action.positionPanelLeft');
  await vs.view.find('lighthouse', { command: 'derivex.replaceInWorkspace', switches: ['Alt+p'] });
  await vs.press('Tab');
  await vs.type('beacon');
  await vs.press('F3', 'F3');
  await shoot('workspace', 460);
  await vs.execute('workbench.action.positionPanelBottom');
  await vs.execute('workbench.action.closePanel');
  await vs.page.setViewportSize({ width: 900, height: 720 });

  await scene('Dark', 'version.py', CODE);
  await vs.select(2, 25);
  await vs.press('Control+k', 'Control+i');
  await shoot('hover', 380);

  await vs.page.setViewportSize({ width: 900, height: 1000 });
  await scene('Light', 'pattern.regex', '(?<month>\\d\\d)/(?<day>\\d\\d)');
  await vs.command('Derivex: Open Regex Explorer');
  await vs.explorer.locator('#sample:focus').fill('03/14 lamp oil, 04/02 tea\n04/27');
  await vs.press('Alt+ArrowUp', 'Alt+ArrowUp');
  await vs.explorer.locator('#replacement').fill('${day}.${month}.');
  await vs.execute('workbench.action.closeEditorsInOtherGroups');
  await shoot('explorer', 975);
} finally {
  await vs.close();
}
