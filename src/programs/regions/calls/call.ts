import type { ScheduledPsb } from '../../../db/dli/index.ts';
import type { Scheduling } from '../scheduling.ts';

/** What a program's earlier calls have set. */
export interface CallState {
  /** The database PCBs, by index in the PCB list, where the I/O PCB is 0. */
  readonly databasePcbs: ScheduledPsb['pcbs'];
  /** INIT STATUS: A gives BA for unavailable data, and B also gives BC for a deadlock. */
  statusGroup?: 'A' | 'B';
  /** XRST has been issued, so CHKP is symbolic. */
  isRestartable?: true;
  /** Reply segments that GCMD and RCMD have yet to return. Undefined before any command. */
  commandReply?: string[];
}

/** A program's call. */
export interface Call {
  readonly scheduling: Scheduling;
  readonly state: CallState;
  /** Its index in the PCB list. */
  readonly pcb: number;
  readonly func: string;
  readonly ioArea: Buffer | undefined;
  readonly extra: readonly Buffer[];
}

export const NAME_LENGTH = 8;

/** The 8-byte name at the start of an area: a destination, a MOD or a checkpoint id. */
export function nameIn({ scheduling }: Call, area: Buffer | undefined): string {
  return area ? scheduling.entry.codePage.decode(area, 0, NAME_LENGTH).replaceAll('\0', ' ').trimEnd() : '';
}

/** An area up to where its LL says it ends. Undefined if it has no LL of at least `least`, or is shorter than that. */
export function areaByLength(area: Buffer | undefined, least: number): Buffer | undefined {
  if (!area || area.length < least) return undefined;
  const length = area.readInt16BE(0);
  if (length < least) return undefined;
  const copy = Buffer.alloc(length);
  area.copy(copy);
  return copy;
}
