import * as vscode from 'vscode';
import { warn } from '../editors';
import { FilesResults } from '../files/filesResults';
import type { Subscriptions } from '../subscriptions';
import { messageOf } from '../text';
import { enter, openBuiltIn, type Opening } from './entering';
import { Finder, type Services } from './finder';
import { HandBack } from './handBack';
import { type Action, type FieldName, type FromPage, isAcrossFiles, type Request } from './messages';
import { Page } from './page';
import { Queue } from './queue';

type Token = vscode.CancellationToken;

/** As in the built-in Find, a pattern that has stood this long goes into the history. */
const HISTORY_DELAY_MS = 500;
/** How long Escape waits for a search, before it leaves without selecting the match. */
const LEAVING_PATIENCE_MS = 5000;
/** The pause in typing after which files are searched. */
const FILES_DELAY_MS = 60;
const PAGE_ROWS = 10;

/** Takes what the user asks of the view, from its page and from commands, and has it done in that order. */
export class Controller {
  readonly page: Page;
  readonly finder: Finder;

  private readonly handBack = new HandBack();
  private readonly queue = new Queue(error => {
    this.finder.fail(error);
    if (!this.page.isVisible) warn(messageOf(error));
  });
  /** Resolves once the page has been told how the last opening starts, and its waits so far have been answered. */
  private opened = Promise.resolve();
  private openings = 0;
  /** The field to focus as soon as the page has loaded. */
  private dueFocus: FieldName | undefined;
  /** Patterns that were typed and that a later one overtook. */
  private passed: string[] = [];
  private historyTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly services: Services,
    context: vscode.ExtensionContext,
  ) {
    const subscriptions: Subscriptions = context.subscriptions;
    this.page = new Page(context);
    this.finder = new Finder(services, this.page, subscriptions);
    const follow = (): void => {
      void this.run(token => this.followEditor(token));
    };
    subscriptions.push(
      this.page.onMessage(message => {
        this.receive(message);
      }),
      this.page.onDidChangeVisibility(() => {
        if (!this.page.isVisible)
          void this.run(() => {
            this.hidden();
          });
        else this.finder.presenter.update();
      }),
      vscode.window.onDidChangeActiveTextEditor(follow),
      services.server.onDidChangeState(() => {
        if (this.finder.isOpen && services.server.state === 'running')
          void this.run(token => this.finder.search(token));
      }),
    );
  }

  /** Opens the view from a command. A key binding has shown it already, and calls `opening`. */
  async open(opening: Opening): Promise<void> {
    await Promise.all([this.page.reveal(), this.opening(opening)]);
  }

  opening(opening: Opening, serial?: number): Promise<void> {
    const { finder, handBack } = this;
    let isServed = false;
    this.openings++;
    this.opened = this.run(async () => {
      this.openings--;
      handBack.formerPanel = opening.formerPanel ?? handBack.formerPanel;
      const focus = await enter(opening, finder, this.services);
      if (!focus) {
        await handBack.finish('restorePanel');
        await openBuiltIn(opening, await this.page.takeKeys());
        return;
      }
      // Results of several files stay in sight, as those of the built-in Search do.
      if (isAcrossFiles(finder.scopes.kind)) handBack.formerPanel = undefined;
      finder.setOpen((isServed = true));
      finder.presenter.update();
      if (!finder.sendFields({ field: focus, by: serial === undefined ? 'workbench' : 'page' })) this.dueFocus = focus;
    }, serial);
    void this.search(async token => {
      if (isServed) await finder.search(token);
    });
    return this.opened;
  }

  act(action: Action, serial?: number): Promise<void> {
    if (action === 'cancel') this.finder.files.cancel();
    if (action !== 'close' && action !== 'selectAll' && action !== 'focusEditor') {
      return this.run(token => this.perform(action, token), serial);
    }
    this.handBack.begin();
    const impatience = setTimeout(() => {
      this.queue.cancelAll();
      this.handBack.abandon();
    }, LEAVING_PATIENCE_MS);
    return this.run(async () => {
      clearTimeout(impatience);
      await this.leave(action);
    }, serial);
  }

  /** Does `work` in its turn, and then tells the page. */
  run(work: (token: Token) => Promise<void> | void, serial?: number): Promise<void> {
    return this.queue.add(work).then(() => {
      this.finished(serial);
    });
  }

  private search(work: (token: Token) => Promise<void>, serial?: number): Promise<void> {
    return this.queue
      .addSearch(token => {
        this.finder.presenter.outcome = undefined;
        return work(token);
      })
      .then(() => {
        this.finished(serial);
      });
  }

  private finished(serial: number | undefined): void {
    const { presenter } = this.finder;
    presenter.done = serial ?? presenter.done;
    presenter.update();
  }

  private receive(message: FromPage): void {
    const { finder, page } = this;
    switch (message.type) {
      case 'ready':
        finder.presenter.done = 0;
        finder.presenter.update();
        finder.sendFields(this.dueFocus && { field: this.dueFocus, by: 'page' });
        this.dueFocus = undefined;
        break;
      case 'wait':
        this.opened = this.opened.then(async () => {
          page.post({ type: 'resume', wait: message.wait, keys: await page.takeKeys() });
        });
        break;
      case 'focus':
        if (message.hasFocus) void this.run(token => this.reopen(token));
        break;
      case 'keyForEditor':
        this.handBack.add(message.key);
        break;
      case 'rows':
        break;
      default:
        void this.request(message, message.serial);
    }
  }

  private request(request: Request, serial: number): Promise<void> {
    const { finder } = this;
    const { state } = this.services;
    const run = (work: (token: Token) => Promise<void> | void): Promise<void> => this.run(work, serial);
    const search = (work: (token: Token) => Promise<void>): Promise<void> => this.search(work, serial);
    switch (request.type) {
      case 'edit':
        return this.edit(request.field, request.value, serial);
      case 'enter':
        return this.opening({ entry: request.entry }, serial);
      case 'act':
        return this.act(request.action, serial);
      case 'selectAllHere':
        return run(token => this.services.find.selectAll(token));
      case 'set':
        return search(token => finder.changeOptions(request.options, token));
      case 'click':
        return search(token => this.flip(request.action, token, []));
      case 'spelling':
        return search(token => finder.tick(request.text, request.isTicked, token));
      case 'scope':
        return search(async token => {
          const editor = await this.services.find.attach();
          const isOwn = editor && !this.services.active.hasSelected(editor);
          if (request.scope !== 'selection') finder.setScope(request.scope);
          else finder.keepTo(isOwn ? editor.selections : finder.scopes.selections);
          await finder.search(token);
        });
      case 'replacing':
        return run(() => {
          finder.isReplacing = request.isShown;
          finder.previewChanged();
        });
      case 'move':
        return search(token => finder.results.moveTo(request.index, token));
      case 'row':
        if (request.action === 'open') this.handBack.begin();
        return run(async token => {
          state.memory.remember('history', state.pattern);
          try {
            await finder.results.actOnRow(request.id, request.action, token);
          } finally {
            if (request.action === 'open') await this.leave('focusEditor');
          }
        });
    }
  }

  private edit(field: FieldName, value: string, serial: number): Promise<void> {
    const { finder } = this;
    const { state } = this.services;
    clearTimeout(this.historyTimer);
    this.historyTimer = setTimeout(() => {
      // Not through the queue, where it would keep a slow search from giving way to the next.
      finder.remember();
      finder.presenter.update();
    }, HISTORY_DELAY_MS);
    if (field === 'replacement') {
      return this.run(() => {
        state.replacement = value;
        finder.previewChanged();
      }, serial);
    }
    return this.search(async token => {
      // As in the built-in Find, typing the pattern over itself moves nothing.
      if (field === 'pattern' && value === state.pattern && this.passed.length === 0 && finder.scopes.isOneDocument)
        return finder.search(token);
      if (field === 'pattern') state.pattern = value;
      else state.memory.globs = { ...state.memory.globs, [field]: value };
      if (!finder.searchesOnType()) return;
      const passed = [...this.passed];
      this.passed.push(state.pattern);
      if (isAcrossFiles(finder.scopes.kind)) await new Promise(resolve => setTimeout(resolve, FILES_DELAY_MS));
      if (token.isCancellationRequested) return;
      await finder.search(token, passed).finally(() => {
        if (!token.isCancellationRequested) this.passed = [];
      });
    }, serial);
  }

  private async perform(action: Action, token: Token): Promise<void> {
    const { finder } = this;
    const { results } = finder;
    const { state, find } = this.services;
    finder.presenter.outcome = undefined;
    if (action !== 'older' && action !== 'newer') finder.remember();
    const isBehind = results instanceof FilesResults && results.pattern !== state.pattern;
    if (isBehind && finder.isOpen && action !== 'searchAgain' && action !== 'cancel') await finder.search(token);
    switch (action) {
      case 'next':
      case 'previous':
        return finder.step(action === 'next' ? 'forward' : 'backward', token);
      case 'nextOfSelection':
      case 'previousOfSelection':
        return finder.stepWithSelection(action === 'nextOfSelection' ? 'forward' : 'backward', token);
      case 'nextResult':
      case 'previousResult':
        return finder.files.step(action === 'nextResult' ? 'forward' : 'backward', token, 'open');
      case 'nextPage':
      case 'previousPage': {
        const { currentRow = 0, rowCount } = results.listing;
        const row = currentRow + (action === 'nextPage' ? PAGE_ROWS : -PAGE_ROWS);
        return results.moveTo(Math.max(0, Math.min(row, rowCount - 1)), token);
      }
      case 'older':
      case 'newer':
        this.page.post({ type: 'history', action });
        return;
      case 'selection': {
        const editor = await find.attach();
        if (finder.scopes.kind === 'selection') finder.setScope('file');
        else if (editor?.selections.some(selection => !selection.isEmpty)) finder.keepTo(editor.selections);
        else return;
        return finder.search(token, []);
      }
      case 'replace':
        return results.replaceOne(token);
      case 'replaceAll':
        return finder.replaceAll(token);
      case 'searchAgain':
        return finder.search(token);
      case 'cancel':
        // The search that was meant may have been waiting for its turn when the key came.
        finder.files.cancel();
        return;
      default:
        return this.flip(action, token);
    }
  }

  private async flip(action: Action, token: Token, typed?: string[]): Promise<void> {
    const { finder } = this;
    if (!this.services.state.flip(action)) return;
    if (action === 'preserveCase') finder.previewChanged();
    else await finder.search(token, typed);
  }

  /** Gives the focus back to the editor. It has no token, because nothing may stop it. */
  private async leave(action: 'close' | 'selectAll' | 'focusEditor'): Promise<void> {
    const { finder, handBack } = this;
    const { results } = finder;
    try {
      finder.remember();
      if (action === 'close') finder.close();
      if (action === 'selectAll') {
        if (results === finder.files) await finder.files.openAsDocument();
        else await this.services.find.selectAll(new vscode.CancellationTokenSource().token);
      }
      if (finder.scopes.kind === 'notebook' && results instanceof FilesResults) await results.show();
    } finally {
      await this.page.focusSettled();
      // If the user has asked for the view again, keys typed for it must not find the editor focused.
      if (this.openings > 0 && !handBack.hasKeys) handBack.abandon();
      else await handBack.finish(action === 'close' && this.openings === 0 ? 'restorePanel' : 'keepPanel');
      this.page.post({ type: 'stay' });
    }
  }

  /** The user has clicked into the view after Escape. */
  private async reopen(token: Token): Promise<void> {
    const { finder } = this;
    if (finder.isOpen || this.openings > 0 || !this.page.hasFocus) return;
    await this.services.find.attach();
    this.services.find.startAtCursor();
    finder.setOpen(true);
    finder.sendFields();
    await finder.search(token);
  }

  private hidden(): void {
    if (this.page.isVisible || this.openings > 0) return;
    this.handBack.formerPanel = undefined;
    if (this.finder.isOpen) this.finder.close();
  }

  /** An open search of one document goes along to whichever editor becomes active. */
  private async followEditor(token: Token): Promise<void> {
    const { finder } = this;
    const { find } = this.services;
    const isInNotebook = vscode.window.activeNotebookEditor !== undefined;
    if (!finder.isOpen || isAcrossFiles(finder.scopes.kind)) return;
    if (finder.scopes.kind === 'notebook' && isInNotebook) return;
    const before = find.editor;
    if ((await find.attach()) === before) return;
    if (!find.scope) finder.setScope('file');
    await finder.search(token);
  }
}
