import { EDITING_KEYS } from '../../src/view/editingKeys';
import type { FieldName, Fields } from '../../src/view/messages';
import { byId } from '../dom';

export const FIELD_NAMES: FieldName[] = ['pattern', 'replacement', 'include', 'exclude'];

/** The text fields. The page owns their values, and the extension only ever offers new ones. */
export class TextFields {
  /** The serial of each field's last edit. */
  private readonly edited = new Map<FieldName, number>();
  /** The serial of the last request that the extension had seen when it offered values. */
  private seen = 0;

  /** `report` tells the extension of an edit, and returns the request's serial. */
  constructor(private readonly report: (field: FieldName, value: string) => number) {
    for (const name of FIELD_NAMES) {
      this.element(name).addEventListener('input', () => {
        this.changed(name);
      });
    }
  }

  get focused(): FieldName | undefined {
    return FIELD_NAMES.find(name => this.element(name) === document.activeElement);
  }

  element(name: FieldName): HTMLTextAreaElement {
    return byId(name) as HTMLTextAreaElement;
  }

  /** Takes the extension's values, but never over an edit that it had not seen. */
  offer(values: Fields, done: number): void {
    this.seen = done;
    for (const name of FIELD_NAMES.filter(name => this.isSeen(name))) {
      if (this.element(name).value !== values[name]) this.element(name).value = values[name];
      this.fit(name);
    }
  }

  /** Focuses a field for typing over its text, unless the user is already typing in it. */
  start(name: FieldName): void {
    this.element(name).focus();
    if (this.isSeen(name)) this.element(name).select();
  }

  set(name: FieldName, value: string): void {
    this.element(name).value = value;
    this.changed(name);
  }

  insert(name: FieldName, text: string): void {
    const field = this.element(name);
    field.setRangeText(text, field.selectionStart, field.selectionEnd, 'end');
    this.changed(name);
  }

  /** Whether Up or Down has no other line of the field to go to. */
  isAtEdge(name: FieldName, way: 'older' | 'newer'): boolean {
    const { value, selectionStart, selectionEnd } = this.element(name);
    return !(way === 'older' ? value.slice(0, selectionStart) : value.slice(selectionEnd)).includes('\n');
  }

  /** Does to the focused field what the browser would have done for an editing key. */
  replay(name: FieldName, key: string): void {
    const { motion, inField } = EDITING_KEYS.get(key) ?? {};
    const field = this.element(name);
    const hasSelection = (): boolean => field.selectionStart < field.selectionEnd;
    if (motion && !(inField && hasSelection())) getSelection()?.modify(...motion);
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- Nothing else reaches a field's undo stack.
    if (inField && (inField !== 'delete' || hasSelection())) document.execCommand(inField);
  }

  private isSeen(name: FieldName): boolean {
    return (this.edited.get(name) ?? 0) <= this.seen;
  }

  private changed(name: FieldName): void {
    this.edited.set(name, this.report(name, this.element(name).value));
    this.fit(name);
  }

  private fit(name: FieldName): void {
    const field = this.element(name);
    field.rows = Math.min(field.value.split('\n').length, 6);
  }
}
