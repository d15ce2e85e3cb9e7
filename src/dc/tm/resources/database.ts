import type { DatabaseEntry } from '../../libraries/libraries.ts';
import { Resource } from './resource.ts';

export class Database extends Resource<DatabaseEntry> {
  /** Whether its file has been found fit for its DBD since it was last closed. */
  allocated = false;
  /** Why the last attempt to allocate it failed, which IMS shows as ALLOCF. */
  allocationFailure: string | undefined;

  /** A recovery or a load is giving it a new file. */
  isBeingReplaced = false;

  constructor(entry: DatabaseEntry) {
    super('DATABASE', entry.name, entry);
  }

  /** Why a program cannot use it now, as words that follow its name. Work `inFlight` may finish after a stop. */
  obstacle(purpose: 'read' | 'update', inFlight: boolean): string | undefined {
    const status = !inFlight && this.has('STOPPED', 'LOCKED');
    if (status) return `is ${status.toLowerCase()}`;
    if (this.isBeingReplaced && !inFlight) return 'is being recovered or loaded';
    if (!this.allocated) return 'could not be allocated';
    const { access } = this.definition;
    const readOnly = this.has('INQONLY') || access === 'RD' || access === 'RO';
    return readOnly && purpose === 'update' ? 'is read-only' : undefined;
  }
}
