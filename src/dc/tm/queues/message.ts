import type { OutputMessage } from '../../mfs/message.ts';
import type { Cause } from '../events.ts';

/** The terminal input that a message stems from. It stays the same through program switches and in the reply. */
export interface Origin extends Cause {
  readonly user: string;
  /** Otherwise `user` is only the name of the LTERM or the program. */
  readonly isSignedOn?: boolean | undefined;
  /** Milliseconds since 1970. */
  readonly receivedAt: number;
  /** Counts the inputs of that terminal. */
  readonly sequence: number;
  /** The input had data from a dark field, so log print shows no text that could repeat it. */
  readonly hasDarkInput?: boolean | undefined;
}

/** A message on a queue. For a transaction, `mod` is the format of a reply that names none. */
export interface Message extends OutputMessage {
  readonly id: number;
  readonly destination: string;
  /** A `reply` goes to the origin's terminal and ends its wait. */
  readonly role: 'transaction' | 'reply' | 'output';
  /** Its LTERM is empty for a message from a batch program. */
  readonly origin: Origin;
  /** The id of the conversation whose SPA goes with it. */
  readonly conversation?: number | undefined;
  /** Whether it is logged, and so survives a restart. */
  readonly recoverable: boolean;
  /** For output: the signed-on user who alone may see it. */
  reader?: string | undefined;
  /** Set from its first U3303 abend on: what was unavailable, as in "database EDUDB is stopped". */
  suspendedFor?: string | undefined;
  /** How often its program has lost a deadlock over it. Such work is spared in the end. */
  deadlocks?: number | undefined;
  /** How often a verify of FLD has failed at its sync point. */
  failedVerifies?: number | undefined;
}

export function sizeOf({ segments }: Pick<OutputMessage, 'segments'>): number {
  return segments.reduce((size, segment) => size + segment.length, 0);
}
