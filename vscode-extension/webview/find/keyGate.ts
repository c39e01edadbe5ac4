import type { FromPage, Key } from '../../src/view/messages';

/**
 * Keeps keys in the order in which they were typed while the focus is on its way in or out.
 *
 * On the way in, the page does not yet know the seed, the field or the scope, and earlier keys may still be with the
 * extension. So it holds its keys until the extension has sent all that. On the way out, keys are meant for the editor.
 */
export class KeyGate {
  private mode: 'open' | 'waiting' | 'leaving' = 'open';
  private lastWait = 0;
  private earlier: Key[] = [];
  private held: Key[] = [];

  constructor(
    private readonly send: (message: FromPage) => void,
    private readonly play: (key: Key) => void,
  ) {}

  get isOpen(): boolean {
    return this.mode === 'open';
  }

  get isWaiting(): boolean {
    return this.mode === 'waiting';
  }

  /** The text at the start of what is held, to show while the extension is busy. */
  get heldText(): string {
    const end = this.held.findIndex(key => !('text' in key));
    return this.held
      .slice(0, end < 0 ? undefined : end)
      .map(key => ('text' in key ? key.text : ''))
      .join('');
  }

  press(key: Key): void {
    const comesBack = 'name' in key && /^ctrl\+(shift\+)?[fh]$/.test(key.name);
    if (this.mode === 'waiting') this.held.push(key);
    else if (this.mode === 'leaving' && !comesBack) this.send({ type: 'keyForEditor', key });
    else this.play(key);
  }

  wait(): void {
    this.mode = 'waiting';
    this.send({ type: 'wait', wait: ++this.lastWait });
  }

  /** The answer to a `wait`. `keys` were typed before any that are held here. */
  resume(wait: number, keys: Key[]): void {
    this.earlier.push(...keys);
    if (wait !== this.lastWait) return;
    this.mode = 'open';
    // One of them may start the next wait, and the rest are then held again.
    for (const key of [...this.earlier.splice(0), ...this.held.splice(0)]) this.press(key);
  }

  leave(): void {
    this.mode = 'leaving';
  }

  stay(): void {
    if (this.mode === 'leaving') this.mode = 'open';
  }
}
