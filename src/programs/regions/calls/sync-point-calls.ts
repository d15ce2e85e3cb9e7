// The calls that commit, back out and restart: CHKP, SYNC, XRST, ROLB, ROLL, SETS and ROLS.

import { LLZZ_LENGTH } from '../../../base/codec/index.ts';
import { MAX_BACKOUT_POINTS } from '../../../base/limits/index.ts';
import { STATUS_OK } from '../../../db/dli/index.ts';
import { LOG_CODE } from '../../../db/store/index.ts';
import type { RestartPoint } from '../../../dc/tm/index.ts';
import { Abend, type Answer, type CallReply, IO_PCB, plainReply } from '../../port/index.ts';
import type { Scheduling } from '../scheduling.ts';
import type { Call, CallState } from './call.ts';
import { areaByLength, NAME_LENGTH, nameIn } from './call.ts';
import { nextMessage } from './message-calls.ts';

const MAX_AREAS = 7;
const TOKEN_LENGTH = 4;

/**
 * Commits, and returns once that is on disk. After XRST it is symbolic: it also saves up to seven areas and each PCB's
 * position. A program that reads messages gets the next one, as from a GU.
 */
export async function chkp(call: Call): Promise<CallReply> {
  const { scheduling, state, ioArea, extra } = call;
  const { control, job } = scheduling;
  if (!ioArea) return plainReply('AB');
  if (extra.length > (state.isRestartable ? MAX_AREAS : 0)) return plainReply('AD');
  const id = nameIn(call, ioArea);
  const point = state.isRestartable && { program: job.program.name, id, areas: extra, positions: positionsOf(state) };
  if (point) for (const pcb of state.databasePcbs) pcb?.flush?.();
  const record = { code: LOG_CODE.programCheckpoint, body: Buffer.from(id) };
  const outcome = await scheduling.syncPoint.commit([record], point);
  if (outcome) return outcome === 'again' ? nextMessage(scheduling) : plainReply(outcome);
  await control.store.flush();
  return job.transaction ? nextMessage(scheduling) : plainReply(STATUS_OK);
}

/** Commits without a checkpoint. Only a program that reads no messages may. */
export async function sync({ scheduling }: Call): Promise<CallReply> {
  if (scheduling.job.transaction) return plainReply('AD');
  const failure = await scheduling.syncPoint.commit();
  if (failure) return plainReply(failure);
  await scheduling.control.store.flush();
  return plainReply(STATUS_OK);
}

/**
 * Makes a batch program's checkpoints symbolic. If the job or the I/O area names a checkpoint, it gives back that
 * checkpoint's id and areas, and puts each PCB back where it was.
 */
export async function xrst(call: Call): Promise<CallReply> {
  const { scheduling, state } = call;
  const { control, job, entry } = scheduling;
  if (state.isRestartable) return plainReply('AD');
  state.isRestartable = true;
  const wanted = job.checkpointId ?? nameIn(call, call.ioArea);
  if (!wanted) return plainReply(STATUS_OK, entry.codePage.encode('', NAME_LENGTH));

  const point = control.restartPoints.get(job.program.name);
  if (!point || (wanted !== 'LAST' && wanted !== point.id)) {
    const last = point ? `Its last is ${point.id}` : 'It has none since it last ended normally';
    throw new Abend('U0102', `${job.program.name} cannot restart from checkpoint ${wanted}. ${last}`);
  }
  refuseUndone(scheduling, point);
  const others = await reposition(call, point);
  return { ...plainReply(STATUS_OK, entry.codePage.encode(point.id, NAME_LENGTH)), areas: point.areas, others };
}

function positionsOf({ databasePcbs }: CallState): RestartPoint['positions'] {
  return databasePcbs.flatMap((pcb, index) => {
    const { key, segment } = pcb?.feedback ?? {};
    return key?.length ? [{ pcb: index, segment: segment ?? '', key }] : [];
  });
}

const cannotRestart = ({ program, id }: RestartPoint, why: string): Abend =>
  new Abend('U0102', `${program} cannot restart from checkpoint ${id}: ${why}`);

/** The program would skip work that its databases no longer hold. */
function refuseUndone({ control, entry: { psb, catalog } }: Scheduling, point: RestartPoint): void {
  const { logPosition } = point;
  if (!psb || logPosition === undefined) return;
  const undone = [...catalog.plan(psb).updates].find((name) => control.store.recon.wasUndone(name, logPosition));
  if (!undone) return;
  const remedy = 'Run it from the start, on the databases as they were before the run';
  throw cannotRestart(point, `${undone} has been recovered to a time before it. ${remedy}`);
}

/**
 * A GU by the concatenated key, as IMS does it. A segment that has gone since leaves GE in its PCB. A GSAM file must
 * have its record, or the program would read its input twice, or write an output that lacks its first part.
 */
async function reposition({ scheduling, state }: Call, point: RestartPoint): Promise<CallReply[]> {
  const { codePage } = scheduling.entry;
  const replies: CallReply[] = [];
  for (const { pcb, segment, key } of point.positions) {
    const ssa = Buffer.concat([codePage.encode(`${segment.padEnd(NAME_LENGTH)}*C(`), key, codePage.encode(')')]);
    const definition = scheduling.definitionOf(pcb);
    const file = definition?.type === 'GSAM' ? definition.dbd : undefined;
    const reply = await state.databasePcbs[pcb]?.call('GU', undefined, [file ? key : ssa]);
    if (file && reply?.status !== STATUS_OK) {
      const fault = `is missing or has no record ${key.readUInt32BE()} (status ${reply?.status})`;
      throw cannotRestart(point, `the file of GSAM database ${file} ${fault}. Give it the file of the run that failed`);
    }
    if (reply) replies[pcb] = reply;
  }
  return replies;
}

/**
 * Backs out to the last sync point and carries on. With an I/O area, the first message since then is given again;
 * without one, the current message counts as processed.
 */
export function rolb({ scheduling, ioArea }: Call): Answer {
  const { input, job } = scheduling;
  if (ioArea && !job.transaction) return plainReply('AD');
  if (ioArea && !input.current) return plainReply('QE');
  scheduling.syncPoint.backOut();
  if (ioArea) input.rewind();
  else input.keepOnlyCurrent();
  return ioArea ? nextMessage(scheduling) : plainReply(STATUS_OK);
}

export function roll(): never {
  throw new Abend('U0778', 'The program issued ROLL');
}

/** Sets a backout point, named by a 4-byte token, that keeps the I/O area for ROLS. With neither, it cancels all. */
export function sets(call: Call): CallReply {
  const { scheduling, ioArea } = call;
  const { backoutPoints } = scheduling.syncPoint;
  const token = tokenOf(call);
  if (!token && !ioArea) {
    backoutPoints.length = 0;
    return plainReply(STATUS_OK);
  }
  const data = areaByLength(ioArea, LLZZ_LENGTH);
  if (!token || !data) return plainReply('AJ');

  const reused = backoutPoints.findIndex((point) => point.token === token);
  if (reused >= 0) backoutPoints.length = reused;
  if (backoutPoints.length >= MAX_BACKOUT_POINTS) return plainReply('SB');
  backoutPoints.push({ token, data, rollBack: scheduling.syncPoint.savepoint() });
  return plainReply(STATUS_OK);
}

/** Backs out to a point that SETS made. With no token, or on a database PCB, it suspends the message with U3303. */
export function rols(call: Call): CallReply {
  const { scheduling, pcb } = call;
  const { backoutPoints } = scheduling.syncPoint;
  const token = tokenOf(call);
  if (!token || pcb !== IO_PCB) throw new Abend('U3303', 'its program issued ROLS');

  const index = backoutPoints.findIndex((point) => point.token === token);
  const point = backoutPoints[index];
  if (!point) return plainReply('RA');
  backoutPoints.length = index + 1;
  point.rollBack();
  return plainReply(STATUS_OK, Buffer.from(point.data));
}

const tokenOf = ({ extra }: Call): string | undefined => extra[0]?.toString('hex', 0, TOKEN_LENGTH);
