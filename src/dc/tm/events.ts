import type { CodePage } from '../../base/codec/code-page.ts';

/** What ties an event to the Enter that caused it, also across program switches. */
export interface Cause {
  readonly lterm: string;
  /** The id of the message that the terminal entered. */
  readonly inputId: number;
}

/** The scheduled program that an event comes from. */
export interface Site {
  readonly region: number;
  readonly program: string;
  readonly transaction: string | undefined;
  /** Undefined while it has no input message. */
  readonly cause: Cause | undefined;
}

interface Segments {
  /** Each with its LLZZ. */
  readonly segments: readonly Buffer[];
  readonly codePage: CodePage;
}

export interface CallEvent extends Site {
  readonly kind: 'call';
  readonly func: string;
  /** The PCB's name, or else its DBD's or its number. */
  readonly pcb: string;
  /** Its place in the PCB list, where the I/O PCB is 0. */
  readonly pcbIndex: number;
  readonly dbd: string | undefined;
  /** SSAs, or what else follows the I/O area. */
  readonly extra: readonly Buffer[];
  /** What the program passed, or what a get returned. */
  readonly ioArea: Buffer | undefined;
  readonly isSpa: boolean;
  readonly status: string;
  readonly level: number;
  readonly segment: string;
  readonly key: Buffer;
  readonly codePage: CodePage;
}

export interface OutputEvent extends Segments {
  readonly kind: 'output';
  readonly lterm: string;
  readonly mod: string | undefined;
  /** Undefined for what IMS shows without queueing it. */
  readonly cause: Cause | undefined;
}

/** One thing that happened between a key and its reply. */
export type TraceEvent =
  | ({ readonly kind: 'input'; readonly lterm: string; readonly mid: string | undefined } & Segments)
  | ({ readonly kind: 'enqueue'; readonly destination: string; readonly cause: Cause } & Segments)
  | ({ readonly kind: 'schedule' } & Site)
  | CallEvent
  | ({ readonly kind: 'lock-wait'; readonly database: string; readonly key: Buffer } & Site)
  | ({ readonly kind: 'commit' | 'backout' } & Site)
  | ({ readonly kind: 'abend'; readonly code: string; readonly reason: string; readonly retried: boolean } & Site)
  | OutputEvent;
