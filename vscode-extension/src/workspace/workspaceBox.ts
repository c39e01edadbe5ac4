import { warn } from '../editors';
import { row } from '../find/box';
import type { Memory } from '../find/memory';
import { optionButtons } from '../find/options';
import { QueryBox, type Seed } from '../find/queryBox';
import { Refusal } from '../server/server';
import { messageOf } from '../text';
import type { WorkspaceSearch } from './workspaceSearch';

/** The box that asks what to look for in the workspace. */
export class WorkspaceBox extends QueryBox {
  constructor(private readonly search: WorkspaceSearch, memory: Memory, seed: Seed, refusal?: Refusal) {
    super(memory, seed);
    this.input.placeholder = 'Find in every file of the workspace';
    this.queryChanged();
    if (refusal) this.input.items = this.errorRows(refusal);
    this.show('workspace');
  }

  protected accept(): void {
    const choose = this.input.selectedItems[0]?.choose;
    if (choose) choose();
    else this.run();
  }

  protected queryChanged(): void {
    this.setTitle('Find in Workspace');
    this.setButtons(optionButtons(this.options));
    // The first row searches, so that Enter does so even before the rows have caught up with the typing.
    this.input.items = [row('$(search) Search the workspace', { description: '(Enter)' }), ...(this.query.pattern ? [] : this.recentRows())];
  }

  protected closed(): void {
    this.memory.rememberPattern(this.query.pattern);
  }

  private run(): void {
    const { query, options } = this;
    if (!query.pattern) return;
    this.close();
    this.search.run(query).catch((error: unknown) => {
      if (error instanceof Refusal) new WorkspaceBox(this.search, this.memory, { pattern: query.pattern, options }, error);
      else warn(messageOf(error));
    });
  }
}
