// CBLTDLI: from a program's list of arguments to a call on the port, and back.
import { Abend, type CallReply, IO_PCB, plainReply } from '../../port/call-port.ts';
import type { Argument, Reply } from '../region/frames.ts';
import { FULLWORD, fullwords, functionIn, limited, numberIn, withoutCount } from './arguments.ts';
import { GSAM_RECORD_LENGTH } from './masks.ts';
import type { PcbList } from './pcb-list.ts';

const GETS = new Set(['GU', 'GN', 'GNP', 'GHU', 'GHN', 'GHNP']);
const NEED_AN_AIB = new Set(['INQY', 'ICMD', 'RCMD']);

/** A call whose PCB is known. */
export interface DliCall {
  readonly func: string;
  readonly pcb: number;
  /** The arguments after the PCB. */
  readonly rest: readonly Argument[];
}

export async function pcbCall(pcbs: PcbList, args: readonly Argument[], reply: Reply): Promise<void> {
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
export async function makeCall(pcbs: PcbList, { func, pcb, rest }: DliCall, reply: Reply): Promise<CallReply> {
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

function giveGsamFeedback(pcbs: PcbList, { func, pcb, rest }: DliCall, { key, data }: CallReply, reply: Reply): void {
  if (func === 'GN' || func === 'ISRT') reply.fill(rest[1], key);
  if (!data || !pcbs.port.detailsOf(pcb).hasUndefinedRecords) return;
  reply.store(pcbs.addressOf(pcb) + GSAM_RECORD_LENGTH, fullwords([data.length]));
}
