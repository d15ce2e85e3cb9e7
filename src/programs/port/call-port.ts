import type { CodePage } from '../../base/codec/index.ts';
import { zeroPadded } from '../../base/text/index.ts';
import type { CallResult, Feedback } from '../../db/dli/index.ts';

/** The I/O PCB's place in every PCB list. */
export const IO_PCB = 0;
/** The length of the binary number that CLOCK gives and PAUSE takes. */
export const MILLISECONDS_BYTES = 8;

/** The parts of a PCB that stay the same while its PSB is scheduled. */
export interface PcbDescription {
  readonly type: 'IO' | 'TP' | 'DB' | 'GSAM';
  readonly name: string | undefined;
  /** The DBD of a database PCB, or the fixed destination of an alternate PCB. */
  readonly resource: string | undefined;
}

/** What a GU leaves in the I/O PCB about the input message. */
export interface InputFeedback {
  readonly lterm: string;
  readonly user: string;
  /** When IMS received it, in milliseconds since 1970. */
  readonly receivedAt: number;
  readonly sequence: number;
  /** The MOD that formats the reply unless the program names another. */
  readonly mod: string | undefined;
  /** Whether the segment returned is a SPA. */
  readonly conversational: boolean;
}

export interface CallReply extends CallResult {
  readonly input?: InputFeedback;
  /** By index in the PCB list: what DBQUERY and XRST leave in PCBs other than the one called. */
  readonly others?: readonly (Feedback | undefined)[];
}

/** A call that has nothing to wait for is answered at once, since a promise costs a tenth of a simple call. */
export type Answer = CallReply | Promise<CallReply>;

/**
 * The one interface between a program and IMS. Only plain data crosses it, so the program can run in this process or
 * in another.
 */
export interface CallPort {
  readonly codePage: CodePage;
  /** The I/O PCB, then the PSB's PCBs in source order. */
  readonly pcbs: readonly PcbDescription[];
  /** What the job passed to a batch program. */
  readonly parameter: string;
  /**
   * `extra` holds the arguments after the I/O area: SSAs, a MOD name, a token or areas to save.
   * The caller awaits each answer before its next call.
   * A call that ends the program abnormally never returns, so no program can carry on past its abend.
   */
  call(pcb: number, func: string, ioArea: Buffer | undefined, extra: readonly Buffer[]): Answer;
  /** Writes a line to the job log. */
  print(line: string): void;
}

/** The abnormal end of a program, with its completion code: `U0777` from IMS or the program, `S0C7` from the system. */
export class Abend extends Error {
  constructor(
    readonly code: string,
    reason: string,
    options?: ErrorOptions,
  ) {
    super(reason, options);
  }
}

const NO_KEY = Buffer.alloc(0);

/** The reply to a call that describes no segment. */
export function plainReply(status: string, data?: Buffer): CallReply {
  return { status, level: 0, segment: '', key: NO_KEY, data };
}

export const userAbendCode = (code: number): string => `U${zeroPadded(code, 4)}`;
