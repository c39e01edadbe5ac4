import { warn } from '../editors';
import { row } from '../find/box';
import type { Memory } from '../find/memory';
import { optionButtons } from '../find/options';
import { QueryBox, type Seed } from '../find/queryBox';
import { messageOf, withoutIcons } from '../text';
import type { WorkspaceSearch } from './workspaceSearch';

/** The box that asks what to look for in the workspace. It checks the pattern as it is typed, and searches on Enter. */
export class WorkspaceBox extends QueryBox {
  private isValid = false;

  constructor(
    private readonly search: WorkspaceSearch,
    memory: Memory,
    seed: Seed,
  ) {
    super(memory, seed);
    this.input.placeholder = 'Find in every file of the workspace';
    this.queryChanged();
    this.show('workspace');
  }

  protected accept(): void {
    const [chosen] = this.input.selectedItems;
    this.enqueue(() => {
      if (this.isValid) this.run();
      else if (chosen && this.input.items.includes(chosen)) chosen.choose?.();
    });
  }

  protected queryChanged(): void {
    const { query } = this;
    this.isValid = false;
    this.setTitle('Find in Workspace');
    this.setButtons(optionButtons(this.options));
    this.supersede(async token => {
      if (!query.pattern) {
        this.input.items = this.recentRows();
        return;
      }
      await this.search.check(query, token);
      this.isValid = true;
      this.input.items = [row(`$(search) Search for “${withoutIcons(query.pattern)}”`, { description: '(Enter)' })];
    });
  }

  protected override failed(error: unknown): void {
    this.input.items = this.errorRows(error);
  }

  protected closed(): void {
    if (this.isValid) this.memory.rememberPattern(this.query.pattern);
  }

  private run(): void {
    this.close();
    this.search.run(this.query).catch((error: unknown) => {
      warn(messageOf(error));
    });
  }
}
