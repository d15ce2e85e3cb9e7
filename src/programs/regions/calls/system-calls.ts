// Every call that is not DL/I's own, with the PCBs that take it and the regions that refuse it.

import { dequeueStatus, STATUS_OK } from '../../../db/dli/index.ts';
import { type Answer, plainReply } from '../../port/index.ts';
import type { RegionType } from '../region.ts';
import type { Call } from './call.ts';
import { chng, gn, gu, isrt, purg } from './message-calls.ts';
import { clock, cmd, gcmd, init, inqy, log, pause } from './service-calls.ts';
import { chkp, rolb, roll, rols, sets, sync, xrst } from './sync-point-calls.ts';

type PcbKind = 'io' | 'alternate' | 'database';

interface SystemCall {
  /** A bad call gets a status code. It throws only to end the program. */
  readonly run: (call: Call) => Answer;
  /** Default: the I/O PCB. */
  readonly on?: readonly PcbKind[];
  /** The status that it gives in each type of region where it is not valid. */
  readonly refused?: Partial<Record<RegionType, string>>;
}

/** A DL/I batch region has no message queues and no command processor. */
const NEEDS_TM = { DLI: 'AL' };
const BATCH_ONLY = { MPP: 'AD', IFP: 'AD' };
const MESSAGE_PCBS: readonly PcbKind[] = ['io', 'alternate'];

const SYSTEM_CALLS: Readonly<Record<string, SystemCall>> = {
  GU: { run: gu, refused: NEEDS_TM },
  GN: { run: gn, refused: NEEDS_TM },
  ISRT: { run: isrt, on: MESSAGE_PCBS, refused: NEEDS_TM },
  PURG: { run: purg, on: MESSAGE_PCBS, refused: NEEDS_TM },
  CHNG: { run: chng, on: MESSAGE_PCBS, refused: NEEDS_TM },
  CMD: { run: cmd, refused: NEEDS_TM },
  GCMD: { run: gcmd, refused: NEEDS_TM },
  ICMD: { run: cmd, refused: NEEDS_TM },
  RCMD: { run: gcmd, refused: NEEDS_TM },
  CHKP: { run: chkp },
  XRST: { run: xrst, refused: BATCH_ONLY },
  SYNC: { run: sync },
  ROLB: { run: rolb },
  ROLL: { run: roll },
  SETS: { run: sets },
  SETU: { run: sets },
  ROLS: { run: rols, on: ['io', 'database'] },
  INIT: { run: init },
  INQY: { run: inqy, on: MESSAGE_PCBS },
  LOG: { run: log },
  DEQ: { run: ({ scheduling, ioArea }) => plainReply(dequeueStatus(ioArea, scheduling.entry.codePage)) },
  // There are no control blocks to dump.
  SNAP: { run: () => plainReply(STATUS_OK), on: ['database'] },
  // The answer of an IMS that has no buffer pool of the kind asked for.
  STAT: { run: () => plainReply('GE'), on: ['database'] },
  CLOCK: { run: clock },
  PAUSE: { run: pause, refused: BATCH_ONLY },
};

const BY_FUNCTION = new Map(Object.entries(SYSTEM_CALLS));

/** Undefined if this kind of PCB takes no such system call. */
export function makeSystemCall(call: Call, kind: PcbKind): Answer | undefined {
  const entry = BY_FUNCTION.get(call.func);
  if (!entry || !(entry.on?.includes(kind) ?? kind === 'io')) return undefined;
  const status = entry.refused?.[call.scheduling.region.type];
  return status ? plainReply(status) : entry.run(call);
}
