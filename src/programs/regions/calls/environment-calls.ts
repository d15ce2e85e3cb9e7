import { LLZZ_LENGTH } from '../../../base/codec/message-segment.ts';
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import type { Intent } from '../../../db/dli/view/intent.ts';
import { Transaction } from '../../../dc/tm/resources/transaction.ts';
import { binary, char } from '../../api/fields.ts';
import { layout } from '../../api/layout.ts';
import { type CallReply, IO_PCB, plainReply } from '../../port/call-port.ts';
import type { Scheduling } from '../scheduling.ts';
import { type Call, measured, nameIn } from './call.ts';
import { destinationOf } from './output-calls.ts';

const FIRST_USER_LOG_CODE = 0xa0;
/** IMS 15.1, whose behaviour this follows. */
const RELEASE_LEVEL = 0x1510;

const ENVIRONMENT = layout({
  imsId: char(8),
  release: binary(4),
  controlRegionType: char(8),
  regionType: char(8),
  region: binary(4),
  program: char(8),
  psb: char(8),
  transaction: char(8),
  user: char(8),
  group: char(8),
  statusGroup: char(4),
  recoveryTokenAddress: binary(4),
  parameterAddress: binary(4),
  sharedQueues: char(4),
  addressSpaceUser: char(8),
  indicators: char(4),
});

const DESTINATION = layout({ type: char(8), location: char(8), queue: char(8), session: char(8) });

/** STATUS GROUPA or GROUPB asks for a status code in place of an abend. DBQUERY sets each database PCB's status. */
export function init({ scheduling, ioArea }: Call): CallReply {
  const area = measured(ioArea, LLZZ_LENGTH + 1);
  const request = area && scheduling.entry.codePage.decode(area, LLZZ_LENGTH).trim();
  if (request === 'DBQUERY') return { ...plainReply(STATUS_OK), others: availability(scheduling) };
  if (request !== 'STATUS GROUPA' && request !== 'STATUS GROUPB') return plainReply(ioArea ? 'AJ' : 'AB');
  scheduling.statusGroup = request === 'STATUS GROUPA' ? 'A' : 'B';
  return plainReply(STATUS_OK);
}

/** The AIB's subfunction is the argument after the I/O area: ENVIRON, PROGRAM, DBQUERY, or none for the destination. */
export function inqy(call: Call): CallReply {
  const { scheduling, pcb, extra } = call;
  const { codePage } = scheduling.entry;
  const subfunction = nameIn(call, extra[0]);
  if (subfunction === '') return plainReply(STATUS_OK, destinationArea(call));
  if (pcb !== IO_PCB) return plainReply('AD');
  if (subfunction === 'ENVIRON') return plainReply(STATUS_OK, environmentArea(scheduling));
  if (subfunction === 'PROGRAM') return plainReply(STATUS_OK, codePage.encode(scheduling.job.program.name, 8));
  if (subfunction !== 'DBQUERY') return plainReply('AD');

  const others = availability(scheduling);
  const statuses = others.flatMap((other) => other?.status ?? []);
  if (statuses.every((status) => status === STATUS_OK)) return { ...plainReply(STATUS_OK), others };
  return { ...plainReply(statuses.every((status) => status === 'NA') ? 'BJ' : 'BK'), others };
}

/** Writes a record to the system log: LL, ZZ, a code from X'A0' up, and the data. A backout does not take it out. */
export function log({ scheduling, ioArea }: Call): CallReply {
  const record = measured(ioArea, LLZZ_LENGTH + 1);
  if (!record) return plainReply(ioArea ? 'AT' : 'AB');
  const code = record.readUInt8(LLZZ_LENGTH);
  if (code < FIRST_USER_LOG_CODE) return plainReply('GL');
  scheduling.tm.queues.apply({ records: [{ code, body: record.subarray(LLZZ_LENGTH + 1) }] });
  return plainReply(STATUS_OK);
}

/** For each database PCB: blank, NU if it cannot update, or NA if it cannot even read. */
function availability({ tm, entry: { psb, catalog } }: Scheduling): (CallReply | undefined)[] {
  const isBarred = (names: ReadonlySet<string>, purpose: 'read' | 'update'): boolean =>
    [...names].some((name) => tm.databases.obstacle(name, purpose));
  const statusOf = ({ reads, updates }: Intent): string => {
    if (isBarred(reads, 'read')) return 'NA';
    return isBarred(updates, 'update') ? 'NU' : STATUS_OK;
  };
  return [undefined, ...(psb ? catalog.plan(psb).intents : [])].map((intent) => intent && plainReply(statusOf(intent)));
}

function environmentArea({ tm, region, job, input, statusGroup, entry }: Scheduling): Buffer {
  return ENVIRONMENT.of({
    imsId: tm.resources.libraries.imsId,
    release: RELEASE_LEVEL,
    controlRegionType: 'DB/DC',
    regionType: region.type === 'TP' ? 'MPP' : region.type,
    region: region.id,
    program: job.program.name,
    psb: job.program.name,
    transaction: job.transaction?.name,
    user: input.current?.origin.user,
    statusGroup,
  }).encode(entry.codePage);
}

function destinationArea(call: Call): Buffer {
  const { codePage } = call.scheduling.entry;
  const destination = destinationOf(call);
  if (typeof destination === 'string') return DESTINATION.of({ type: 'UNKNOWN' }).encode(codePage);
  const known = { location: 'LOCAL', queue: destination.has('STOPPED', 'PURGING') ? 'STOPPED' : 'STARTED' };
  if (destination instanceof Transaction) return DESTINATION.of({ ...known, type: 'TRANSACT' }).encode(codePage);
  const session = destination.session ? 'ACTIVE' : 'INACTIVE';
  return DESTINATION.of({ ...known, type: 'TERMINAL', session }).encode(codePage);
}
