// What IMS allows a conversational program to insert. Each function gives the status that refuses an ISRT, if any.

import { SPA_CODE_OFFSET, spaCode } from '../../../base/codec/message-segment.ts';
import type { Status } from '../../../db/dli/status-codes.ts';
import { spaFor } from '../../../dc/tm/conversations.ts';
import { Transaction } from '../../../dc/tm/resources/transaction.ts';
import type { Target } from '../program-output.ts';
import type { Call } from './call.ts';

const isConversational = (destination: unknown): boolean =>
  destination instanceof Transaction && destination.definition.spa !== undefined;

/** For an ordinary segment: a conversational transaction gets the SPA first, and then the terminal gets no reply. */
export function conversationRefusal({ scheduling: { output } }: Call, target: Target): Status | undefined {
  if (isConversational(target.destination) && !output.openOn(target.pcb)?.spa) return 'X2';
  return target.isReply && output.spaDraft && !output.spaDraft.isReply ? 'XB' : undefined;
}

/** For the SPA: it goes back once, with its first six bytes unchanged, to the terminal or to another conversation. */
export function spaRefusal({ scheduling }: Call, target: Target, spa: Buffer): Status | undefined {
  const { tm, job, entry, output } = scheduling;
  const conversation = tm.conversations.withId(target.cause?.conversation);
  const pcb = scheduling.definitionOf(target.pcb);
  if (!conversation || !job.transaction) return 'X3';
  if (pcb?.type === 'TP' && pcb.express) return 'XE';
  if (output.spaDraft) return 'X5';

  const given = spaFor(conversation, job.transaction.definition, entry.codePage);
  if (spa.length !== given.length) return 'X7';
  if (spa.compare(given, 0, SPA_CODE_OFFSET, 0, SPA_CODE_OFFSET) !== 0) return 'X3';
  if (!target.isReply) return passingRefusal(target, output.replyPcb !== undefined);
  const next = spaCode(spa, entry.codePage);
  return next === '' || isConversational(tm.resources.transactions.get(next)) ? undefined : 'X6';
}

function passingRefusal({ destination }: Target, hasReplied: boolean): Status | undefined {
  if (!isConversational(destination)) return 'X4';
  return hasReplied ? 'XA' : undefined;
}
