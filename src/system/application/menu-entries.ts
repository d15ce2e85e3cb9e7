import type { MenuEntry } from '../../dialogs/menu/welcome-menu.ts';
import type { Group } from './libraries.ts';

/** What the manifests put on the welcome menu and, for a user's own application, every format and transaction. */
export function menuEntriesOf(groups: readonly Group[]): MenuEntry[] {
  const chosen = groups
    .flatMap(({ applications }) => applications)
    .flatMap(({ manifest }) => manifest.menu ?? [])
    .map(({ description = '', ...entry }) => ({ ...entry, description }));
  const own = groups.filter(({ applications }) => applications.some(({ isBundled }) => !isBundled));
  const found = [...own.flatMap(formatsOf), ...own.flatMap(transactionsOf)];
  return [...chosen, ...found.filter(({ enter }) => !chosen.some((entry) => entry.enter === enter))];
}

function formatsOf({ definitions: { mfs } }: Group): MenuEntry[] {
  return mfs.messages
    .filter(({ type }) => type === 'OUTPUT')
    .map(({ name, format }) => ({
      label: `/FOR ${name}`,
      description: `Show the format ${format}`,
      enter: `/FORMAT ${name}`,
    }));
}

function transactionsOf({ definitions: { system } }: Group): MenuEntry[] {
  return system.transactions.map(({ code, program, spa }) => ({
    label: code,
    description: `${spa ? 'Start a conversation with' : 'Send a transaction to'} program ${program}`,
    enter: code,
  }));
}
