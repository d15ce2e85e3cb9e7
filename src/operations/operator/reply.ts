import { type Clock, julianStamp } from '../../base/events/clock.ts';
import type { OutputMessage } from '../../dc/mfs/message.ts';
import { dfsMessage } from '../../dc/tm/dfs-messages.ts';
import type { SignOnOutcome } from '../security/security.ts';
import type { Answer } from './language/form.ts';
import { Rejection } from './language/rejection.ts';
import type { Report } from './language/report.ts';
import type { Verb } from './language/vocabulary.ts';

export interface Reply {
  /** `routine` is a plain DFS058I, which a program's CMD call does not return. */
  readonly kind: 'routine' | 'message' | 'display';
  readonly lines: readonly string[];
  /** False if the command was rejected, in whole or in part. */
  readonly accepted: boolean;
  /** To be shown in place of the lines. */
  readonly screen?: OutputMessage;
  readonly signOn?: SignOnOutcome | 'off';
  /** For a command that is IN PROGRESS: whether the rest of it succeeded. */
  readonly outcome?: Promise<boolean>;
}

export function replyTo(clock: Clock, verb: Verb, answer: Answer | undefined, report: Report): Reply {
  const { notes } = report;
  const accepted = !report.hasExceptions;
  if (answer && 'display' in answer) {
    const lines = [...answer.display, ...report.invalidNames(), ...notes, `*${julianStamp(clock.now())}*`];
    return { kind: 'display', lines, accepted };
  }
  const lines = [report.completion(clock, verb), ...notes];
  return { kind: accepted && !answer ? 'routine' : 'message', lines, accepted, ...answer };
}

export function refusal(clock: Clock, error: Error): Reply {
  const lines =
    error instanceof Rejection ? [dfsMessage(clock, error.id, {}), ...error.advice] : error.message.split('\n');
  return { kind: 'message', lines, accepted: false };
}
