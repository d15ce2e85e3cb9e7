import { type Aid, aidOfKey } from './data-stream.ts';

/** The keys that take no argument, named after x3270's actions. */
export const KEY_NAMES = [
  'enter',
  'clear',
  'attention',
  'cursorSelect',
  'reset',
  'tab',
  'backTab',
  'home',
  'newline',
  'up',
  'down',
  'left',
  'right',
  'fieldEnd',
  'backspace',
  'delete',
  'deleteField',
  'eraseEof',
  'eraseInput',
  'toggleInsert',
  'dup',
  'fieldMark',
] as const;
export type KeyName = (typeof KEY_NAMES)[number];

/** Everything that an operator can do at a terminal. Keys, the mouse and flows all come down to these. */
export type Action =
  | { readonly name: KeyName }
  | { readonly name: 'pf' | 'pa'; readonly number: number }
  | { readonly name: 'moveCursor'; readonly row: number; readonly column: number }
  /** Stops at the first character that locks the keyboard. */
  | { readonly name: 'type'; readonly text: string }
  /** Like `type`, but a tab or a line end moves on, and other control characters are dropped. Never sends. */
  | { readonly name: 'paste'; readonly text: string };

/** The AID that an action always sends, if any. Throws a `RangeError` for a PF or PA key that does not exist. */
export function aidOfAction(action: Action): Aid | undefined {
  if (action.name === 'enter' || action.name === 'clear') return action.name;
  if (action.name !== 'pf' && action.name !== 'pa') return undefined;
  const aid = aidOfKey(action.name, action.number);
  if (!aid) throw new RangeError(`A 3270 has no ${action.name.toUpperCase()}${action.number} key.`);
  return aid;
}
