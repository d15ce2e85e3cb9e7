// A program's PCBs, and the bytes of each kind as the program's masks see them.
import { timeDigits } from '../../../base/events/index.ts';
import { zeroPadded } from '../../../base/text/index.ts';
import { type Feedback, STATUS_OK } from '../../../db/dli/index.ts';
import type { CallReply, InputFeedback, PcbDescription, PcbDetails, RegionPort } from '../../port/index.ts';
import { Abend, IO_PCB } from '../../port/index.ts';
import type { Argument, RegionReply } from '../region/frames.ts';
import { BLANK, FULLWORD, NAME_BYTES, nameAt } from './arguments.ts';

/** Room for the longest key, and for masks that are longer than their PCB. */
const PCB_BYTES = 4096;
/** As many as fit in PCB_SPACE_BYTES of cobol/main.c. */
const MAX_PCBS = 4096;

/** Offsets. Every PCB has its name and status in the same place. */
const PCB = { name: 0, status: 10 } as const;
const IO = { date: 12, time: 16, sequence: 20, mod: 24, user: 32, stamp: 48, userKind: 60, end: 64 } as const;
const DB = { level: 8, procopt: 12, segment: 20, keyLength: 28, segmentCount: 32, key: 36 } as const;
/** After a GSAM PCB's record search argument comes the length of an undefined-length record. */
export const GSAM_RECORD_LENGTH = 44;

const QUARTER_HOUR_MINUTES = 15;

/** The PCBs of one scheduling, in the region's storage. Calls made through it keep their masks up to date. */
export class PcbList {
  /** Those in the program's parameter list, as indexes in the port's PCBs. */
  passed: readonly number[] = [];
  #base = 0;
  #masks: readonly Buffer[] = [];
  #hasWarned = false;

  constructor(readonly port: RegionPort) {}

  build(base: number, passed: readonly number[], reply: RegionReply): void {
    const { port } = this;
    if (port.pcbs.length > MAX_PCBS) throw new Abend('S806', `A COBOL program can have ${MAX_PCBS} PCBs at most`);
    this.#base = base;
    this.passed = passed;
    this.#masks = port.pcbs.map((description, pcb) => newMask(description, port.detailsOf(pcb)));
    for (const [pcb, mask] of this.#masks.entries()) reply.store(this.addressOf(pcb), mask);
  }

  addressOf(pcb: number): number {
    return this.#base + pcb * PCB_BYTES;
  }

  /** The PCB that starts at an argument's address. */
  at(argument: Argument | undefined): number | undefined {
    const pcb = ((argument?.address ?? 0) - this.#base) / PCB_BYTES;
    return this.#masks[pcb] ? pcb : undefined;
  }

  /** Shows the outcome of a call in the PCBs that it touched. */
  post(pcb: number, outcome: CallReply, reply: RegionReply): void {
    const mask = this.#masks[pcb];
    if (!mask) return;
    const type = this.port.pcbs[pcb]?.type;
    putText(mask, outcome.status, PCB.status, 2);
    if (outcome.input) setInput(mask, outcome.input);
    if (type === 'DB' || type === 'GSAM') setFeedback(mask, outcome);
    reply.store(this.addressOf(pcb), mask);
    if (outcome.key.length > 0) reply.store(this.addressOf(pcb) + mask.length, outcome.key);
    for (const [other, feedback] of outcome.others?.entries() ?? []) {
      if (feedback && other !== IO_PCB) this.post(other, this.#withOrganisation(other, feedback), reply);
    }
  }

  /** What CHNG leaves in an alternate PCB. Call `post` afterwards. */
  redirect(pcb: number, status: string, area: Buffer): void {
    const mask = this.#masks[pcb];
    if (mask && status === STATUS_OK) putText(mask, nameAt(area, 0, NAME_BYTES), PCB.name);
  }

  /** IMS would write past a short area. That is not done here, and the job log reports the first loss of data. */
  deliver(area: Argument | undefined, data: Buffer, reply: RegionReply): void {
    reply.fill(area, data);
    const room = area?.bytes.length ?? 0;
    if (this.#hasWarned || data.length <= room || /^[ \0]*$/.test(data.toString('latin1', room))) return;
    this.#hasWarned = true;
    this.port.print(`A call returned ${data.length} bytes for an I/O area of ${room}. The rest was left out.`);
  }

  /** DBQUERY describes no segment, and puts the organisation back in the place of its name. */
  #withOrganisation(pcb: number, feedback: Omit<CallReply, 'data'>): CallReply {
    return { ...feedback, segment: feedback.segment || this.port.detailsOf(pcb).organisation, data: undefined };
  }
}

function putText(mask: Buffer, text: string, offset: number, length = NAME_BYTES): void {
  for (let i = 0; i < length; i++) mask[offset + i] = i < text.length ? text.charCodeAt(i) : BLANK;
}

/** As it is when the PSB is scheduled. A database PCB then shows its organisation in the place of a segment name. */
function newMask({ type, resource = '' }: PcbDescription, details: PcbDetails): Buffer {
  const mask = Buffer.alloc(type === 'IO' ? IO.end : DB.key);
  putText(mask, resource, PCB.name);
  putText(mask, '', PCB.status, 2);
  if (type === 'IO') putText(mask, '', IO.mod, IO.stamp - IO.mod);
  if (type === 'IO' || type === 'TP') return mask;
  putText(mask, '00', DB.level, 2);
  putText(mask, details.procopt, DB.procopt, FULLWORD);
  putText(mask, details.organisation, DB.segment);
  mask.writeUInt32BE(details.segments.length, DB.segmentCount);
  return mask;
}

/** Everything but the key, which follows the mask. IMS leaves what lies beyond a key as it was. */
function setFeedback(mask: Buffer, { level, segment, key }: Feedback): void {
  putText(mask, zeroPadded(level, 2), DB.level, 2);
  putText(mask, segment, DB.segment);
  mask.writeUInt32BE(key.length, DB.keyLength);
}

/** A terminal at which nobody has signed on has its LTERM name for a user id. */
function setInput(mask: Buffer, { lterm, user, receivedAt, sequence, mod = '' }: InputFeedback): void {
  const time = new Date(receivedAt);
  const { ddd, hours, minutes, seconds, milliseconds } = timeDigits(time);
  const year = zeroPadded(time.getFullYear() - 1900, 4);
  putText(mask, lterm, PCB.name);
  mask.write(`${year}${ddd}f`, IO.date, 'hex');
  mask.write(`${hours}${minutes}${seconds}${milliseconds.charAt(0)}f`, IO.time, 'hex');
  mask.writeUInt32BE(sequence >>> 0, IO.sequence);
  putText(mask, mod, IO.mod);
  putText(mask, user || lterm, IO.user);
  mask.write(timeStamp(time), IO.stamp, 'hex');
  putText(mask, user && user !== lterm ? 'U' : 'L', IO.userKind, 1);
}

/** Packed: yyyydddF and hhmmssthmiju in UTC, then the offset to local time in quarters of an hour. */
function timeStamp(time: Date): string {
  const year = time.getUTCFullYear();
  const day = Math.floor((time.getTime() - Date.UTC(year, 0, 0)) / 86_400_000);
  const timeOfDay = time.toISOString().slice(11).replace(/\D/g, '');
  const quarters = Math.round(-time.getTimezoneOffset() / QUARTER_HOUR_MINUTES);
  const offset = zeroPadded(Math.abs(quarters), 3) + (quarters < 0 ? 'd' : 'c');
  return `${year}${zeroPadded(day, 3)}f${timeOfDay}000${offset}`;
}
