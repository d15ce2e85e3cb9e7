// AIBTDLI: calls that name their PCB in an application interface block.
import { words } from '../../../base/text/text.ts';
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { Abend, IO_PCB } from '../../port/call-port.ts';
import { type Argument, pointers, type Reply } from '../region/frames.ts';
import { fullwords, functionIn, limited, NAME_BYTES, nameAt, withoutCount } from './arguments.ts';
import { type DliCall, makeCall, pcbCall } from './pcb-call.ts';
import type { PcbList } from './pcb-list.ts';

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

const isAib = (block: Argument | undefined): block is Argument =>
  block !== undefined && block.bytes.length >= AIB.address && nameAt(block.bytes, AIB.id, NAME_BYTES) === 'DFSAIB';

/** CEETDLI takes a PCB or an AIB. */
export function ceeCall(pcbs: PcbList, args: readonly Argument[], reply: Reply): Promise<void> {
  return (isAib(withoutCount(args)[1]) ? aibCall : pcbCall)(pcbs, args, reply);
}

export async function aibCall(pcbs: PcbList, args: readonly Argument[], reply: Reply): Promise<void> {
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
async function inquire(pcbs: PcbList, call: DliCall, aib: Argument, reply: Reply): Promise<Codes> {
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
async function measuredCall(pcbs: PcbList, call: DliCall, aib: Argument, reply: Reply): Promise<Codes> {
  const { status, data } = await makeCall(pcbs, call, reply);
  if (data) reply.fill(aib, fullwords([data.length]), AIB.areaUsed);
  if (status !== STATUS_OK) return CODES.seeStatus;
  return data && data.length > (call.rest[0]?.bytes.length ?? 0) ? CODES.partialData : CODES.done;
}

export function pcbNamedIn(pcbs: PcbList, aib: Argument): number | undefined {
  return pcbs.named(nameAt(aib.bytes, AIB.name, NAME_BYTES));
}

function setCodes(aib: Argument, codes: Codes, reply: Reply): void {
  reply.fill(aib, fullwords(codes), AIB.returnCode);
}
