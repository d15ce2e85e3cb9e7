// The bytes of each kind of PCB, as a program's mask sees them.

import { timeDigits } from '../../../base/events/clock.ts';
import type { Feedback } from '../../../db/dli/pcb.ts';
import type { InputFeedback, PcbDescription } from '../../port/call-port.ts';
import type { PcbDetails } from '../../port/region-port.ts';
import { BLANK, FULLWORD, NAME_BYTES } from './arguments.ts';

/** Offsets. Every PCB has its name and status in the same place. */
const PCB = { name: 0, status: 10 } as const;
const IO = {
  date: 12,
  time: 16,
  sequence: 20,
  mod: 24,
  user: 32,
  group: 40,
  stamp: 48,
  userKind: 60,
  end: 64,
} as const;
const DB = { level: 8, procopt: 12, segment: 20, keyLength: 28, segmentCount: 32, key: 36 } as const;
/** After a GSAM PCB's record search argument comes the length of an undefined-length record. */
export const GSAM_RECORD_LENGTH = 44;

const MINUTES_A_QUARTER = 15;

function putText(mask: Buffer, text: string, offset: number, length = NAME_BYTES): void {
  for (let i = 0; i < length; i++) mask[offset + i] = i < text.length ? text.charCodeAt(i) : BLANK;
}

/** As it is when the PSB is scheduled. A database PCB then shows its organisation in the place of a segment name. */
export function newMask({ type, resource = '' }: PcbDescription, details: PcbDetails): Buffer {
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

export const setStatus = (mask: Buffer, status: string): void => putText(mask, status, PCB.status, 2);
export const setDestination = (mask: Buffer, name: string): void => putText(mask, name, PCB.name);

export const levelText = (level: number): string => String(level).padStart(2, '0');

/** Everything but the key, which follows the mask. IMS leaves what lies beyond a key as it was. */
export function setFeedback(mask: Buffer, { level, segment, key }: Feedback): void {
  putText(mask, levelText(level), DB.level, 2);
  putText(mask, segment, DB.segment);
  mask.writeUInt32BE(key.length, DB.keyLength);
}

/** A terminal at which nobody has signed on has its LTERM name for a user id. */
export function setInput(mask: Buffer, { lterm, user, receivedAt, sequence, mod = '' }: InputFeedback): void {
  const time = new Date(receivedAt);
  const { ddd, hours, minutes, seconds, milliseconds } = timeDigits(time);
  const year = String(time.getFullYear() - 1900).padStart(4, '0');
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
  const quarters = Math.round(-time.getTimezoneOffset() / MINUTES_A_QUARTER);
  const offset = String(Math.abs(quarters)).padStart(3, '0') + (quarters < 0 ? 'd' : 'c');
  return `${year}${String(day).padStart(3, '0')}f${timeOfDay}000${offset}`;
}
