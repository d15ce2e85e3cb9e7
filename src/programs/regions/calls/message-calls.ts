// The calls that read and write messages: GU, GN, ISRT, PURG and CHNG.

import { LLZZ_LENGTH, SPA_CODE_OFFSET, spaCode } from '../../../base/codec/index.ts';
import { MAX_UNSENT_BYTES } from '../../../base/limits/index.ts';
import { STATUS_OK, type Status } from '../../../db/dli/index.ts';
import { type Lterm, SPA_FLAG, spaFor, Transaction } from '../../../dc/tm/index.ts';
import { type Answer, type CallReply, IO_PCB, plainReply } from '../../port/index.ts';
import { messageFrom } from '../message-work.ts';
import type { Target } from '../program-output.ts';
import type { Scheduling } from '../scheduling.ts';
import { abendIfFailed } from '../sync-point.ts';
import { reportDelay } from '../waiting.ts';
import type { Call } from './call.ts';
import { areaByLength, nameIn } from './call.ts';

/** Under MODE=MULT, a program that is never short of messages would otherwise hold their replies for ever. */
const MAX_UNSENT_MESSAGES = 1000;

/** Gets the next message. Under MODE=SNGL it first commits the work on the last one. */
export function gu({ scheduling }: Call): Answer {
  const { output, job, region } = scheduling;
  if (!job.transaction) return plainReply('AD');
  const { commitsEachMessage, waitForInput, spa } = job.transaction.definition;
  const isSingle = commitsEachMessage || waitForInput || spa || region.type === 'IFP';
  const committing = (isSingle || output.drafts.length >= MAX_UNSENT_MESSAGES) && scheduling.syncPoint.commit();
  if (!committing) return nextMessage(scheduling);
  return committing.then((outcome) => {
    abendIfFailed(outcome);
    return nextMessage(scheduling);
  });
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
  scheduling.busyMs = 0;
  const { lterm, user, receivedAt, sequence } = message.origin;
  const conversational = message.conversation !== undefined;
  const input = { lterm, user, receivedAt, sequence, mod: message.mod, conversational };
  return Object.assign(plainReply(STATUS_OK, scheduling.input.nextSegment()), { input });
}

/** Adds a segment, or the SPA, to the message under way on a PCB. */
export function isrt(call: Call): CallReply {
  if (!call.ioArea) return plainReply('AB');
  const segment = areaByLength(call.ioArea, LLZZ_LENGTH);
  return plainReply(segment ? insert(call, segment) : 'QF');
}

/** Ends the message under way; an express PCB sends it now. With an I/O area, it also begins the next. */
export function purg(call: Call): CallReply {
  const { scheduling, pcb } = call;
  const { queues, output } = scheduling;
  const draft = output.openOn(pcb);
  if (draft) output.complete(draft);
  else if (!call.ioArea && typeof destinationOf(call) === 'string') return plainReply('A3');
  if (draft && scheduling.alternateOf(pcb)?.express) {
    const message = messageFrom(scheduling, draft);
    output.withdraw(draft);
    if (scheduling.syncPoint.isNew(Buffer.concat([Buffer.from(message.destination), ...message.segments]))) {
      queues.update({ added: [message] });
      reportDelay(scheduling.scheduler, message);
    }
  }
  return call.ioArea ? isrt(call) : plainReply(STATUS_OK);
}

/** Points a modifiable PCB at an LTERM or a transaction. A refused name leaves it with no destination. */
export function chng(call: Call): CallReply {
  const { control, scheduler, output, input } = call.scheduling;
  const alternate = call.scheduling.alternateOf(call.pcb);
  if (!alternate?.modifiable || output.openOn(call.pcb)) return plainReply('A2');
  if (!call.ioArea) return plainReply('AB');
  output.destinations.delete(call.pcb);
  const destination = control.resources.destination(nameIn(call, call.ioArea));
  if (!destination) return plainReply('A1');
  if (destination instanceof Transaction) {
    if (alternate.response) return plainReply('AA');
    const origin = input.current?.origin;
    if (origin?.lterm && !scheduler.services.mayEnter(origin.user, destination.name)) return plainReply('A4');
  }
  output.destinations.set(call.pcb, destination);
  return plainReply(STATUS_OK);
}

/** Where a PCB's messages go, or the status of an ISRT if that is nowhere. */
export function destinationOf(call: Call): Transaction | Lterm | Status {
  const { control, input, output } = call.scheduling;
  const lterm = input.current?.origin.lterm;
  if (call.pcb === IO_PCB) return lterm ? control.resources.ltermNamed(lterm) : 'QH';
  const fixed = call.scheduling.alternateOf(call.pcb)?.destination;
  return output.destinations.get(call.pcb) ?? (fixed ? (control.resources.destination(fixed) ?? 'QH') : 'A3');
}

function insert(call: Call, segment: Buffer): Status {
  const { scheduling, pcb } = call;
  const { input, output } = scheduling;
  const destination = destinationOf(call);
  if (typeof destination === 'string') return destination;

  const isReply = pcb === IO_PCB || (scheduling.alternateOf(pcb)?.response ?? false);
  const target = { pcb, destination, cause: input.current, isReply };
  const isSpa = input.current?.conversation !== undefined && (segment.readUInt8(2) & SPA_FLAG) !== 0;
  const mod = nameIn(call, call.extra[0]);
  const refusal = replyRefusal(call, target) ?? (isSpa ? spaRefusal : segmentRefusal)(call, target, segment);
  if (refusal) return refusal;
  if (mod && output.openOn(pcb)?.segments.length) return 'A5';

  const draft = output.openOn(pcb) ?? output.begin(target);
  if (mod) draft.mod = mod;
  if (isSpa) output.addSpa(draft, segment);
  else output.add(draft, segment);
  return STATUS_OK;
}

/** A terminal gets its reply through one PCB only, and an alternate response PCB must address that terminal. */
function replyRefusal({ scheduling }: Call, { pcb, destination, cause, isReply }: Target): Status | undefined {
  if (!isReply) return undefined;
  if (destination instanceof Transaction) return 'AA';
  if (destination.name !== cause?.origin.lterm) return 'A9';
  return (scheduling.output.replyPcb ?? pcb) === pcb ? undefined : 'A8';
}

function segmentRefusal({ scheduling }: Call, target: Target, segment: Buffer): Status | undefined {
  const { queues, job, output } = scheduling;
  const { pcb, destination, isReply } = target;
  const { segmentSize = 0, segmentCount = 0 } = job.transaction?.definition ?? {};
  // A conversational transaction gets the SPA first, and then the terminal gets no reply.
  if (isConversational(destination) && !output.openOn(pcb)?.spa) return 'X2';
  if (isReply && output.spaDraft && !output.spaDraft.isReply) return 'XB';
  if (segment.length === LLZZ_LENGTH) return 'QF';
  if (segmentSize > 0 && segment.length > segmentSize) return 'A6';
  if (segmentCount > 0 && output.segmentCount >= segmentCount) return 'A7';
  const bytes = output.bytes + segment.length;
  return bytes <= MAX_UNSENT_BYTES && queues.hasRoom(destination, output.drafts.length + 1, bytes) ? undefined : 'A7';
}

const isConversational = (destination: unknown): boolean =>
  destination instanceof Transaction && destination.definition.spa !== undefined;

/** The SPA goes back once, with its first six bytes unchanged, to the terminal or to another conversation. */
function spaRefusal({ scheduling }: Call, target: Target, spa: Buffer): Status | undefined {
  const { queues, job, entry, output } = scheduling;
  const conversation = queues.conversations.withId(target.cause?.conversation);
  if (!conversation || !job.transaction) return 'X3';
  if (scheduling.alternateOf(target.pcb)?.express) return 'XE';
  if (output.spaDraft) return 'X5';

  const given = spaFor(conversation, job.transaction.definition, entry.codePage);
  if (spa.length !== given.length) return 'X7';
  if (spa.compare(given, 0, SPA_CODE_OFFSET, 0, SPA_CODE_OFFSET) !== 0) return 'X3';
  if (!target.isReply && !isConversational(target.destination)) return 'X4';
  if (!target.isReply) return output.replyPcb === undefined ? undefined : 'XA';
  const next = spaCode(spa, entry.codePage);
  return next === '' || isConversational(scheduling.control.resources.transactions.get(next)) ? undefined : 'X6';
}
