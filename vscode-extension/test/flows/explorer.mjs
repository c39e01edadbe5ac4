import assert from 'node:assert/strict';
import fs from 'node:fs';
import { until } from '../support/until.mjs';

const text = (vs, selector) => async () => (await vs.explorer.locator(selector).allTextContents()).join('|');
const count = (vs, selector) => () => vs.explorer.locator(selector).count();

async function explore(vs, pattern) {
  await vs.open('a.txt', pattern);
  await vs.press('Shift+End');
  await vs.command('Derivex: Open Regex Explorer');
  await until(() => vs.explorer.locator('#pattern').inputValue(), pattern);
  await until(count(vs, '#sample:focus'), 1);
}

export default {
  async 'a sample is stepped through from the keyboard'(vs) {
    await explore(vs, 'ab*c');
    await until(count(vs, '#railroad .part'), 3);
    assert.equal(await vs.explorer.locator('#stepper').isVisible(), false);
    await vs.type('abc');
    await until(text(vs, '#tape mark, #verdict'), 'abc|✓ accepted');
    const last = await vs.explorer.locator('.state.active').getAttribute('data-state');
    await vs.press('ArrowUp', 'ArrowUp');
    await until(text(vs, '#tape mark, #marks mark, #derivative'), 'a|b|c|b*c');
    assert.notEqual(await vs.explorer.locator('.state.active').getAttribute('data-state'), last);
    await vs.type('x');
    await until(text(vs, '#verdict'), 'not a match as a whole; a search finds “abc”');
    await until(count(vs, '.state.active'), 0);
  },

  async 'a sample of several lines shows each match, its groups and the replacement'(vs) {
    await explore(vs, '(?<key>\\w+)=(\\d)?(?=;)');
    await vs.explorer.locator('#sample').fill('😀 a=1;\nb=; c=2');
    await until(text(vs, '#count, #backdrop mark'), '2 matches|a=1|b=');
    await until(text(vs, '#matches th, #matches td'), '|Match|key|Group 2|1|a=1|a|1|2|b=|b|took no part');
    await vs.explorer.locator('#replacement').fill('$2${key}');
    await until(text(vs, '#replaced'), '😀 1a;\nb; c=2');
    await until(text(vs, '#line'), 'line 2');
    assert.doesNotMatch(await text(vs, '#picture')(), /derivative/);
  },

  async 'the edited pattern goes back to its literal, wherever that has moved'(vs) {
    await vs.open('a.js', 'const a = new RegExp("x+");\n');
    await vs.select(0, 23);
    await vs.command('Derivex: Open Regex Explorer');
    await until(text(vs, '#write-back:disabled'), 'Write back to a.js');
    const source = () => vs.inHost(({ window }) => window.visibleTextEditors[0].document.getText());
    await vs.inHost(({ window, Position }) =>
      window.visibleTextEditors[0].edit(edit => edit.insert(new Position(0, 0), '// x\n')),
    );
    await vs.explorer.locator('#pattern').fill('x+\\d"');
    await vs.explorer.locator('#write-back:enabled').press('Enter');
    await until(source, '// x\nconst a = new RegExp("x+\\\\d\\"");\n');
    await vs.inHost(({ window, Position }) =>
      window.visibleTextEditors[0].edit(edit => edit.insert(new Position(1, 22), 'y')),
    );
    await vs.explorer.locator('#pattern').fill('z');
    await vs.explorer.locator('#write-back:enabled').press('Enter');
    await until(text(vs, '#refusal'), /^Nothing was changed: the regex has changed/);
  },

  async 'constructions switch, patterns compare, and the picture is saved'(vs) {
    await explore(vs, '(a|b)*abb');
    await until(count(vs, '.state'), 4);
    await vs.explorer.locator('#method').selectOption('glushkov');
    await until(count(vs, '.state'), 6);
    await vs.explorer.locator('#other').pressSequentially('[ab]*bb');
    await until(text(vs, '#comparison dt, #comparison dd'), 'Only the second|bb|Both|abb');
    await vs.explorer.locator('#save').press('Enter');
    await until(async () => (await vs.box()).value, /glushkov\.svg$/);
    await until(async () => (await vs.box()).rows[0], '..');
    await vs.page.locator('.quick-input-widget').getByRole('button', { name: 'OK', exact: true }).click();
    await until(() => fs.readFileSync(`${vs.folder}/glushkov.svg`, 'utf8').match(/data-state=/g).length, 6);
  },

  async 'markup stays text, an error shows in place, and no other script runs'(vs) {
    await explore(vs, '<img src=x>&"');
    await vs.type('<img');
    await until(text(vs, '#tape mark'), '<img');
    assert.equal(await count(vs, 'img')(), 0);
    await vs.explorer.locator('#pattern').fill('a(b');
    await until(text(vs, '#pattern-error mark'), /^\(/);
    const refused = await vs.explorer.locator('body').evaluate(
      body =>
        new Promise(resolve => {
          document.addEventListener('securitypolicyviolation', event => resolve(event.effectiveDirective));
          body.append(Object.assign(document.createElement('script'), { textContent: 'document.title = "ran"' }));
          if (document.title === 'ran') resolve('nothing');
        }),
    );
    assert.match(refused, /^script-src/);
  },
};
