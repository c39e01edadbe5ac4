// What a test does to VS Code and sees of it. Flows are driven by keys; the stagehand only sets the scene.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { launch } from './launch.mjs';
import { START_PATIENCE, until } from './until.mjs';
import { View } from './view.mjs';

export const KEYS = {
  find: 'Control+Alt+f',
  approximate: 'Control+Alt+a',
  replace: 'Control+Alt+h',
  workspace: 'Control+Shift+Alt+f',
};

const STATUS = '[id="derivex.derivex.status"]';
const BOX = '.quick-input-widget';

async function whilePaused(id, work) {
  process.kill(id, 'SIGSTOP');
  try {
    await work();
  } finally {
    process.kill(id, 'SIGCONT');
  }
}

export class Workbench {
  #changedSettings = new Set();
  #scenes = 0;
  view = new View(this);

  async start(viewport) {
    Object.assign(this, await launch(viewport));
    await this.page.locator(`${STATUS} .codicon-search`).waitFor({ timeout: START_PATIENCE });
    await this.execute('workbench.action.closeSidebar');
  }

  /** The id of the server that this window's extension host started. */
  async serverProcess() {
    const host = await this.inHost(() => process.pid);
    const processes = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,args=']).toString();
    return Number(new RegExp(`^ *(\\d+) +${host} .*derivex lsp`, 'm').exec(processes)[1]);
  }

  /** Runs `work` with the server paused, so that its requests stay unanswered for as long as the test needs. */
  async withServerPaused(work) {
    await whilePaused(await this.serverProcess(), work);
  }

  /** Runs `work` with the extension host paused, as if another extension kept it busy. */
  async withHostPaused(work) {
    await whilePaused(await this.inHost(() => process.pid), work);
  }

  /**
   * Runs `work` with VS Code slow to focus a webview, which it does on a timer of 50 ms. Keys that follow Ctrl+F then
   * come before the focus on any machine, and not only on a fast one.
   */
  async withSlowFocus(work) {
    const original = await this.page.evaluateHandle(() => {
      const { setTimeout } = window;
      window.setTimeout = (run, delay, ...rest) => setTimeout(run, delay === 50 ? 400 : delay, ...rest);
      return setTimeout;
    });
    try {
      return await work();
    } finally {
      await original.evaluate(setTimeout => Object.assign(window, { setTimeout }) && undefined);
    }
  }

  /** Back to no editors, no files, no search and the default settings. */
  async reset() {
    for (const name of this.#changedSettings) await this.configure(name, undefined);
    this.#changedSettings.clear();
    await this.execute('workbench.action.closeQuickOpen');
    await this.view.reset();
    await this.inHost(async ({ commands, window }) => {
      for (const command of [
        'closeFindWidget',
        'derivex.clearSearch',
        'derivex.clearWorkspaceSearch',
        'notifications.clearAll',
        'workbench.action.closePanel',
      ])
        await commands.executeCommand(command);
      while (window.tabGroups.all.some(group => group.tabs.some(tab => tab.isDirty))) {
        await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
      }
      await commands.executeCommand('workbench.action.closeAllGroups');
    });
    for (const name of fs.readdirSync(this.folder)) fs.rmSync(path.join(this.folder, name), { recursive: true });
    await this.page.mouse.move(0, 0);
    this.#scenes++;
  }

  /** Each test has a folder of its own, so that none sees a document that VS Code still holds for another. */
  path(name) {
    return path.join(this.folder, this.#scenes === 0 ? '' : `t${this.#scenes}`, name);
  }

  write(name, text) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), text);
    return this.path(name);
  }

  async open(name, text) {
    await this.inHost(
      async (vscode, file) => {
        await vscode.window.showTextDocument(vscode.Uri.file(file), { preview: false });
      },
      this.write(name, text),
    );
    await this.editorHasFocus();
  }

  focusIsIn(selector) {
    return this.page.evaluate(one => !!document.activeElement.closest(one), selector);
  }

  editorHasFocus() {
    return until(() => this.page.locator('.editor-instance .monaco-editor.focused').count(), 1);
  }

  execute(command, ...args) {
    return this.inHost((vscode, ...call) => vscode.commands.executeCommand(...call), command, ...args);
  }

  async configure(name, value) {
    this.#changedSettings.add(name);
    await this.inHost((vscode, { name, value }) => vscode.workspace.getConfiguration().update(name, value, true), {
      name,
      value,
    });
  }

  async select(...corners) {
    await this.inHost(async (vscode, [line, column, endLine = line, endColumn = column]) => {
      vscode.window.activeTextEditor.selection = new vscode.Selection(line, column, endLine, endColumn);
      await vscode.commands.executeCommand('noop');
    }, corners);
  }

  async press(...keys) {
    for (const key of keys) {
      // For the moment in which VS Code's own frame around the view has the focus, the browser acts on Tab as well,
      // and the menu bar on Alt+R.
      if (/Tab$|^Alt\+r$/.test(key) && (await this.focusIsIn('iframe')))
        await until(async () => (await this.view.read()).focus !== undefined, true);
      await this.page.keyboard.press(key);
    }
  }

  /** Holds Shift where a hand would. Playwright's own typing does not, and key bindings can tell. */
  async type(text) {
    const { keyboard } = this.page;
    for (const character of text) {
      const isShifted = /[A-Z~!@#$%^&*()_+{}|:"<>?]/.test(character);
      if (isShifted) await keyboard.down('Shift');
      await keyboard.type(character);
      if (isShifted) await keyboard.up('Shift');
    }
  }

  /** Clicks until `read()` gives `expected`: VS Code drops a click on something that it is just drawing again. */
  clickUntil(locator, read, expected) {
    return until(async () => {
      if ((await locator.count()) > 0) await locator.click({ timeout: 5000 });
      await this.execute('noop');
      return read();
    }, expected);
  }

  /** Runs a command from the palette. */
  async command(title) {
    await this.press('F1');
    await this.boxIsOpen(/^Type the name of a command/);
    await this.page.keyboard.insertText(title);
    await until(() => this.box().then(({ value, active }) => [value, active?.split(' | ')[0]]), [`>${title}`, title]);
    await this.press('Enter');
  }

  /** Opens the jump list with `key`, and types `pattern` over whatever it starts with. */
  async find(pattern, key = KEYS.find) {
    await this.press(key);
    await this.boxIsOpen(/^Find/);
    await this.retype(pattern);
  }

  /** The same with the regex switch, which `reset` turns off again. */
  async findRegex(pattern) {
    await this.find('');
    await this.press('Alt+r');
    await this.type(pattern);
  }

  async retype(text) {
    await this.press('Control+a', 'Backspace');
    await this.type(text);
  }

  boxIsOpen(placeholder) {
    return until(
      () => this.page.evaluate(box => document.activeElement.closest(box) && document.activeElement.placeholder, BOX),
      placeholder,
    );
  }

  async boxIsClosed() {
    await this.page.locator(BOX).waitFor({ state: 'hidden' });
  }

  /** The open box. A row reads `label | description`. */
  box() {
    return this.page.evaluate(selector => {
      const box = document.querySelector(selector);
      // A reused row keeps its old second line, out of sight.
      const read = row =>
        ['.label-name', '.label-description', ...(row.offsetHeight > 30 ? ['.quick-input-list-label-meta'] : [])]
          .map(part => row.querySelector(part)?.textContent.trim())
          .filter(Boolean)
          .join(' | ');
      const rows = [...box.querySelectorAll('.quick-input-list .monaco-list-row')].sort(
        (a, b) => a.dataset.index - b.dataset.index,
      );
      return {
        title: box.querySelector('.quick-input-title').textContent,
        value: box.querySelector('.quick-input-box input').value,
        rows: rows.map(read),
        active: rows.filter(row => row.classList.contains('focused')).map(read)[0],
      };
    }, BOX);
  }

  /** Waits until the box shows each of the given fields. */
  boxShows(expected) {
    return until(async () => {
      const box = await this.box();
      return Object.fromEntries(Object.keys(expected).map(name => [name, box[name]]));
    }, expected);
  }

  status = async () => (await this.page.locator(STATUS).textContent()).trim();

  notifications = async () => (await this.page.locator('.notification-list-item-message').allTextContents()).join('\n');

  text = () => this.inHost(vscode => vscode.window.activeTextEditor.document.getText());

  /** Each selection as `[line, column, endLine, endColumn]`, from 0. */
  selections = () =>
    this.inHost(async ({ window, commands }) => {
      const { selections } = window.activeTextEditor;
      // The extension host knows of a selection before the window has it.
      await commands.executeCommand('noop');
      return selections.map(({ start, end }) => [start.line, start.character, end.line, end.character]);
    });

  topLine = () => this.inHost(vscode => vscode.window.activeTextEditor.visibleRanges[0].start.line);

  /** The text drawn with the theme colour `derivex.NAME`, piece by piece, in reading order for each editor. */
  painted(name) {
    return this.page.evaluate(variable => {
      const probe = document.querySelector('.monaco-workbench').appendChild(document.createElement('i'));
      probe.style.color = `var(${variable})`;
      const { color } = getComputedStyle(probe);
      probe.remove();
      const selectors = [...document.styleSheets]
        .flatMap(sheet => [...sheet.cssRules])
        .filter(rule => rule.selectorText?.includes('TextEditorDecorationType') && rule.cssText.includes(color))
        .map(rule => rule.selectorText.replace(/::after$/, ''));
      if (selectors.length === 0) return [];
      const under = (mark, editor) => {
        if (mark.closest('.view-line'))
          return mark.textContent || JSON.parse(getComputedStyle(mark, '::after').content);
        const { left, right } = mark.getBoundingClientRect();
        const line = [...editor.querySelectorAll('.view-line')].find(
          line => line.style.top === mark.parentElement.style.top,
        );
        const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
        const range = document.createRange();
        let text = '';
        while (walker.nextNode()) {
          let at = 0;
          for (const character of walker.currentNode.data) {
            range.setStart(walker.currentNode, at);
            range.setEnd(walker.currentNode, (at += character.length));
            const { x, width } = range.getBoundingClientRect();
            if (x + width / 2 > left && x + width / 2 < right) text += character;
          }
        }
        return text;
      };
      const place = mark => {
        const { x, y } = mark.getBoundingClientRect();
        return Math.round(y) * 1e5 + x;
      };
      return [...document.querySelectorAll('.editor-instance .monaco-editor')].flatMap(editor =>
        [...editor.querySelectorAll(selectors.join())]
          .sort((a, b) => place(a) - place(b))
          .map(mark => under(mark, editor).replaceAll('\u00a0', ' ')),
      );
    }, `--vscode-derivex-${name}`);
  }

  paints(name, expected) {
    return until(() => this.painted(name), expected);
  }

  /** The explorer's page, inside VS Code's two frames. */
  get explorer() {
    return this.page
      .frameLocator('iframe.webview.ready:not([src*="purpose=webviewView"])')
      .frameLocator('#active-frame');
  }
}
