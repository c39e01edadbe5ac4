// What a test does to the find and replace view, and sees of it.
import { until } from './until.mjs';

const FRAME = 'iframe.webview.ready[src*="purpose=webviewView"]';

export class View {
  #vs;

  constructor(vs) {
    this.#vs = vs;
  }

  get frame() {
    return this.#vs.page.frameLocator(FRAME).frameLocator('#active-frame');
  }

  #evaluate(work, argument) {
    return this.frame.locator('body').evaluate(work, argument);
  }

  isVisible = () => this.#vs.page.locator(FRAME).isVisible();

  /** All that the view shows. A match's row reads `LINE: before[match]after`, or with a replacement `[old→new]`. */
  read() {
    return this.#evaluate(body => {
      const text = element => element?.textContent.replace(/\s+/g, ' ').trim() ?? '';
      const readRow = row => {
        if (!row.classList.contains('match')) return [...row.children].map(text).filter(Boolean).join(' ');
        const copy = row.cloneNode(true);
        for (const [tag, open, close] of [
          ['mark', '[', ']'],
          ['del', '[', '→'],
          ['ins', '', ']'],
        ]) {
          copy.querySelector(tag)?.replaceWith(open + copy.querySelector(tag).textContent + close);
        }
        const [line, before, rest] = ['.line', '.before', '.text'].map(part => copy.querySelector(part).textContent);
        return `${line}: ${before}${rest}`;
      };
      const value = id => body.querySelector(`#${id}`).value;
      const select = label => body.querySelector(`vscode-single-select[label="${label}"]`)?.value;
      return {
        ...Object.fromEntries(['pattern', 'replacement', 'include', 'exclude'].map(id => [id, value(id)])),
        focus: document.hasFocus() ? document.activeElement.id : undefined,
        count: text(body.querySelector('#count')),
        notice: text(body.querySelector('#notice')),
        spoken: text(body.querySelector('#spoken')),
        scope: select('Scope'),
        syntax: select('Syntax'),
        isReplacing: body.classList.contains('replacing'),
        on: [...body.querySelectorAll('vscode-toolbar-button[checked]')].map(button => button.label.split(':')[0]),
        spellings: [...body.querySelectorAll('.spelling')].map(box => `${box.checked ? '✓' : '✗'} ${text(box)}`),
        rows: [...body.querySelectorAll('.row')].map(readRow),
        current: [...body.querySelectorAll('.row[aria-selected=true]')].map(readRow)[0],
        isBusy: body.dataset.busy !== 'false',
      };
    });
  }

  /** Waits until the view has done all that it was asked, and shows each of the given fields. */
  shows(expected) {
    const wanted = { isBusy: false, ...expected };
    return until(async () => {
      const shown = await this.read();
      const read = ([name, value]) => [name, value instanceof RegExp && value.test(shown[name]) ? value : shown[name]];
      return Object.fromEntries(Object.entries(wanted).map(read));
    }, wanted);
  }

  /** Waits until the extension has done all that it was asked, in the view or in the editor, and the window with it. */
  async settled() {
    await until(async () => (await this.#vs.focusIsIn('.monaco-editor')) || (await this.#isIdleWithFocus()), true);
    // A round trip lets a key's command reach the extension. An action that it does not know takes its turn behind that.
    await this.#vs.inHost(async ({ commands }) => {
      for (const call of [['noop'], ['derivex.boxAction', 'nothing'], ['noop']]) await commands.executeCommand(...call);
    });
  }

  async #isIdleWithFocus() {
    const { focus, isBusy } = await this.read();
    return focus !== undefined && !isBusy;
  }

  /** Opens the view with a command, and waits for the field that it focuses. */
  async open(command = 'derivex.findInFile') {
    await this.#vs.execute(command);
    await this.shows({ focus: /^(pattern|replacement)$/ });
  }

  /** Opens the view, presses the keys of some switches, and types `pattern` over the seed. */
  async find(pattern, { command, switches = [] } = {}) {
    await this.open(command);
    await this.#vs.press(...switches);
    await this.#vs.type(pattern);
  }

  async choose(label, option) {
    const select = this.frame.locator(`vscode-single-select[label="${label}"]`);
    await select.click();
    await select.locator('li.option', { hasText: option }).click();
  }

  /** Empties the fields and turns the switches off, which outlive a test as they outlive a search. */
  async reset(values = {}, command = 'derivex.replaceInWorkspace') {
    await this.open(command);
    const shown = await this.read();
    for (const [id, value] of Object.entries({ pattern: '', replacement: '', include: '', exclude: '', ...values })) {
      if (shown[id] !== value) await this.frame.locator(`#${id}`).fill(value);
    }
    if (shown.on.length > 0) {
      await this.#evaluate(body => {
        for (const button of body.querySelectorAll('vscode-toolbar-button[checked]'))
          button.dispatchEvent(new Event('change'));
      });
    }
    await this.shows({ on: [] });
  }
}
