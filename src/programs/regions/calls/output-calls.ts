import { LLZZ_LENGTH } from '../../../base/codec/message-segment.ts';
import type { AlternatePcbDefinition } from '../../../base/gen/psb/definition.ts';
import { MAX_UNSENT_BYTES } from '../../../base/limits/limits.ts';
import { STATUS_OK, type Status } from '../../../db/dli/status-codes.ts';
import { SPA_FLAG } from '../../../dc/tm/conversations.ts';
import type { Lterm } from '../../../dc/tm/resources/lterm.ts';
import { Transaction } from '../../../dc/tm/resources/transaction.ts';
import { reportDelay } from '../../../dc/tm/waiting.ts';
import { type CallReply, IO_PCB, plainReply } from '../../port/call-port.ts';
import type { Target } from '../program-output.ts';
import { messageFrom } from '../sync-point.ts';
import { type Call, measured, nameIn } from './call.ts';
import { conversationRefusal, spaRefusal } from './spa-rules.ts';

/** Adds a segment, or the SPA, to the message under way on a PCB. */
export function isrt(call: Call): CallReply {
  if (!call.ioArea) return plainReply('AB');
  const segment = measured(call.ioArea, LLZZ_LENGTH);
  return plainReply(segment ? insert(call, segment) : 'QF');
}

/** Ends the message under way; an express PCB sends it now. With an I/O area, it also begins the next. */
export function purg(call: Call): CallReply {
  const { scheduling, pcb } = call;
  const { tm, output } = scheduling;
  const draft = output.openOn(pcb);
  if (draft) output.complete(draft);
  else if (!call.ioArea && typeof destinationOf(call) === 'string') return plainReply('A3');
  if (draft && alternateOf(call)?.express) {
    const message = messageFrom(scheduling, draft);
    output.withdraw(draft);
    tm.queues.apply({ added: [message] });
    reportDelay(tm, message);
  }
  return call.ioArea ? isrt(call) : plainReply(STATUS_OK);
}

/** Points a modifiable PCB at an LTERM or a transaction. A refused name leaves it with no destination. */
export function chng(call: Call): CallReply {
  const { tm, output, input } = call.scheduling;
  const alternate = alternateOf(call);
  if (!alternate?.modifiable || output.openOn(call.pcb)) return plainReply('A2');
  if (!call.ioArea) return plainReply('AB');
  output.destinations.delete(call.pcb);
  const destination = tm.resources.destination(nameIn(call, call.ioArea));
  if (!destination) return plainReply('A1');
  if (destination instanceof Transaction) {
    if (alternate.response) return plainReply('AA');
    if (input.current?.origin.lterm && !tm.services.mayEnter(input.current.origin.user, destination.name)) {
      return plainReply('A4');
    }
  }
  output.destinations.set(call.pcb, destination);
  return plainReply(STATUS_OK);
}

export function alternateOf({ scheduling, pcb }: Pick<Call, 'scheduling' | 'pcb'>): AlternatePcbDefinition | undefined {
  const definition = scheduling.definitionOf(pcb);
  return definition?.type === 'TP' ? definition : undefined;
}

/** Where a PCB's messages go, or the status of an ISRT if that is nowhere. */
export function destinationOf(call: Call): Transaction | Lterm | Status {
  const { tm, input, output } = call.scheduling;
  if (call.pcb === IO_PCB) {
    const lterm = input.current?.origin.lterm;
    return lterm ? tm.resources.ltermNamed(lterm) : 'QH';
  }
  const fixed = alternateOf(call)?.destination;
  return output.destinations.get(call.pcb) ?? (fixed ? (tm.resources.destination(fixed) ?? 'QH') : 'A3');
}

function insert(call: Call, segment: Buffer): Status {
  const { scheduling, pcb } = call;
  const { input, output } = scheduling;
  const destination = destinationOf(call);
  if (typeof destination === 'string') return destination;

  const isReply = pcb === IO_PCB || (alternateOf(call)?.response ?? false);
  const target = { pcb, destination, cause: input.current, isReply };
  const isSpa = input.current?.conversation !== undefined && (segment.readUInt8(2) & SPA_FLAG) !== 0;
  const mod = nameIn(call, call.extra[0]);
  const refusal =
    replyRefusal(call, target) ??
    (isSpa
      ? spaRefusal(call, target, segment)
      : (conversationRefusal(call, target) ?? segmentRefusal(call, target, segment)));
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

function segmentRefusal({ scheduling }: Call, { destination }: Target, segment: Buffer): Status | undefined {
  const { tm, job, output } = scheduling;
  const { segmentSize = 0, segmentCount = 0 } = job.transaction?.definition ?? {};
  if (segment.length === LLZZ_LENGTH) return 'QF';
  if (segmentSize > 0 && segment.length > segmentSize) return 'A6';
  if (segmentCount > 0 && output.segmentCount >= segmentCount) return 'A7';
  const bytes = output.bytes + segment.length;
  return bytes <= MAX_UNSENT_BYTES && tm.queues.hasRoom(destination, output.count + 1, bytes) ? undefined : 'A7';
}
