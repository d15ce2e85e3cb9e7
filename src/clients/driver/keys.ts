import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { type Action, aidOfAction, KEY_NAMES } from '../../dc/terminal/actions.ts';
import { aidOfKey } from '../../dc/terminal/data-stream.ts';
import type { Key } from './api.ts';

/** Throws a `UserError` for a key that does not exist. */
export function actionOfKey(key: Key): Action {
  const name = KEY_NAMES.find((known) => known === key);
  if (name) return { name };
  const [, kind, digits] = /^(pf|pa)(\d+)$/.exec(key) ?? [];
  const number = Number(digits);
  if ((kind === 'pf' || kind === 'pa') && aidOfKey(kind, number)) return { name: kind, number };
  const cure = didYouMean(key, KEY_NAMES) ?? `Use pf1 to pf24, pa1 to pa3, ${KEY_NAMES.join(', ')}.`;
  throw new UserError(`A 3270 has no key ${key}. ${cure}`);
}

/** Whether the host may hear of an action. Cursor Select sends for some fields only. */
export function sends(action: Action): boolean {
  return aidOfAction(action) !== undefined || action.name === 'attention' || action.name === 'cursorSelect';
}

export const worksWhileLocked = ({ name }: Action): boolean => name === 'reset' || name === 'attention';
