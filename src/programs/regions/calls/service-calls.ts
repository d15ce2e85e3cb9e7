// The other system service calls: INIT, INQY, LOG, the command calls, CLOCK and PAUSE.

import { decodeBinary, encodeBinary, LLZZ_LENGTH, withLlzz } from '../../../base/codec/index.ts';
import { type Intent, STATUS_OK } from '../../../db/dli/index.ts';
import { Transaction } from '../../../dc/tm/index.ts';
import { binary, char, layout } from '../../api/index.ts';
import { type CallReply, IO_PCB, MILLISECONDS_BYTES, plainReply } from '../../port/index.ts';
import type { ProgramCommandOutcome } from '../region.ts';
import type { Scheduling } from '../scheduling.ts';
import type { Call } from './call.ts';
import { areaByLength, nameIn } from './call.ts';
import { destinationOf } from './message-calls.ts';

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

const REFUSALS: Record<Exclude<ProgramCommandOutcome, readonly string[]>, string> = {
  unknown: 'CA',
  'not-for-programs': 'CB',
  'not-authorised': 'CD',
};

/** STATUS GROUPA or GROUPB asks for a status code in place of an abend. DBQUERY sets each database PCB's status. */
export function init({ scheduling, state, ioArea }: Call): CallReply {
  const area = areaByLength(ioArea, LLZZ_LENGTH + 1);
  const request = area && scheduling.entry.codePage.decode(area, LLZZ_LENGTH).trim();
  if (request === 'DBQUERY') return { ...plainReply(STATUS_OK), others: availability(scheduling) };
  if (request !== 'STATUS GROUPA' && request !== 'STATUS GROUPB') return plainReply(ioArea ? 'AJ' : 'AB');
  state.statusGroup = request === 'STATUS GROUPA' ? 'A' : 'B';
  return plainReply(STATUS_OK);
}

/** The AIB's subfunction is the argument after the I/O area: ENVIRON, PROGRAM, DBQUERY, or none for the destination. */
export function inqy(call: Call): CallReply {
  const { scheduling, pcb, extra } = call;
  const { codePage } = scheduling.entry;
  const subfunction = nameIn(call, extra[0]);
  if (subfunction === '') return plainReply(STATUS_OK, destinationArea(call));
  if (pcb !== IO_PCB) return plainReply('AD');
  if (subfunction === 'ENVIRON') return plainReply(STATUS_OK, environmentArea(call));
  if (subfunction === 'PROGRAM') return plainReply(STATUS_OK, codePage.encode(scheduling.job.program.name, 8));
  if (subfunction !== 'DBQUERY') return plainReply('AD');

  const others = availability(scheduling);
  const allAre = (status: string): boolean => others.every((other) => !other || other.status === status);
  if (allAre(STATUS_OK)) return { ...plainReply(STATUS_OK), others };
  return { ...plainReply(allAre('NA') ? 'BJ' : 'BK'), others };
}

/** Writes a record to the system log: LL, ZZ, a code from X'A0' up, and the data. A backout does not take it out. */
export function log({ scheduling, ioArea }: Call): CallReply {
  const record = areaByLength(ioArea, LLZZ_LENGTH + 1);
  if (!record) return plainReply(ioArea ? 'AT' : 'AB');
  const code = record.readUInt8(LLZZ_LENGTH);
  if (code < FIRST_USER_LOG_CODE) return plainReply('GL');
  if (scheduling.syncPoint.isNew(record)) scheduling.control.log({ code, body: record.subarray(LLZZ_LENGTH + 1) });
  return plainReply(STATUS_OK);
}

/** For each database PCB: blank, NU if it cannot update, or NA if it cannot even read. */
function availability({ scheduler, isAlone, entry: { psb, catalog } }: Scheduling): (CallReply | undefined)[] {
  const isBarred = (names: ReadonlySet<string>, purpose: 'read' | 'update'): boolean =>
    !isAlone && [...names].some((name) => scheduler.databases.obstacle(name, purpose));
  const statusOf = ({ reads, updates }: Intent): string => {
    if (isBarred(reads, 'read')) return 'NA';
    return isBarred(updates, 'update') ? 'NU' : STATUS_OK;
  };
  return [undefined, ...(psb ? catalog.plan(psb).intents : [])].map((intent) => intent && plainReply(statusOf(intent)));
}

function environmentArea({ scheduling, state: { statusGroup } }: Call): Buffer {
  const { control, region, job, input, entry } = scheduling;
  const isDli = region.type === 'DLI';
  return ENVIRONMENT.of({
    imsId: control.resources.libraries.imsId,
    release: RELEASE_LEVEL,
    controlRegionType: isDli ? 'BATCH' : 'DB/DC',
    regionType: isDli ? 'BATCH' : region.type,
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
  const session = destination.subscriber ? 'ACTIVE' : 'INACTIVE';
  return DESTINATION.of({ ...known, type: 'TERMINAL', session }).encode(codePage);
}

/** CMD and ICMD: issues a command. CC means that the first line of its reply is in the I/O area. */
export async function cmd(call: Call): Promise<CallReply> {
  const { scheduling, state, ioArea } = call;
  const { control, scheduler, job, entry } = scheduling;
  const segment = areaByLength(ioArea, LLZZ_LENGTH + 1);
  if (!segment) return plainReply(ioArea ? 'QF' : 'AB');
  const issued = scheduler.services.issueCommand(entry.codePage.decode(segment, LLZZ_LENGTH), job);
  const outcome = await scheduling.waitFor({ for: 'command' }, control.track(issued));
  state.commandReply = typeof outcome === 'string' ? [] : [...outcome];
  if (typeof outcome === 'string') return plainReply(REFUSALS[outcome]);
  const first = nextLine(call);
  return plainReply(first ? 'CC' : STATUS_OK, first);
}

/** GCMD and RCMD: the next line of the reply. */
export function gcmd(call: Call): CallReply {
  if (!call.state.commandReply) return plainReply('QE');
  const line = nextLine(call);
  return plainReply(line ? STATUS_OK : 'QD', line);
}

function nextLine({ scheduling: { entry }, state: { commandReply } }: Call): Buffer | undefined {
  const line = commandReply?.shift();
  return line === undefined ? undefined : withLlzz(entry.codePage.encode(line));
}

// IMS has no CLOCK or PAUSE, since there a program asks the operating system. Their areas hold milliseconds.

/** The time by the system's clock, since 1970. */
export function clock({ scheduling }: Call): CallReply {
  return plainReply(STATUS_OK, encodeBinary(BigInt(+scheduling.control.clock.now()), MILLISECONDS_BYTES));
}

/** Lets a batch program wait. QC tells it that its region is to stop. */
export async function pause({ scheduling, ioArea }: Call): Promise<CallReply> {
  if (ioArea?.length !== MILLISECONDS_BYTES) return plainReply('AB');
  return plainReply((await scheduling.pause.wait(Number(decodeBinary(ioArea)))) ? STATUS_OK : 'QC');
}
