// How flows and tests name places, text and keys, and how a flow writes them.

import { didYouMean, UserError } from '../../base/errors/index.ts';
import { type Action, aidOfAction, aidOfKey, KEY_NAMES, type KeyName, type Position } from '../../dc/terminal/index.ts';

/** Both count from 1, as in MFS. */
export interface ScreenPlace {
  readonly row: number;
  readonly column: number;
}

/** A field's label, its MFS name, or any of its cells. */
export type FieldLocator = string | ScreenPlace;

/** Text, or a regular expression. */
export type Match = string | RegExp;

export type Key = KeyName | `pf${number}` | `pa${number}`;

/** A quote, a backslash that would be read as an escape, and the `$` of what would be read as a variable. */
const NEEDS_ESCAPE = /"|\\(?=["\\$]|$)|\$(?=\{)/g;

/** A terminal counts rows and columns from 0, and a flow from 1. */
export const placeOf = ({ row, column }: Position): ScreenPlace => ({ row: row + 1, column: column + 1 });

/** A terminal's position as a flow would write it. */
export const placeText = (position: Position): string => quoted(placeOf(position));

/** Text, a pattern or a place as a flow would write it. */
export function quoted(value: Match | FieldLocator): string {
  if (typeof value === 'string') return `"${value.replace(NEEDS_ESCAPE, '\\$&')}"`;
  return value instanceof RegExp ? String(value) : `${value.row},${value.column}`;
}

/** `eraseEof` is `erase-eof` in a flow. */
export const verbOfKey = (key: KeyName): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** Throws a `UserError` for a key that does not exist. */
export function actionOfKey(key: Key): Action {
  const name = KEY_NAMES.find((known) => known === key);
  if (name) return { name };
  const [, kind, digits] = /^(pf|pa)(\d+)$/.exec(key) ?? [];
  const number = Number(digits);
  if ((kind === 'pf' || kind === 'pa') && aidOfKey(kind, number)) return { name: kind, number };
  const remedy = didYouMean(key, KEY_NAMES) ?? `Use pf1 to pf24, pa1 to pa3, ${KEY_NAMES.join(', ')}.`;
  throw new UserError(`A 3270 has no key ${key}. ${remedy}`);
}

/** Whether an action may send something to the host. Cursor Select sends for some fields only. */
export function sends(action: Action): boolean {
  return aidOfAction(action) !== undefined || action.name === 'attention' || action.name === 'cursorSelect';
}

export const worksWhileLocked = ({ name }: Action): boolean => name === 'reset' || name === 'attention';
