import type { RegionPort } from './region-port.ts';

/** Programs compiled afresh for an online change. */
export interface StagedPrograms {
  /** Compile errors, each with its file and line. */
  readonly faults: readonly string[];
  /** Makes those that compiled the ones that are scheduled from now on. */
  install(): void;
}

/** Runs application programs. */
export interface Runtime {
  /**
   * Runs the program in `file` from its entry to its return. Rejects with an `Abend` if it fails. When `signal` aborts,
   * IMS has ended the program and no longer waits for it.
   */
  run(file: string, port: RegionPort, signal: AbortSignal): Promise<void>;
  /** With `edited`, no other file that a program could be made from has changed, come or gone since the last call. */
  stage?(files: readonly string[], edited?: ReadonlySet<string>): Promise<StagedPrograms>;
  /** Ends its threads and processes. It starts new ones if it is used again. */
  close?(): void | Promise<void>;
}
