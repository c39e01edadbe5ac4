/** Where the rows of a virtual list are. No dependency on the DOM. */

export const ROW_HEIGHT = 22;
/** Browsers cannot lay out an element much taller. A longer list scrolls by more than a pixel for each pixel. */
const TALLEST = 8_000_000;

export class Geometry {
  /** The height of the element that is scrolled. */
  readonly scrollHeight: number;
  /** The greatest offset. An offset is how far the top of the window is down the list at its true height. */
  private readonly lastOffset: number;
  private readonly scale: number;

  constructor(
    private readonly rowCount: number,
    private readonly windowHeight: number,
  ) {
    this.scrollHeight = Math.min(rowCount * ROW_HEIGHT, TALLEST);
    this.lastOffset = Math.max(0, rowCount * ROW_HEIGHT - windowHeight);
    this.scale = this.lastOffset === 0 ? 1 : this.lastOffset / (this.scrollHeight - windowHeight);
  }

  get rowsInWindow(): number {
    return Math.max(1, Math.floor(this.windowHeight / ROW_HEIGHT));
  }

  offsetAt(scrollTop: number): number {
    return this.clamp(scrollTop * this.scale);
  }

  scrollTopAt(offset: number): number {
    return offset / this.scale;
  }

  clamp(offset: number): number {
    return Math.max(0, Math.min(offset, this.lastOffset));
  }

  /** The rows in the window at `offset`, and `margin` more on each side. */
  rowsAt(offset: number, margin = 0): { first: number; count: number } {
    const first = Math.max(0, Math.floor(offset / ROW_HEIGHT) - margin);
    const end = Math.min(this.rowCount, Math.ceil((offset + this.windowHeight) / ROW_HEIGHT) + margin);
    return { first, count: Math.max(0, end - first) };
  }

  /** The offset that shows `row`: the nearest one if the row is just outside the window, and else with it in the middle. */
  reveal(row: number, offset: number): number {
    const top = row * ROW_HEIGHT;
    const nearest = Math.min(top, Math.max(offset, top + ROW_HEIGHT - this.windowHeight));
    const centred = (row - Math.floor((this.rowsInWindow - 1) / 2)) * ROW_HEIGHT;
    return this.clamp(Math.abs(nearest - offset) <= 2 * ROW_HEIGHT ? nearest : centred);
  }
}
