// From a program's list of arguments to a call on the port, and back.
import { words } from '../../../base/text/index.ts';
import { STATUS_OK } from '../../../db/dli/index.ts';
import { Abend, type CallReply, IO_PCB, plainReply } from '../../port/index.ts';
import { type Argument, pointers, type RegionReply } from '../region/frames.ts';
import { FULLWORD, fullwords, limited, NAME_BYTES, nameAt, numberIn } from './arguments.ts';
import { GSAM_RECORD_LENGTH, type PcbList } from './pcb-list.ts';

const GETS = new Set(['GU', 'GN', 'GNP', 'GHU', 'GHN', 'GHNP']);
const NEED_AN_AIB = new Set(['INQY', 'ICMD', 'RCMD']);

interface DliCall {
  readonly pcbs: PcbList;
  readonly func: string;
  readonly pcb: number;
  /** The arguments after the PCB. */
  readonly rest: readonly Argument[];
  readonly reply: RegionReply;
}

/** The offsets of an AIB's fields. */
const AIB = { id: 0, subfunction: 12, name: 20, areaLength: 44, areaUsed: 48, returnCode: 64, address: 76 } as const;

type Codes = readonly [returnCode: number, reasonCode: number];
const CODES = {
  done: [0, 0],
  partialData: [0x100, 0x00c],
  unknownPcb: [0x104, 0x208],
  unknownSubfunction: [0x104, 0x218],
  noArea: [0x104, 0x610],
  seeStatus: [0x900, 0],
} as const satisfies Record<string, Codes>;

const WITHOUT_PCB_NAME = new Set(['ICMD', 'RCMD']);
const INQUIRIES = ['', ...words('DBQUERY ENVIRON ENVIRON2 FIND LERUNOPT MSGINFO PROGRAM')];

/** CBLTDLI is passed a PCB, AIBTDLI an application interface block that names one, and CEETDLI either. */
export function dliCall(routine: string, pcbs: PcbList, args: readonly Argument[], reply: RegionReply): Promise<void> {
  const [code, block, ...rest] = withoutCount(args);
  const func = code ? nameAt(code.bytes, 0, FULLWORD) : '';
  const usesAib = func !== 'ROLL' && (routine === 'AIBTDLI' || (routine === 'CEETDLI' && isAib(block)));
  return (usesAib ? aibCall : pcbCall)({ pcbs, func, rest, reply }, block);
}

/** A call may start with the number of arguments that follow. No function code starts with X'00'. */
function withoutCount(args: readonly Argument[]): readonly Argument[] {
  const [first] = args;
  const count = first?.value !== undefined || first?.bytes[0] === 0 ? numberIn(first) : 0;
  return count > 0 ? args.slice(1, 1 + count) : args;
}

async function pcbCall({ pcbs, func, rest, reply }: Omit<DliCall, 'pcb'>, mask: Argument | undefined): Promise<void> {
  const pcb = func === 'ROLL' ? IO_PCB : pcbs.at(mask);
  if (pcb === undefined) {
    const cause = mask?.address === 0 ? 'was not passed to the program' : 'is not one of those passed to the program';
    throw new Abend('U0476', `The PCB of a ${func} call ${cause}. Compare its USING list with the PSB`);
  }
  if (NEED_AN_AIB.has(func)) pcbs.post(pcb, plainReply('AD'), reply);
  else await makeCall(withRecordLength({ pcbs, func, pcb, rest, reply }, mask));
}

/** Makes the call, and puts what it gives into the program's areas and PCBs. */
async function makeCall(call: DliCall): Promise<CallReply> {
  const { pcbs, func, pcb, rest, reply } = call;
  const isSymbolic = (func === 'CHKP' || func === 'XRST') && rest.length > 1;
  const [given, ...extra] = isSymbolic ? withoutLengths(rest) : rest;
  const area = given?.address === 0 ? undefined : given;
  const isGet = GETS.has(func);
  const sent = extra.map(({ bytes }) => bytes);
  const outcome =
    isGet && !area ? plainReply('AB') : await pcbs.port.call(pcb, func, isGet ? undefined : area?.bytes, sent);

  if (outcome.data) pcbs.deliver(area, outcome.data, reply);
  for (const [i, saved] of outcome.areas?.entries() ?? []) reply.fill(extra[i], saved);
  if (func === 'CHNG' && area) pcbs.redirect(pcb, outcome.status, area.bytes);
  if (pcbs.port.pcbs[pcb]?.type === 'GSAM') giveGsamFeedback(call, outcome);
  pcbs.post(pcb, outcome, reply);
  return outcome;
}

/** Symbolic CHKP and XRST put a length before each area. The first is only that of the PSB's longest I/O area. */
function withoutLengths(rest: readonly Argument[]): Argument[] {
  return rest.flatMap((area, i) => {
    if (i % 2 === 0) return [];
    return i === 1 ? area : limited(area, numberIn(rest[i - 1]));
  });
}

/** The program says in the PCB how long an undefined-length record is. */
function withRecordLength(call: DliCall, mask: Argument | undefined): DliCall {
  const { pcbs, func, pcb } = call;
  const [area, ...others] = call.rest;
  if (func !== 'ISRT' || !area || !mask || mask.bytes.length < GSAM_RECORD_LENGTH + FULLWORD) return call;
  if (pcbs.port.pcbs[pcb]?.type !== 'GSAM' || !pcbs.port.detailsOf(pcb).hasUndefinedRecords) return call;
  return { ...call, rest: [limited(area, mask.bytes.readInt32BE(GSAM_RECORD_LENGTH)), ...others] };
}

function giveGsamFeedback({ pcbs, func, pcb, rest, reply }: DliCall, { key, data }: CallReply): void {
  if (func === 'GN' || func === 'ISRT') reply.fill(rest[1], key);
  if (!data || !pcbs.port.detailsOf(pcb).hasUndefinedRecords) return;
  reply.store(pcbs.addressOf(pcb) + GSAM_RECORD_LENGTH, fullwords([data.length]));
}

const isAib = (block: Argument | undefined): block is Argument =>
  block !== undefined && block.bytes.length >= AIB.address && nameAt(block.bytes, AIB.id, NAME_BYTES) === 'DFSAIB';

async function aibCall({ pcbs, func, rest, reply }: Omit<DliCall, 'pcb'>, aib: Argument | undefined): Promise<void> {
  if (!isAib(aib)) throw new Abend('U0476', `The AIB of a ${func} call is too short, or its AIBID is not DFSAIB`);
  const pcb = WITHOUT_PCB_NAME.has(func) ? IO_PCB : pcbNamedIn(pcbs, aib);
  if (pcb === undefined) return reply.fill(aib, fullwords(CODES.unknownPcb), AIB.returnCode);
  reply.fill(aib, pointers([pcbs.addressOf(pcb)]), AIB.address);
  const codes = await (func === 'INQY' ? inquire : callWithAib)({ pcbs, func, pcb, rest, reply }, aib);
  reply.fill(aib, fullwords(codes), AIB.returnCode);
}

/** INQY alone takes its subfunction, and the length of its area, from the AIB. */
async function inquire(call: DliCall, aib: Argument): Promise<Codes> {
  const subfunction = { ...aib, bytes: aib.bytes.subarray(AIB.subfunction, AIB.subfunction + NAME_BYTES) };
  const name = nameAt(subfunction.bytes, 0, NAME_BYTES);
  if (!INQUIRIES.includes(name)) return CODES.unknownSubfunction;
  if (name === 'FIND') return CODES.done;

  const [area] = call.rest;
  if (!area && name !== 'DBQUERY') return CODES.noArea;
  const stated = aib.bytes.readInt32BE(AIB.areaLength);
  const answerArea = area ? limited(area, stated > 0 ? stated : Infinity) : limited(aib, 0);
  return callWithAib({ ...call, rest: [answerArea, subfunction] }, aib);
}

/** Makes the call, and notes in the AIB how much data it gave. */
async function callWithAib(call: DliCall, aib: Argument): Promise<Codes> {
  const { status, data } = await makeCall(call);
  if (data) call.reply.fill(aib, fullwords([data.length]), AIB.areaUsed);
  if (status !== STATUS_OK) return CODES.seeStatus;
  return data && data.length > (call.rest[0]?.bytes.length ?? 0) ? CODES.partialData : CODES.done;
}

export function pcbNamedIn({ port }: PcbList, aib: Argument): number | undefined {
  const name = nameAt(aib.bytes, AIB.name, NAME_BYTES);
  const pcb = port.pcbs.findIndex((description) => description.name === name);
  return pcb < 0 ? undefined : pcb;
}
