import { LLZZ_LENGTH } from '../../../base/codec/message-segment.ts';
import { MAX_BACKOUT_POINTS } from '../../../base/limits/limits.ts';
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { Abend, type Answer, type CallReply, IO_PCB, plainReply } from '../../port/call-port.ts';
import { backOut } from '../sync-point.ts';
import { type Call, measured } from './call.ts';
import { nextMessage } from './input-calls.ts';
import { alternateOf } from './output-calls.ts';

const TOKEN_LENGTH = 4;

/**
 * Backs out to the last sync point and carries on. With an I/O area, the first message since then is given again;
 * without one, the current message counts as processed.
 */
export function rolb({ scheduling, ioArea }: Call): Answer {
  const { input, job } = scheduling;
  if (ioArea && !job.transaction) return plainReply('AD');
  if (ioArea && !input.current) return plainReply('QE');
  backOut(scheduling);
  if (!ioArea) {
    input.keepOnlyCurrent();
    return plainReply(STATUS_OK);
  }
  input.rewind();
  return nextMessage(scheduling);
}

export function roll(): never {
  throw new Abend('U0778', 'The program issued ROLL');
}

/**
 * Sets a backout point, named by a 4-byte token and keeping the I/O area for ROLS. With neither, it cancels them all.
 */
export function sets(call: Call): CallReply {
  const { scheduling, ioArea } = call;
  const { backoutPoints, unit, output } = scheduling;
  const token = tokenOf(call);
  if (!token && !ioArea) {
    backoutPoints.length = 0;
    return plainReply(STATUS_OK);
  }
  const data = measured(ioArea, LLZZ_LENGTH);
  if (!token || !data) return plainReply('AJ');

  const reused = backoutPoints.findIndex((point) => point.token === token);
  if (reused >= 0) backoutPoints.length = reused;
  if (backoutPoints.length >= MAX_BACKOUT_POINTS) return plainReply('SB');
  const mark = output.mark((pcb) => alternateOf({ scheduling, pcb })?.express ?? false);
  const fieldCalls = scheduling.fields?.count ?? 0;
  backoutPoints.push({ token, data, databases: unit.savepoint(), fieldCalls, output: mark });
  return plainReply(STATUS_OK);
}

/** Backs out to a point that SETS made. With no token, or on a database PCB, it suspends the message with U3303. */
export function rols(call: Call): CallReply {
  const { scheduling, pcb } = call;
  const { backoutPoints, unit, output } = scheduling;
  const token = tokenOf(call);
  if (!token || pcb !== IO_PCB) throw new Abend('U3303', 'its program issued ROLS');

  const index = backoutPoints.findIndex((point) => point.token === token);
  const point = backoutPoints[index];
  if (!point) return plainReply('RA');
  backoutPoints.length = index + 1;
  unit.rollBackTo(point.databases);
  scheduling.fields?.dropTo(point.fieldCalls);
  output.returnTo(point.output, scheduling.input.current);
  scheduling.losePositions();
  return plainReply(STATUS_OK, Buffer.from(point.data));
}

function tokenOf({ extra }: Call): string | undefined {
  return extra[0]?.toString('hex', 0, TOKEN_LENGTH);
}
