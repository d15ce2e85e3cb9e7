import { STATUS_OK } from './status-codes.ts';

/** What DL/I leaves in a database PCB after a call. */
export interface Feedback {
  /** Two characters; blanks for plain success. */
  readonly status: string;
  /** 0 when no segment is described. */
  readonly level: number;
  /** Without trailing blanks. */
  readonly segment: string;
  /** The concatenated key, or for GSAM the record search argument. */
  readonly key: Buffer;
}

export const NO_FEEDBACK: Feedback = { status: STATUS_OK, level: 0, segment: '', key: Buffer.alloc(0) };

export interface CallResult extends Feedback {
  /** What the call put in the I/O area, if anything. The caller may keep and change it. */
  readonly data: Buffer | undefined;
  /** What a call that gives several areas gave: the segments of SDEPSCAN, or the saved areas of XRST. */
  readonly areas?: readonly Buffer[];
}

/** A database or GSAM PCB of a scheduled PSB. */
export interface DatabasePcb {
  readonly feedback: Feedback;
  /**
   * Makes one call. `func` has no trailing blanks; the area and the SSAs are bytes in the application's code page.
   * A malformed call gives a status code. One that has to wait gives a promise. It fails only with what `Work` throws,
   * and then it has changed nothing.
   */
  call(func: string, ioArea: Buffer | undefined, ssas: readonly Buffer[]): CallResult | Promise<CallResult>;
  /** Cancels position, parentage and any hold, as a sync point or a backout does. After GC the position stays. */
  losePosition(): void;
  /** Puts GSAM output on disk, so that a restart finds all that a checkpoint counts on. */
  flush?(): void;
}
