import type { CallPort } from './call-port.ts';

/** What a PCB's mask and the DIB show of it, beyond its description. */
export interface PcbDetails {
  /** False for LIST=NO: the program can reach it by name only. */
  readonly listed: boolean;
  /** Empty for a message PCB, as is `organisation`. */
  readonly procopt: string;
  readonly organisation: string;
  /** Whether it is for a GSAM file whose records carry no length of their own. */
  readonly hasUndefinedRecords: boolean;
  readonly segments: readonly SegmentDetails[];
}

export interface SegmentDetails {
  readonly name: string;
  /** Its length in the I/O area. Undefined where the DBD's BYTES alone does not give that. */
  readonly bytes: number | 'variable' | undefined;
}

/**
 * Thrown by a runtime that cannot go on with a program where it is. The region backs the program out, and starts it
 * again on the same input. Nothing is reported, and nothing is stopped.
 */
export class RunAgain extends Error {}

/** The call port, with what a runtime needs to stand in for a z/OS region. */
export interface RegionPort extends CallPort {
  /** Whether `RunAgain` may be thrown now. A batch program that has committed work would do that work twice. */
  readonly canRunAgain: boolean;
  /** Whether it is the only work in the system, so that no terminal waits while it computes. */
  readonly isAlone: boolean;
  /** Set for a batch program that runs beside terminals. */
  readonly onlineBmp: { readonly readsQueue: boolean } | undefined;
  /** False in a DLI region, unless the PSB has CMPAT=YES. */
  readonly hasIoPcb: boolean;
  /** `pcb` is an index in `pcbs`. */
  detailsOf(pcb: number): PcbDetails;
  /** The path of the file that a DD name stands for. */
  fileOf(ddName: string, purpose: 'read' | 'write'): string | undefined;
  now(): Date;
  /** Waits for work that PROCLIM does not count, such as compiling. */
  untimed<T>(work: Promise<T>): Promise<T>;
  setReturnCode(code: number): void;
  /** `locate` gives the `FILE:LINE` that the program has reached, for an abend that comes from outside it. */
  locateWith(locate: () => string | undefined): void;
  /** Tells the master terminal of a fault that is no abend. It works after the program has returned, too. */
  report(line: string): void;
}
