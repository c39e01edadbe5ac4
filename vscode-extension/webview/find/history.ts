/** A walk through the earlier values of a field, with Up and Down. */
export class HistoryWalk {
  /** Newest first. It is fixed for the length of a walk, although each value that is shown moves up in the history. */
  private values: string[] = [];
  private index = -1;

  /** The value to show in place of `value`, if there is one that way. Past the newest comes an empty field. */
  step(way: 'older' | 'newer', value: string, history: string[]): string | undefined {
    if ((this.values[this.index] ?? '') !== value || this.index < 0) {
      this.values = value ? [value, ...history.filter(old => old !== value)] : history;
      this.index = value ? 0 : -1;
    }
    const index = this.index + (way === 'older' ? 1 : -1);
    if (index < -1 || index >= this.values.length) return undefined;
    this.index = index;
    return this.values[index] ?? '';
  }
}
