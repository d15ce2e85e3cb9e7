import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { type Answer, type CallReply, plainReply } from '../../port/call-port.ts';
import { settleFieldsOrAbend } from '../fast-path/field-commit.ts';
import type { Scheduling } from '../scheduling.ts';
import { syncPoint } from '../sync-point.ts';
import type { Call } from './call.ts';

/** Under MODE=MULT, a program that is never short of messages would otherwise hold their replies for ever. */
const MOST_UNSENT_MESSAGES = 1000;

/** Gets the next message. Under MODE=SNGL it first commits the work on the last one. */
export function gu({ scheduling }: Call): Answer {
  const { output, job, region } = scheduling;
  if (!job.transaction) return plainReply('AD');
  const { commitsEachMessage, waitForInput, spa } = job.transaction.definition;
  const isSingle = commitsEachMessage || waitForInput || spa || region.type === 'IFP';
  const commits = isSingle || output.count >= MOST_UNSENT_MESSAGES;
  if (commits && scheduling.fields) return commitWithFields(scheduling);
  if (commits) syncPoint(scheduling);
  return nextMessage(scheduling);
}

async function commitWithFields(scheduling: Scheduling): Promise<CallReply> {
  if (await settleFieldsOrAbend(scheduling)) syncPoint(scheduling);
  return nextMessage(scheduling);
}

export function gn({ scheduling: { input } }: Call): CallReply {
  if (!input.current) return plainReply('QE');
  const segment = input.nextSegment();
  return plainReply(segment ? STATUS_OK : 'QD', segment);
}

/** The first segment of the next message, or QC. */
export async function nextMessage(scheduling: Scheduling): Promise<CallReply> {
  scheduling.output.endStep();
  const message = await scheduling.input.next();
  if (!message) return plainReply('QC');
  scheduling.resetTime();
  const { lterm, user, receivedAt, sequence } = message.origin;
  const input = {
    lterm,
    user,
    receivedAt,
    sequence,
    mod: message.mod,
    conversational: message.conversation !== undefined,
  };
  return Object.assign(plainReply(STATUS_OK, scheduling.input.nextSegment()), { input });
}
