import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { LOG_CODE } from '../../../db/store/log/codes.ts';
import { restartPointRecord } from '../../../dc/tm/log-records.ts';
import type { RestartPoint } from '../../../dc/tm/restart-point.ts';
import { Abend, type CallReply, plainReply } from '../../port/call-port.ts';
import { settleFields } from '../fast-path/field-commit.ts';
import type { Scheduling } from '../scheduling.ts';
import { syncPoint } from '../sync-point.ts';
import { type Call, nameIn } from './call.ts';
import { nextMessage } from './input-calls.ts';

const MAX_AREAS = 7;
const NAME_LENGTH = 8;

/**
 * Commits, and returns once that is on disk. After XRST it is symbolic: it also saves up to seven areas and each PCB's
 * position. A program that reads messages gets the next one, as from a GU.
 */
export async function chkp(call: Call): Promise<CallReply> {
  const { scheduling, ioArea, extra } = call;
  const { tm, job } = scheduling;
  if (!ioArea) return plainReply('AB');
  if (extra.length > (scheduling.isRestartable ? MAX_AREAS : 0)) return plainReply('AD');
  const failure = scheduling.fields && (await settleFields(scheduling));
  if (failure) return failure === 'again' ? nextMessage(scheduling) : plainReply(failure);

  const id = nameIn(call, ioArea);
  const records = [{ code: LOG_CODE.programCheckpoint, body: Buffer.from(id) }];
  const point = scheduling.isRestartable && {
    program: job.program.name,
    id,
    logPosition: tm.store.log.end,
    areas: extra,
    positions: positionsOf(scheduling),
  };
  for (const pcb of point ? scheduling.databasePcbs : []) pcb?.flush?.();
  syncPoint(scheduling, point ? [...records, restartPointRecord(point)] : records);
  if (point) tm.restartPoints.set(point.program, point);
  await tm.store.flush();
  return job.transaction ? nextMessage(scheduling) : plainReply(STATUS_OK);
}

/** Commits without a checkpoint. Only a program that reads no messages may. */
export async function sync({ scheduling }: Call): Promise<CallReply> {
  if (scheduling.job.transaction) return plainReply('AD');
  const failure = scheduling.fields && (await settleFields(scheduling));
  if (failure) return plainReply(failure);
  syncPoint(scheduling);
  await scheduling.tm.store.flush();
  return plainReply(STATUS_OK);
}

/**
 * Makes a batch program's checkpoints symbolic. If the job or the I/O area names a checkpoint, it gives back that
 * checkpoint's id and areas, and puts each PCB back where it was.
 */
export async function xrst(call: Call): Promise<CallReply> {
  const { scheduling } = call;
  const { tm, job, region, entry } = scheduling;
  if (region.type !== 'BMP' || scheduling.isRestartable) return plainReply('AD');
  scheduling.isRestartable = true;
  const wanted = job.checkpointId ?? nameIn(call, call.ioArea);
  if (!wanted) return plainReply(STATUS_OK, entry.codePage.encode('', NAME_LENGTH));

  const point = tm.restartPoints.get(job.program.name);
  if (!point || (wanted !== 'LAST' && wanted !== point.id)) {
    const last = point ? `Its last is ${point.id}` : 'It has none since it last ended normally';
    throw new Abend('U0102', `${job.program.name} cannot restart from checkpoint ${wanted}. ${last}`);
  }
  refuseUndone(scheduling, point);
  const others = await reposition(scheduling, point);
  return { ...plainReply(STATUS_OK, entry.codePage.encode(point.id, NAME_LENGTH)), areas: point.areas, others };
}

function positionsOf({ databasePcbs }: Scheduling): RestartPoint['positions'] {
  return databasePcbs.flatMap((pcb, index) => {
    const { key, segment } = pcb?.feedback ?? {};
    return key?.length ? [{ pcb: index, segment: segment ?? '', key }] : [];
  });
}

const cannotRestart = ({ program, id }: RestartPoint, why: string): Abend =>
  new Abend('U0102', `${program} cannot restart from checkpoint ${id}: ${why}`);

/** The program would skip work that its databases no longer hold. */
function refuseUndone({ tm, entry: { psb, catalog } }: Scheduling, point: RestartPoint): void {
  const { logPosition } = point;
  if (!psb || logPosition === undefined) return;
  const undone = [...catalog.plan(psb).updates].find((name) => tm.store.recon.wasUndone(name, logPosition));
  if (!undone) return;
  const cure = 'Run it from the start, on the databases as they were before the run';
  throw cannotRestart(point, `${undone} has been recovered to a time before it. ${cure}`);
}

/**
 * A GU by the concatenated key, as IMS does it. A segment that has gone since leaves GE in its PCB. A GSAM file must
 * have its record, or the program would read its input twice, or write an output that lacks its first part.
 */
async function reposition(scheduling: Scheduling, point: RestartPoint): Promise<CallReply[]> {
  const { codePage } = scheduling.entry;
  const replies: CallReply[] = [];
  for (const { pcb, segment, key } of point.positions) {
    const ssa = Buffer.concat([codePage.encode(`${segment.padEnd(NAME_LENGTH)}*C(`), key, codePage.encode(')')]);
    const definition = scheduling.definitionOf(pcb);
    const file = definition?.type === 'GSAM' ? definition.dbd : undefined;
    const reply = await scheduling.databasePcbs[pcb]?.call('GU', undefined, [file ? key : ssa]);
    if (file && reply?.status !== STATUS_OK) {
      const fault = `is missing or has no record ${key.readUInt32BE()} (status ${reply?.status})`;
      throw cannotRestart(point, `the file of GSAM database ${file} ${fault}. Give it the file of the run that failed`);
    }
    if (reply) replies[pcb] = reply;
  }
  return replies;
}
