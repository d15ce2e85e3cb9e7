import { type BigIntStats, statSync } from 'node:fs';
import { messageOf, UserError } from '../../../base/errors/user-error.ts';
import { systemErrorCode } from '../errors.ts';
import type { StoreLimits } from '../limits.ts';
import type { DatabaseVersion } from '../log/records.ts';
import { checkLmdbFile, FileDamage } from './lmdb-check.ts';
import { decodeStamp, STAMP_KEY } from './own-entries.ts';

/** What a usable file holds, or why it is not usable. */
export type Inspection =
  | { readonly held: DatabaseVersion }
  | { readonly fault: string; readonly mayBeSound?: true; readonly isAheadOfLog?: true };

/** What changes whenever a file is replaced or written. */
type Mark = Pick<BigIntStats, 'ino' | 'ctimeNs'>;

/** Checks database files. It reads all of a large one only once, for as long as nobody else touches that file. */
export class Inspector {
  readonly #sound = new Map<string, Mark | undefined>();

  constructor(private readonly limits: StoreLimits) {}

  /** Checks a file against what the log expects. For redo it may be as old as the position `oldest`. */
  inspect(path: string, expected: DatabaseVersion, oldest = expected.position): Inspection {
    const faulty = (fault: string): { fault: string } => ({ fault: `its file ${path} ${fault}` });
    try {
      const held = this.#stampOf(path);
      if (!held) return faulty("is damaged, or is not one of imslab's databases");
      if (held.name !== expected.name) return faulty('holds another database');
      if (held.loadId !== expected.loadId) {
        return faulty('is from another load of the database, or another data folder');
      }
      if (held.position < oldest) return faulty('is an old copy, which lacks changes that were committed since');
      if (held.position > expected.position) return { ...faulty('is newer than the log'), isAheadOfLog: true };
      return { held };
    } catch (error) {
      if (error instanceof FileDamage) return faulty(error.message);
      if (error instanceof UserError) return faulty('has a newer format than this imslab reads');
      const code = systemErrorCode(error);
      if (code === undefined) throw error;
      if (code === 'ENOENT') return faulty('is missing');
      return { fault: `its file cannot be opened (${messageOf(error)})`, mayBeSound: true };
    }
  }

  /** Notes a file that the store has just made. */
  noteMade(path: string): void {
    this.#sound.set(path, markOf(path));
  }

  /** Notes that the store has written to a file that it had checked, unless another has taken its place meanwhile. */
  noteWritten(path: string): void {
    const mark = markOf(path);
    if (mark?.ino === this.#sound.get(path)?.ino) this.#sound.set(path, mark);
  }

  #stampOf(path: string): DatabaseVersion | undefined {
    const mark = markOf(path);
    const sound = this.#sound.get(path);
    const isKnown = mark?.ino === sound?.ino && mark?.ctimeNs === sound?.ctimeNs;
    const stamp = checkedStamp(path, isKnown ? this.limits.fullCheckBytes : undefined);
    this.#sound.set(path, mark);
    return stamp;
  }
}

/** What a file says that it holds, once `checkLmdbFile` has passed it. Undefined if it has no stamp. */
export function checkedStamp(path: string, fullCheckBytes = Number.POSITIVE_INFINITY): DatabaseVersion | undefined {
  const first = checkLmdbFile(path, fullCheckBytes);
  return first?.key.equals(STAMP_KEY) ? decodeStamp(path, first.value) : undefined;
}

const markOf = (path: string): Mark | undefined => statSync(path, { bigint: true, throwIfNoEntry: false });
