// Every call that is not DL/I's own, with the PCBs that take it and the regions that refuse it.

import { dequeueStatus } from '../../../db/dli/calls/db-pcb.ts';
import { STATUS_OK } from '../../../db/dli/status-codes.ts';
import { plainReply } from '../../port/call-port.ts';
import type { RegionType } from '../region.ts';
import type { CallHandler } from './call.ts';
import { chng, gn, gu, isrt, purg } from './message-calls.ts';
import { clock, cmd, gcmd, init, inqy, log, pause } from './service-calls.ts';
import { chkp, rolb, roll, rols, sets, sync, xrst } from './sync-point-calls.ts';

type PcbKind = 'io' | 'alternate' | 'database';

interface SystemCall {
  readonly run: CallHandler;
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

/** By function. Any other is for DL/I on a database PCB, and gets AD on a message PCB. */
export type CallHandlers = Readonly<Record<PcbKind, ReadonlyMap<string, CallHandler>>>;

export const HANDLERS: Readonly<Record<RegionType, CallHandlers>> = {
  MPP: handlersIn('MPP'),
  IFP: handlersIn('IFP'),
  BMP: handlersIn('BMP'),
  DLI: handlersIn('DLI'),
};

function handlersIn(type: RegionType): CallHandlers {
  const handlers = { io: new Map(), alternate: new Map(), database: new Map() };
  for (const [func, { run, on = ['io'] as const, refused }] of Object.entries(SYSTEM_CALLS)) {
    const status = refused?.[type];
    for (const kind of on) handlers[kind].set(func, status ? () => plainReply(status) : run);
  }
  return handlers;
}
