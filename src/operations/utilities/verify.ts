import { UserError } from '../../base/errors/index.ts';
import { verify } from '../../db/dli/index.ts';
import type { OpenDatabases, ProgressOptions } from '../databases/index.ts';
import { catalogOf, indexesOf, ownerOf, prepareDatabase, reportProgress, withLocked } from '../databases/index.ts';

interface VerifyOptions extends ProgressOptions {
  /** Called with a message for each fault. */
  readonly onFault: (fault: string) => void;
  /** Called as each database is finished. */
  readonly onChecked?: ((name: string, faults: number) => void) | undefined;
}

/**
 * Checks databases with their indexes, or with no names all that are defined. A lost file and a DBD that no longer fits
 * count as faults. Returns the number of faults.
 */
export async function verifyDatabases(opened: OpenDatabases, names: string[], options: VerifyOptions): Promise<number> {
  let total = 0;
  const wanted = names.length > 0 ? names.flatMap((name) => withIndexes(opened, name)) : allNames(opened);
  for (const name of new Set(wanted)) {
    await reportProgress(options, { activity: `Verifying ${name}`, segments: 0 });
    let faults = 0;
    await verifyOne(opened, name, (fault) => {
      faults++;
      options.onFault(fault);
    });
    options.onChecked?.(name, faults);
    total += faults;
  }
  return total;
}

function withIndexes(opened: OpenDatabases, name: string): string[] {
  const catalog = catalogOf(opened, name);
  const owner = ownerOf(catalog, name);
  return [owner, ...indexesOf(catalog, owner)];
}

/** A database whose DBD is missing is included only if it has data. */
function allNames({ store, databases }: OpenDatabases): string[] {
  const stored = store.databases.names();
  return [...databases]
    .filter(([name, { catalog }]) => (catalog.dbds.has(name) ? catalog.hasStorage(name) : stored.includes(name)))
    .map(([name]) => name)
    .sort();
}

async function verifyOne(opened: OpenDatabases, name: string, report: (fault: string) => void): Promise<void> {
  const { store, databases } = opened;
  try {
    await prepareDatabase(store, databases, name);
    const catalog = catalogOf(opened, name);
    const related = catalog.related(name);
    for (const other of related) {
      await prepareDatabase(store, databases, other).catch((fault) => {
        if (!(fault instanceof UserError)) throw fault;
        throw new UserError(`${name} cannot be checked without ${other}. ${fault.message}`);
      });
    }
    await withLocked(store, { shared: related }, (tables) => {
      for (const fault of verify(catalog, name, tables)) report(fault);
    });
  } catch (thrown) {
    if (!(thrown instanceof UserError)) throw thrown;
    report(thrown.message);
  }
}
