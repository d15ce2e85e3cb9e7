import type { Action } from '../../../dc/terminal/actions.ts';
import type { Field, ScreenView } from '../../../dc/terminal/screen-view.ts';
import type { FieldLocator } from '../../driver/api.ts';
import type { FieldFinder } from '../../driver/field-finder.ts';
import { placeOf, quoted } from '../../driver/notation.ts';
import { stepsOf } from '../language/key-steps.ts';
import type { SecretNames } from './secrets.ts';

const CHANGE_A_FIELD: readonly Action['name'][] = ['type', 'paste', 'delete', 'backspace', 'eraseEof', 'deleteField'];
/** What these do cannot be told from the text of the fields. */
const BEYOND_FILL: readonly Action['name'][] = ['dup', 'fieldMark', 'eraseInput'];

/** A numeric field takes no blank, so `fill` cannot make one that came from moving the cursor. */
const hasGap = ({ numeric, text }: Field): boolean => numeric && /[^\d.,-]/.test(text.trimEnd());

/** What a user does to one screen before sending it. Its steps are a `fill` for each field, or else the very keys. */
export class Edits {
  /** Undefined when the screen was not there to be seen, as with keys that were typed ahead. */
  readonly #before: { readonly fields: readonly Field[]; readonly cursor: number } | undefined;
  readonly #keys: { action: Action; readonly isSecret: boolean }[] = [];
  /** The addresses of the fields that keys changed, the latest last. */
  readonly #touched = new Set<number>();

  constructor(screen: ScreenView | undefined) {
    this.#before = screen && { fields: screen.fields, cursor: screen.cursorAddress };
  }

  /** `field` is the one that had the cursor. */
  add(action: Action, field: Field | undefined, isSecret = field?.intensity === 'dark'): void {
    if (field && CHANGE_A_FIELD.includes(action.name)) {
      this.#touched.delete(field.address);
      this.#touched.add(field.address);
    }
    if (!this.#extendTyping(action, isSecret)) this.#keys.push({ action, isSecret });
  }

  toSteps(screen: ScreenView, finder: FieldFinder, secrets: SecretNames): string[] {
    const before = this.#before;
    const changed = this.#changedFields(before?.fields ?? [], screen);
    const isBeyondFill = this.#keys.some(({ action }) => BEYOND_FILL.includes(action.name)) || changed.some(hasGap);
    if (!before?.fields.length || isBeyondFill) return this.#keySteps(secrets);

    const fills = changed.map((field) => fillStep(field, finder.locatorOf(field), secrets));
    const endedInEdit = CHANGE_A_FIELD.some((name) => name === this.#keys.at(-1)?.action.name);
    const hasMoved = fills.length > 0 ? !endedInEdit : screen.cursorAddress !== before.cursor;
    return hasMoved ? [...fills, `cursor ${quoted(cursorLocator(screen, finder))}`] : fills;
  }

  /** Folds a character or a backspace into the text that was typed just before. False if it cannot. */
  #extendTyping(action: Action, isSecret: boolean): boolean {
    const last = this.#keys.at(-1);
    if (last?.action.name !== 'type' || last.action.text === '' || last.isSecret !== isSecret) return false;
    if (action.name !== 'type' && action.name !== 'backspace') return false;
    const typed = last.action.text;
    last.action = { name: 'type', text: action.name === 'type' ? typed + action.text : typed.slice(0, -1) };
    return true;
  }

  #keySteps(secrets: SecretNames): string[] {
    return this.#keys.flatMap(({ action, isSecret }) =>
      isSecret && 'text' in action ? `type ${secrets.next()}` : stepsOf(action),
    );
  }

  /** A paste can change fields that never had the cursor. */
  #changedFields(before: readonly Field[], { fields }: ScreenView): Field[] {
    const order = [...this.#touched];
    const differs = ({ address, text, modified }: Field): boolean =>
      before.some((old) => old.address === address && (old.text !== text || old.modified !== modified));
    return fields
      .filter((field) => !field.protected && (order.includes(field.address) || (field.modified && differs(field))))
      .sort((a, b) => order.indexOf(a.address) - order.indexOf(b.address));
  }
}

function fillStep({ intensity, text }: Field, locator: FieldLocator, secrets: SecretNames): string {
  return `fill ${quoted(locator)} ${intensity === 'dark' ? secrets.next(locator) : quoted(text.trimEnd())}`;
}

function cursorLocator({ fields, cursor, cursorAddress }: ScreenView, finder: FieldFinder): FieldLocator {
  const field = fields.find(({ address }) => address === cursorAddress);
  return field && !field.protected ? finder.locatorOf(field) : placeOf(cursor);
}
