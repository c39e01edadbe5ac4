import assert from 'node:assert/strict';
import { it } from 'node:test';
import { keybindings } from '../../scripts/keybindings.mjs';
import { load } from '../../scripts/load.mjs';

const { commandFor, keyOf } = await load('webview/find/keys.ts');
const { KeyGate } = await load('webview/find/keyGate.ts');
const { HistoryWalk } = await load('webview/find/history.ts');

const event = (key, code, ...held) => ({ key, code, ...Object.fromEntries(held.map(name => [`${name}Key`, true])) });

it('a key is text or has a name, on each platform and layout', () => {
  for (const [platform, pressed, wanted] of [
    ['other', event('A', 'KeyA', 'shift'), { text: 'A' }],
    ['other', event('😀', ''), { text: '😀' }],
    ['other', event('@', 'KeyQ', 'ctrl', 'alt'), { text: '@' }],
    ['other', event('Enter', 'Enter', 'ctrl', 'alt'), { name: 'ctrl+alt+enter' }],
    ['other', event('с', 'KeyC', 'alt'), { name: 'alt+c' }],
    ['other', event('f', 'KeyY', 'ctrl'), { name: 'ctrl+f' }],
    ['other', event('!', 'Digit1', 'ctrl', 'shift'), { name: 'ctrl+shift+1' }],
    ['other', event('Dead', 'Quote'), undefined],
    ['mac', event('ç', 'KeyC', 'alt'), { text: 'ç' }],
    ['mac', event('ç', 'KeyC', 'alt', 'meta'), { name: 'alt+c' }],
    ['mac', event('ƒ', 'KeyF', 'alt', 'meta'), { name: 'ctrl+h' }],
    ['mac', event('g', 'KeyG', 'meta'), { name: 'f3' }],
    ['mac', event('Enter', 'Enter', 'ctrl'), { name: 'ctrl+enter' }],
    ['mac', event('ArrowLeft', 'ArrowLeft', 'alt', 'shift'), { name: 'ctrl+shift+left' }],
    ['mac', event('ArrowLeft', 'ArrowLeft', 'meta'), { name: 'home' }],
  ])
    assert.deepEqual(keyOf(pressed, platform), wanted, JSON.stringify(pressed));
});

it('Enter and Escape follow Find in a file, and Search across files, where Enter never replaces', () => {
  for (const [name, focus, scope, wanted] of [
    ['enter', 'pattern', 'file', { act: 'next' }],
    ['enter', 'replacement', 'notebook', { act: 'replace' }],
    ['enter', 'replacement', 'workspace', { act: 'searchAgain' }],
    ['shift+enter', 'pattern', 'selection', { act: 'previous' }],
    ['shift+enter', 'pattern', 'folder', { insert: '\n' }],
    ['enter', 'other', 'file', undefined],
    ['escape', 'list', 'file', { act: 'close' }],
    ['escape', 'list', 'workspace', { focus: 'pattern' }],
    ['escape', 'include', 'workspace', { act: 'cancel' }],
  ])
    assert.deepEqual(commandFor(name, focus, scope), wanted, `${name} in ${focus} of ${scope}`);
});

it('a key that is typed ahead has the name that the page would give it, on each platform', () => {
  const typedAhead = (key, platform) =>
    keybindings
      .filter(one => one.key === key && one.args.typed && one.when.startsWith(platform))
      .map(one => one.args.typed.name);
  for (const [key, platform, wanted] of [
    ['ctrl+down', '!isMac', ['ctrl+down']],
    ['ctrl+shift+1', '!isMac', ['ctrl+shift+1']],
    ['ctrl+shift+left', '!isMac', ['ctrl+shift+left']],
    ['alt+n', '!isMac', ['alt+n']],
    ['alt+left', '!isMac', []],
    ['deleteline', '!isMac', []],
    ['cmd+alt+n', 'isMac', ['alt+n']],
    ['alt+n', 'isMac', []],
    ['cmd+h', 'isMac', []],
    ['cmd+alt+f', 'isMac', ['ctrl+h']],
    ['ctrl+enter', 'isMac', ['ctrl+enter']],
    ['alt+left', 'isMac', ['ctrl+left']],
    ['cmd+backspace', 'isMac', ['deleteline']],
    ['cmd+v', 'isMac', ['ctrl+v']],
  ])
    assert.deepEqual(typedAhead(key, platform), wanted, `${key} where ${platform}`);
});

it('a key that opens the view moves the focus before it needs the extension host', () => {
  const openings = keybindings.filter(({ command }) => command === 'runCommands');
  assert.ok(openings.some(({ key }) => key === 'ctrl+f'));
  for (const { args } of openings) {
    const names = args.commands.map(command => command.command ?? command);
    assert.deepEqual([names[0], names.indexOf('derivex.viewKey')], ['derivex.results.focus', names.length - 1]);
  }
});

function gateWithLog() {
  const log = [];
  const gate = new KeyGate(
    message => message.key && log.push(`editor ${message.key.text}`),
    key => {
      log.push(key.text ?? key.name);
      if (key.name === 'escape') gate.leave();
      if (key.name === 'ctrl+f') gate.wait();
    },
  );
  return { gate, log };
}

it('keys that were typed ahead come before those that the page held, and only the last wait ends the holding', () => {
  const { gate, log } = gateWithLog();
  gate.wait();
  gate.press({ text: 'c' });
  gate.wait();
  gate.resume(1, [{ text: 'a' }]);
  assert.deepEqual([log, gate.heldText], [[], 'c']);
  gate.resume(2, [{ text: 'b' }]);
  gate.press({ text: 'd' });
  assert.deepEqual(log, ['a', 'b', 'c', 'd']);
});

it('keys after Escape are for the editor, until Ctrl+F comes', () => {
  const { gate, log } = gateWithLog();
  gate.wait();
  gate.resume(1, [{ name: 'escape' }, { text: 'x' }, { name: 'ctrl+f' }, { text: 'y' }]);
  gate.stay();
  assert.deepEqual(log, ['escape', 'editor x', 'ctrl+f']);
  gate.resume(2, []);
  assert.equal(log.at(-1), 'y');
});

it('a walk through the history keeps its order while the history changes, and ends in an empty field', () => {
  const walk = new HistoryWalk();
  let value = 'new';
  const seen = ['older', 'older', 'older', 'newer', 'newer', 'newer', 'newer'].map(way => {
    return (value = walk.step(way, value, [...new Set([value, 'two', 'one'])].filter(Boolean)) ?? value);
  });
  assert.deepEqual(seen, ['two', 'one', 'one', 'two', 'new', '', '']);
});
