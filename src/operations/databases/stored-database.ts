import { UserError } from '../../base/errors/index.ts';
import { type Catalog, type Tables, type WalkedSegment, walk } from '../../db/dli/index.ts';
import { catalogFor, type Layout } from '../../db/fields/index.ts';
import { DatabaseLostError, type LockMode, type Store, WHOLE_DATABASE } from '../../db/store/index.ts';
import { mismatchOf, storedDescription } from './description.ts';
import { ownerOf, partnersOf } from './open-databases.ts';

/** Runs `use` once it has whole databases locked, so that it sees only committed data while a system runs. */
export async function withLocked<T>(
  store: Store,
  locks: Partial<Record<LockMode, readonly string[]>>,
  use: (tables: Tables) => Promise<T> | T,
): Promise<T> {
  const unit = store.begin({ program: 'UTILITY', batch: true });
  try {
    for (const mode of ['exclusive', 'shared'] as const) {
      for (const database of locks[mode] ?? []) await unit.lock({ database, key: WHOLE_DATABASE }, mode);
    }
    return await use(unit);
  } finally {
    unit.end();
  }
}

/** A database's segments, whatever has become of its DBD. */
export function walkLayout(layout: Layout, tables: Tables): Generator<WalkedSegment> {
  return walk(catalogFor(layout), layout.name, tables);
}

/** The database must have a file. */
export function holdsData(store: Store, name: string): Promise<boolean> {
  const { layout } = storedDescription(store, name);
  return withLocked(store, { shared: [name] }, (tables) => !walkLayout(layout, tables).next().done);
}

export function checkNotLost(store: Store, catalog: Catalog | undefined, name: string): void {
  const fault = store.databases.fault(name);
  if (fault === undefined) return;
  const owner = catalog?.dbds.has(name) ? ownerOf(catalog, name) : name;
  if (owner === name) throw new DatabaseLostError(name, fault);
  const remedy = `Put the right file back, recover it, or build it again:\n${reorganisation([owner])}`;
  throw new UserError(`Index ${name} cannot be used: ${fault}. ${remedy}`);
}

export function checkMatchesDbd(store: Store, catalog: Catalog, name: string): void {
  const mismatch = mismatchOf(store, catalog, name);
  if (!mismatch) return;
  const others = partnersOf(catalog, name).filter(
    (other) => other !== name && store.databases.state(other) === 'present' && mismatchOf(store, catalog, other),
  );
  const remedy = `Nothing is lost. Put the old definition back, or reorganise:\n${reorganisation([name, ...others])}`;
  throw new UserError(`DBD ${name} no longer fits its stored data: ${mismatch}. ${remedy}`);
}

function reorganisation(names: readonly string[]): string {
  const quoted = (word: string): string => (/[$#]/.test(word) ? `'${word}'` : word);
  const withFile = (name: string): string => `${quoted(name)} ${quoted(`${name}.unload`)}`;
  const loads = names.map((name, i) => (i === 0 ? withFile(name) : `--with ${quoted(`${name}=${name}.unload`)}`));
  const commands = [...names.map((name) => `unload ${withFile(name)}`), `load ${loads.join(' ')} --replace`];
  return commands.map((command) => `  imslab db ${command}`).join('\n');
}
