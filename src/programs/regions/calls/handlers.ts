import { dequeueStatus } from '../../../db/dli/calls/db-pcb.ts';
import { plainReply } from '../../port/call-port.ts';
import { rolb, roll, rols, sets } from './backout-calls.ts';
import type { CallHandler } from './call.ts';
import { chkp, sync, xrst } from './checkpoint-calls.ts';
import { clock, pause } from './clock-calls.ts';
import { cmd, gcmd } from './command-calls.ts';
import { init, inqy, log } from './environment-calls.ts';
import { gn, gu } from './input-calls.ts';
import { chng, isrt, purg } from './output-calls.ts';

const table = (handlers: Record<string, CallHandler>): ReadonlyMap<string, CallHandler> =>
  new Map(Object.entries(handlers));

export const ALTERNATE_PCB_CALLS = table({ ISRT: isrt, PURG: purg, CHNG: chng, INQY: inqy });

export const IO_PCB_CALLS = table({
  GU: gu,
  GN: gn,
  ISRT: isrt,
  PURG: purg,
  CHNG: chng,
  CHKP: chkp,
  XRST: xrst,
  SYNC: sync,
  ROLB: rolb,
  ROLL: roll,
  SETS: sets,
  SETU: sets,
  ROLS: rols,
  INIT: init,
  INQY: inqy,
  LOG: log,
  CMD: cmd,
  GCMD: gcmd,
  ICMD: cmd,
  RCMD: gcmd,
  CLOCK: clock,
  PAUSE: pause,
  DEQ: ({ scheduling, ioArea }) => plainReply(dequeueStatus(ioArea, scheduling.entry.codePage)),
});

/** Every other call on a database PCB goes to DL/I. */
export const DATABASE_PCB_CALLS = table({
  ROLS: rols,
  // The answer of an IMS that has no buffer pool of the kind asked for.
  STAT: () => plainReply('GE'),
});
