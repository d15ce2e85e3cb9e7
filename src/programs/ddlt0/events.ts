import type { CallResult } from '../../db/dli/pcb.ts';
import type { Call, Comment, PcbCompare, PrintOptions } from './script.ts';

/** One call that was made. A repeated call gives one for each time. */
export interface CallEvent {
  readonly kind: 'call';
  readonly call: Call;
  /** From 1, over the whole run. */
  readonly number: number;
  /** From 1 to the call's repeat count. */
  readonly repetition: number;
  readonly result: CallResult;
  /** False for a call on the unit of work or a message PCB, which has only a status. */
  readonly isDatabaseCall: boolean;
  /** What a get returned, or what any other call was given. */
  readonly area: Buffer | undefined;
  /** Its own, or a held one. */
  readonly pcbCompare: PcbCompare | undefined;
  /** Empty if the compare was equal, or there was none. */
  readonly pcbDifferences: readonly string[];
  readonly dataDifferences: readonly string[];
  /** The text of the T cards before it. */
  readonly comments: readonly string[];
  readonly print: PrintOptions;
}

/** The PCBs that an S card chose or listed, as indexes in `psb.pcbs`. */
export interface PcbEvent {
  readonly kind: 'pcbs';
  readonly pcbs: readonly number[];
}

export type ScriptEvent = CallEvent | PcbEvent | Comment;

export interface ScriptOutcome {
  readonly calls: number;
  readonly compares: number;
  readonly unequal: number;
  /** Why the run ended before the script did, if it did. */
  readonly cutShort: string | undefined;
}
