/** The page of the find and replace view. It owns the fields and the keys, and asks the extension for the rest. */
import {
  type FieldName,
  type FromPage,
  isAcrossFiles,
  type Key,
  type Request,
  type Status,
  type ToPage,
} from '../../src/view/messages';
import { byId } from '../dom';
import { Controls, PLATFORM } from './controls';
import { FIELD_NAMES, TextFields } from './fields';
import { HistoryWalk } from './history';
import { KeyGate } from './keyGate';
import { type Command, commandFor, type Focus, isEditingKey, keyOf } from './keys';
import { List } from './list';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

/** A screen reader is told the count once it has stood this long, and not at every key. */
const SPEAKING_DELAY_MS = 300;

/** How long the workbench may take to focus the page, before the page does so itself. */
const FOCUS_PATIENCE_MS = 1000;

const extension = acquireVsCodeApi();
const send = (message: FromPage): void => {
  extension.postMessage(message);
};

let status: Status | undefined;
let isReplacing = false;
let serial = 0;
/** The field to start in, once the focus comes. */
let dueField: FieldName | undefined;
/** The same field from then until the held keys are played. */
let startField: FieldName | undefined;
let impatience: number | undefined;
let isPointerDown = false;
let speaking: number | undefined;

const gate = new KeyGate(send, play);
const controls = new Controls(request);
const list = new List(send, request);
const fields = new TextFields((field, value) => request({ type: 'edit', field, value }));
const walks = { pattern: new HistoryWalk(), replacement: new HistoryWalk() };

function request(wanted: Request): number {
  send({ ...wanted, serial: ++serial });
  const isLeaving =
    (wanted.type === 'act' && ['close', 'selectAll', 'focusEditor'].includes(wanted.action)) ||
    (wanted.type === 'row' && wanted.action === 'open');
  if (isLeaving) gate.leave();
  if (wanted.type === 'enter') gate.wait();
  if (wanted.type === 'replacing') {
    isReplacing = wanted.isShown;
    draw();
  }
  showProgress();
  return serial;
}

function focused(): Focus {
  return fields.focused ?? (document.activeElement === list.element ? 'list' : 'other');
}

/** What the key would do now. Up and Down walk the history only from the first and the last line of a field. */
function commandOf(name: string): Command | undefined {
  const field = fields.focused;
  const command = commandFor(name, focused(), status?.scope ?? 'file');
  const movesCaret = command && 'history' in command && field && !fields.isAtEdge(field, command.history);
  return movesCaret && !name.startsWith('alt') ? undefined : command;
}

/** Does what `key` does, whether it was just typed or has been held back. */
function play(key: Key): void {
  const field = fields.focused;
  const command = 'text' in key ? { insert: key.text } : commandOf(key.name);
  if (command) run(command);
  else if ('name' in key && /^(shift\+)?tab$/.test(key.name)) tab(key.name === 'tab' ? 'forward' : 'backward');
  else if ('name' in key && field) fields.replay(field, key.name);
}

function run(command: Command): void {
  const field = fields.focused;
  if ('act' in command) request({ type: 'act', action: command.act });
  else if ('selectAllHere' in command) request({ type: 'selectAllHere' });
  else if ('enter' in command) request({ type: 'enter', entry: command.enter });
  else if ('row' in command) list.act(command.row);
  else if ('move' in command) list.move(command.move);
  else if ('history' in command) walkHistory(command.history);
  else if ('focus' in command) moveFocus(command.focus);
  else if (field) fields.insert(field, command.insert);
}

/** Tab, for when the browser's own has been held back. As with that, a field's text is not selected. */
function tab(way: 'forward' | 'backward'): void {
  if (way === 'backward') byId('pattern').focus();
  else if (fields.focused === 'pattern' && isReplacing) byId('replacement').focus();
  else byId('pattern-switches').firstElementChild?.shadowRoot?.querySelector('button')?.focus();
}

function moveFocus(to: 'next' | 'previous' | 'pattern' | 'list'): void {
  const order = [...FIELD_NAMES.filter(name => name !== 'replacement' || isReplacing), 'list' as const];
  const step = to === 'next' ? 1 : -1;
  const target = to === 'next' || to === 'previous' ? order[order.findIndex(one => one === focused()) + step] : to;
  if (target === 'list') list.focus();
  else if (target) fields.element(target).focus();
}

function walkHistory(way: 'older' | 'newer'): void {
  const field = fields.focused ?? 'pattern';
  if (!status || (field !== 'pattern' && field !== 'replacement')) return;
  const value = walks[field].step(way, fields.element(field).value, status.histories[field]);
  if (value !== undefined) fields.set(field, value);
}

function draw(): void {
  if (!status) return;
  controls.draw(status, isReplacing, fields.element('pattern').value);
  byId('pattern').setAttribute('placeholder', isAcrossFiles(status.scope) ? 'Search' : 'Find');
  list.update(status, status.done === serial);
}

function showProgress(): void {
  byId('echo').textContent = gate.heldText;
  document.body.dataset.busy = String(
    !gate.isOpen || dueField !== undefined || status?.done !== serial || status.isSearching === true,
  );
}

function takeFocus(): void {
  const field = dueField;
  if (!field) return;
  dueField = undefined;
  startField = field;
  window.focus();
  fields.start(field);
  gate.wait();
  showProgress();
}

function receive(message: ToPage): void {
  switch (message.type) {
    case 'status':
      status = message.status;
      draw();
      clearTimeout(speaking);
      speaking = setTimeout(() => {
        // In the list, the row under the cursor is read out already.
        const spoken = focused() === 'list' ? '' : message.status.spoken;
        if (byId('spoken').textContent !== spoken) byId('spoken').textContent = spoken;
      }, SPEAKING_DELAY_MS);
      break;
    case 'rows':
      list.receive(message.revision, message.first, message.rows);
      break;
    case 'fields':
      isReplacing = message.isReplacing;
      draw();
      fields.offer(message.fields, message.done);
      if (!message.focus) break;
      dueField = message.focus.field;
      clearTimeout(impatience);
      if (document.hasFocus() || message.focus.by === 'page') takeFocus();
      else impatience = setTimeout(takeFocus, FOCUS_PATIENCE_MS);
      break;
    case 'resume':
      // VS Code's own handing over of the focus can take it away again. The keys must not be played to no field.
      if (!document.hasFocus()) dueField ??= startField;
      takeFocus();
      if (!document.hasFocus()) startField = undefined;
      gate.resume(message.wait, message.keys);
      if (!gate.isWaiting) startField = undefined;
      break;
    case 'stay':
      dueField = undefined;
      gate.stay();
      break;
    case 'history':
      walkHistory(message.action);
  }
  showProgress();
}

function onKeyDown(event: KeyboardEvent): void {
  const key = event.isComposing ? undefined : keyOf(event, PLATFORM);
  // VS Code is sent every key that bubbles up to the window, and would act on it as well.
  if (!key) {
    // Alt too: if VS Code saw it but not the letter after it, it would focus the menu bar.
    event.stopPropagation();
    return;
  }
  const isCommand = 'name' in key && commandOf(key.name) !== undefined;
  if (!isCommand && 'name' in key && !isEditingKey(key.name)) return;
  event.stopPropagation();
  if (isCommand || !gate.isOpen) {
    event.preventDefault();
    gate.press(key);
    showProgress();
  } else if (PLATFORM === 'mac' && fields.focused && 'name' in key && /^ctrl\+(a|z|shift\+z)$/.test(key.name)) {
    // On macOS the browser leaves these to the application's menu.
    event.preventDefault();
    fields.replay(fields.focused, key.name);
  }
}

/** Text that comes without a key, such as a paste, takes its turn too. */
function holdText(event: Event, text: string | null | undefined): void {
  if (gate.isOpen || !text) return;
  event.preventDefault();
  gate.press({ text });
  showProgress();
}

document.addEventListener('keydown', onKeyDown);
document.addEventListener('paste', event => {
  holdText(event, event.clipboardData?.getData('text/plain'));
});
document.addEventListener('beforeinput', event => {
  if (event.cancelable) holdText(event, event.data);
});
// An input method cannot be held back. Its text replaces the old pattern, and the seed then comes too late to count.
document.addEventListener('compositionstart', () => {
  if (gate.isWaiting) fields.element(fields.focused ?? 'pattern').select();
});
document.addEventListener('mousedown', event => {
  isPointerDown = true;
  setTimeout(() => (isPointerDown = false));
  // As in the built-in Find, a click on a switch or a button leaves the caret in its field.
  if (!(event.target as Element).closest('vscode-toolbar-button')) return;
  event.preventDefault();
  fields.element(fields.focused ?? 'pattern').focus();
});
window.addEventListener('focus', () => {
  send({ type: 'focus', hasFocus: true });
  if (dueField) {
    takeFocus();
  } else if (!isPointerDown) {
    if (document.activeElement === document.body) byId('pattern').focus();
    gate.wait();
    showProgress();
  }
});
window.addEventListener('blur', () => {
  send({ type: 'focus', hasFocus: false });
});
window.addEventListener('message', (event: MessageEvent<ToPage>) => {
  receive(event.data);
});
send({ type: 'ready' });
if (document.hasFocus()) send({ type: 'focus', hasFocus: true });
