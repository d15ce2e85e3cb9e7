import type { Runtime } from '../../programs/port/runtime.ts';
import type { Scheduling } from '../../programs/regions/scheduling.ts';
import type { DatabaseEntry } from './libraries.ts';

/** The lines of the reply, none for a command that simply succeeded, or why it was not carried out. */
export type ProgramCommandOutcome = readonly string[] | 'unknown' | 'not-for-programs' | 'not-authorised';

/** What the transaction manager needs from the parts around it. */
export interface Services {
  readonly runtime: Runtime;
  /**
   * Makes a database's file ready for use, loading it if it is new. Rejects with a `UserError` if it is lost or unfit.
   */
  prepareDatabase(entry: DatabaseEntry): Promise<void>;
  /** A command from a CMD or ICMD call. It must not wait for other programs. */
  issueCommand(text: string, issuer: Scheduling): Promise<ProgramCommandOutcome>;
  /** Whether a user may enter a transaction. Where nobody is signed on, the user is the LTERM's name. */
  mayEnter(user: string, transaction: string): boolean;
}
