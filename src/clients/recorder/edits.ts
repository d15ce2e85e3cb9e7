// Turns the keys pressed on one screen into steps.

import type { Action, Field, ScreenView } from '../../dc/terminal/index.ts';
import { type FieldFinder, type FieldLocator, placeOf, placeText, quoted, verbOfKey } from '../screen/index.ts';

const CHANGE_A_FIELD: readonly Action['name'][] = ['type', 'paste', 'delete', 'backspace', 'eraseEof', 'deleteField'];
/** The effect of these keys does not show in the fields' text, so `fill` cannot repeat it. */
const NOT_LIKE_FILL: readonly Action['name'][] = ['dup', 'fieldMark', 'eraseInput'];

const KEY_OF_CONTROL = new Map(Object.entries({ '\t': 'tab', '\n': 'newline' }));

/** A numeric field refuses blanks, so `fill` cannot reproduce a gap that was left by moving the cursor. */
const hasGap = ({ numeric, text }: Field): boolean => numeric && /[^\d.,-]/.test(text.trimEnd());

/** What a user does to one screen before sending it. Its steps are a `fill` for each field, or else the keys. */
export class Edits {
  /** The screen before the edits. Undefined for keys that were typed ahead of it. */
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
    const needsKeySteps = this.#keys.some(({ action }) => NOT_LIKE_FILL.includes(action.name)) || changed.some(hasGap);
    if (!before?.fields.length || needsKeySteps) return this.#keySteps(secrets);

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

/** The steps that do just what an action did. */
export function stepsOf(action: Action): string[] {
  if ('number' in action) return [`${action.name} ${action.number}`];
  if ('row' in action) return [`cursor ${placeText(action)}`];
  return 'text' in action ? typingSteps(action.text) : [verbOfKey(action.name)];
}

/** In pasted text, tabs and line ends are keys, except a line end that comes last. */
function typingSteps(text: string): string[] {
  const lines = text.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const pieces = lines.split(/([\t\n])/).filter(Boolean);
  return pieces.map((piece) => KEY_OF_CONTROL.get(piece) ?? `type ${quoted(piece)}`);
}

/** Names the environment variables that a recording uses in place of text typed into dark fields. */
export class SecretNames {
  readonly #uses = new Map<string, number>();

  /** The text for a step. Two entries need not be the same secret, so each gets a variable of its own. */
  next(field?: FieldLocator): string {
    const words = typeof field === 'string' ? field.toUpperCase().match(/[A-Z\d]+/g) : undefined;
    const name = `FLOW_${words?.join('_') ?? 'SECRET'}`;
    const use = (this.#uses.get(name) ?? 0) + 1;
    this.#uses.set(name, use);
    return `"\${env.${use === 1 ? name : `${name}_${use}`}}"`;
  }
}
