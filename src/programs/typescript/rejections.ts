// Node ends the process for a rejected promise that nothing handles. This hands those of programs back to them.
import { StatusError } from '../api/pcb.ts';
import { Abend } from '../port/call-port.ts';
import type { RegionPort } from '../port/region-port.ts';
import { forMaster, originOf, reasonOf } from './loaded-program.ts';

interface Catcher {
  rejected(reason: unknown): void;
}

const byPromise = new WeakMap<Promise<unknown>, Catcher['rejected']>();
const byOrigin = new Map<number, WeakRef<Catcher>>();
const origins = new FinalizationRegistry<number>((id) => byOrigin.delete(id));
const ignored = new WeakSet<Error>();
let lastPort: RegionPort | undefined;

export function catchRejectionOf(promise: Promise<unknown>, rejected: Catcher['rejected']): void {
  byPromise.set(promise, rejected);
}

/** For errors whose stack trace shows the loaded program with that `id`. It does not keep `catcher` alive. */
export function catchRejectionsFrom(id: number, catcher: Catcher): void {
  byOrigin.set(id, new WeakRef(catcher));
  origins.register(catcher, id);
  if (!process.listeners('unhandledRejection').includes(onRejection)) process.on('unhandledRejection', onRejection);
}

export function ignoreRejectionsWith(error: Error): void {
  ignored.add(error);
}

/** Where to report the next rejection that only a program can have caused, when nothing shows which. */
export function reportOthersTo(port: RegionPort): void {
  lastPort = port;
}

function onRejection(reason: unknown, promise: Promise<unknown>): void {
  if (reason instanceof Error && ignored.has(reason)) return;
  const rejected = byPromise.get(promise);
  const origin = originOf(reason);
  if (rejected) rejected(reason);
  else if (origin) byOrigin.get(origin)?.deref()?.rejected(reason);
  else if (!(reason instanceof Error) || reason instanceof StatusError || reason instanceof Abend) {
    lastPort?.report(`A program left a rejected promise unhandled: ${forMaster(reasonOf(reason))}`);
    lastPort = undefined;
  } else if (process.listenerCount('unhandledRejection') === 1) throw reason;
}
