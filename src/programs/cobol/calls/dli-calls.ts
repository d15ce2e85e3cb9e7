// From a program's list of arguments to a call on the port, and back. CBLTDLI is passed a PCB, and AIBTDLI an
// application interface block that names one.
import { words } from '../../../base/text/text.ts';
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { Abend, type CallReply, IO_PCB, plainReply } from '../../port/call-port.ts';
import { type Argument, pointers, type RegionReply } from '../region/frames.ts';
import { FULLWORD, fullwords, functionIn, limited, NAME_BYTES, nameAt, numberIn, withoutCount } from './arguments.ts';
import type { PcbList } from './pcb-list.ts';
import { GSAM_RECORD_LENGTH } from './pcb-list.ts';

const GETS = new Set(['GU', 'GN', 'GNP', 'GHU', 'GHN', 'GHNP']);
const NEED_AN_AIB = new Set(['INQY', 'ICMD', 'RCMD']);

/** A call whose PCB is known. */
export interface DliCall {
  readonly func: string;
  readonly pcb: number;
  /** The arguments after the PCB. */
  readonly rest: readonly Argument[];
}

/** Offsets. */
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

const WITHOUT_PCB_NAME = new Set(['ICMD', 'RCMD', 'ROLL']);
const INQUIRIES = ['', ...words('DBQUERY ENVIRON ENVIRON2 FIND LERUNOPT MSGINFO PROGRAM')];

export async function pcbCall(pcbs: PcbList, args: readonly Argument[], reply: RegionReply): Promise<void> {
  const [code, mask, ...rest] = withoutCount(args);
  const func = functionIn(code);
  const pcb = func === 'ROLL' ? IO_PCB : pcbs.at(mask);
  if (pcb === undefined) {
    const cause = mask?.address === 0 ? 'was not passed to the program' : 'is not one of those passed to the program';
    throw new Abend('U0476', `The PCB of a ${func} call ${cause}. Compare its USING list with the PSB`);
  }
  if (NEED_AN_AIB.has(func)) pcbs.post(pcb, plainReply('AD'), reply);
  else await makeCall(pcbs, { func, pcb, rest: withRecordLength(pcbs, { func, pcb, rest }, mask) }, reply);
}

/** Makes the call, and puts what it gives into the program's areas and PCBs. */
export async function makeCall(pcbs: PcbList, { func, pcb, rest }: DliCall, reply: RegionReply): Promise<CallReply> {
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
  if (pcbs.port.pcbs[pcb]?.type === 'GSAM') giveGsamFeedback(pcbs, { func, pcb, rest }, outcome, reply);
  pcbs.post(pcb, outcome, reply);
  return outcome;
}

/**
 * Symbolic CHKP and XRST put a length before each area. That of the I/O area is the PSB's longest, and means nothing.
 */
function withoutLengths(rest: readonly Argument[]): Argument[] {
  return rest.flatMap((area, i) => {
    if (i % 2 === 0) return [];
    return i === 1 ? area : limited(area, numberIn(rest[i - 1]));
  });
}

/** The program says in the PCB how long an undefined-length record is. */
function withRecordLength(
  pcbs: PcbList,
  { func, pcb, rest }: DliCall,
  mask: Argument | undefined,
): readonly Argument[] {
  const [area, ...others] = rest;
  if (func !== 'ISRT' || !area || !mask || mask.bytes.length < GSAM_RECORD_LENGTH + FULLWORD) return rest;
  if (pcbs.port.pcbs[pcb]?.type !== 'GSAM' || !pcbs.port.detailsOf(pcb).hasUndefinedRecords) return rest;
  return [limited(area, mask.bytes.readInt32BE(GSAM_RECORD_LENGTH)), ...others];
}

function giveGsamFeedback(
  pcbs: PcbList,
  { func, pcb, rest }: DliCall,
  { key, data }: CallReply,
  reply: RegionReply,
): void {
  if (func === 'GN' || func === 'ISRT') reply.fill(rest[1], key);
  if (!data || !pcbs.port.detailsOf(pcb).hasUndefinedRecords) return;
  reply.store(pcbs.addressOf(pcb) + GSAM_RECORD_LENGTH, fullwords([data.length]));
}

const isAib = (block: Argument | undefined): block is Argument =>
  block !== undefined && block.bytes.length >= AIB.address && nameAt(block.bytes, AIB.id, NAME_BYTES) === 'DFSAIB';

/** CEETDLI takes a PCB or an AIB. */
export function ceeCall(pcbs: PcbList, args: readonly Argument[], reply: RegionReply): Promise<void> {
  return (isAib(withoutCount(args)[1]) ? aibCall : pcbCall)(pcbs, args, reply);
}

export async function aibCall(pcbs: PcbList, args: readonly Argument[], reply: RegionReply): Promise<void> {
  const [code, aib, ...rest] = withoutCount(args);
  const func = functionIn(code);
  if (func === 'ROLL') return pcbCall(pcbs, args, reply);
  if (!isAib(aib)) throw new Abend('U0476', `The AIB of a ${func} call is too short, or its AIBID is not DFSAIB`);
  const pcb = WITHOUT_PCB_NAME.has(func) ? IO_PCB : pcbNamedIn(pcbs, aib);
  if (pcb === undefined) return setCodes(aib, CODES.unknownPcb, reply);
  reply.fill(aib, pointers([pcbs.addressOf(pcb)]), AIB.address);
  const call = { func, pcb, rest };
  setCodes(aib, await (func === 'INQY' ? inquire : measuredCall)(pcbs, call, aib, reply), reply);
}

/** INQY alone takes its subfunction, and the length of its area, from the AIB. */
async function inquire(pcbs: PcbList, call: DliCall, aib: Argument, reply: RegionReply): Promise<Codes> {
  const subfunction = { ...aib, bytes: aib.bytes.subarray(AIB.subfunction, AIB.subfunction + NAME_BYTES) };
  const name = nameAt(subfunction.bytes, 0, NAME_BYTES);
  if (!INQUIRIES.includes(name)) return CODES.unknownSubfunction;
  if (name === 'FIND') return CODES.done;

  const [area] = call.rest;
  if (!area && name !== 'DBQUERY') return CODES.noArea;
  const stated = aib.bytes.readInt32BE(AIB.areaLength);
  const answerArea = area ? limited(area, stated > 0 ? stated : Infinity) : limited(aib, 0);
  return measuredCall(pcbs, { ...call, rest: [answerArea, subfunction] }, aib, reply);
}

/** Makes the call, and notes in the AIB how much data it gave. */
async function measuredCall(pcbs: PcbList, call: DliCall, aib: Argument, reply: RegionReply): Promise<Codes> {
  const { status, data } = await makeCall(pcbs, call, reply);
  if (data) reply.fill(aib, fullwords([data.length]), AIB.areaUsed);
  if (status !== STATUS_OK) return CODES.seeStatus;
  return data && data.length > (call.rest[0]?.bytes.length ?? 0) ? CODES.partialData : CODES.done;
}

export function pcbNamedIn(pcbs: PcbList, aib: Argument): number | undefined {
  return pcbs.named(nameAt(aib.bytes, AIB.name, NAME_BYTES));
}

function setCodes(aib: Argument, codes: Codes, reply: RegionReply): void {
  reply.fill(aib, fullwords(codes), AIB.returnCode);
}
