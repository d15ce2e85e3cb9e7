// /TRACE, and the tracer that it turns on.

import { type CodePageName, codePageNamed, withoutLlzz } from '../../../base/codec/index.ts';
import { printable } from '../../../base/text/index.ts';
import { type CallEvent, MESSAGE_PATH, type MessagePathEvent, type RegionEvent } from '../../../dc/events/index.ts';
import type { Resource } from '../../../dc/tm/index.ts';
import { describeLockWait, type OnlineSystem } from '../../../programs/regions/index.ts';
import { recordTrace } from '../../monitor/index.ts';
import { defineCommands, type Request } from '../request.ts';

const SHOWN_BYTES = 48;
const PROGRAM_HELP = "Writes the program's calls to the job log, each with its SSAs, status code and key.";

type ProgramEvent = Extract<MessagePathEvent, RegionEvent>;

export const TRACE_COMMANDS = defineCommands({
  '/TRACE SET on|off TRAN name...': {
    help: "Writes the transaction's input, scheduling, calls and sync points to the job log.",
    run: (request) => trace(request, 'TRAN'),
  },
  '/TRACE SET on|off PSB name...': { help: PROGRAM_HELP, run: (request) => trace(request, 'PSB') },
  '/TRACE SET on|off PROGRAM name...': { help: PROGRAM_HELP, run: (request) => trace(request, 'PROGRAM') },
  '/TRACE SET on|off PI': {
    help: 'Writes each wait for a lock, with its holder, and each deadlock victim to the job log, until shutdown.',
    run: (request) => request.operator.tracer.traceLocks(turnsOn(request)),
  },
});

function turnsOn({ args, reply }: Request): boolean {
  const isOn = args.choice('SET', ['ON', 'OFF']) === 'ON';
  if (isOn) reply.note('/DIS JOBLOG shows the trace.');
  return isOn;
}

function trace(request: Request, keyword: 'TRAN' | 'PSB' | 'PROGRAM'): void {
  const { resources, tracer } = request.operator;
  const traced: readonly Resource[] = request.select(keyword);
  const isOn = turnsOn(request);
  for (const resource of traced) resources.change(resource, isOn ? { set: ['TRACED'] } : { clear: ['TRACED'] });
  tracer.refresh();
}

/** Writes what /TRACE asks for to the job log and the trace file. It listens only while something is traced. */
export class Tracer {
  #tracesLocks = false;
  #stopListening: (() => void) | undefined;

  constructor(private readonly system: OnlineSystem) {}

  /** The PI trace. */
  traceLocks(isOn: boolean): void {
    this.#tracesLocks = isOn;
    this.refresh();
  }

  /** Call it when a TRACED status has changed, or has been restored. */
  refresh(): void {
    const { resources, tm } = this.system;
    const isNeeded = this.#tracesLocks || resources.all().some((resource) => resource.has('TRACED'));
    this.#stopListening?.();
    this.#stopListening = isNeeded ? tm.events.listen(MESSAGE_PATH, (event) => this.#write(event)) : undefined;
  }

  #write(event: MessagePathEvent): void {
    const { resources } = this.system;
    if (event.kind === 'enqueue' && resources.transactions.get(event.destination)?.has('TRACED')) {
      const [first = Buffer.alloc(0)] = event.segments;
      this.#record(`${event.destination}: queued ${quoted(withoutLlzz(first), event.codePage)}`);
    }
    if ('region' in event && this.#isTraced(event)) {
      this.#record(`${event.transaction ?? event.program} region ${event.region}: ${this.#describe(event)}`);
    }
  }

  #record(line: string): void {
    const { jobLog, store, clock } = this.system.control;
    jobLog.post(`TRACE ${line}`);
    recordTrace(store.folder, clock.now(), line);
  }

  #isTraced(event: ProgramEvent): boolean {
    const { transactions, programs } = this.system.resources;
    const isAboutLocks = event.kind === 'lock-wait' || (event.kind === 'abend' && event.code === 'U0777');
    const traced = [programs.get(event.program), transactions.get(event.transaction ?? '')];
    return (isAboutLocks && this.#tracesLocks) || traced.some((resource) => resource?.has('TRACED'));
  }

  #describe(event: ProgramEvent): string {
    const scheduling = this.system.scheduler.regions.get(event.region)?.scheduling;
    switch (event.kind) {
      case 'schedule':
        return `program ${event.program} is scheduled`;
      case 'call':
        return describeCall(event);
      case 'lock-wait':
        return (scheduling && describeLockWait(scheduling)) ?? `waits for a lock in ${event.name.database}`;
      case 'abend':
        return `abend ${event.code}, ${printable(event.reason, ' ')}`;
      default:
        return event.kind === 'commit' ? 'sync point' : 'backed out';
    }
  }
}

function describeCall({ func, pcb, extra, status, segment, key, codePage }: CallEvent): string {
  const call = [func.trim(), pcb, ...extra.map((ssa) => quoted(ssa, codePage))];
  const found = segment.trim() ? [segment.trim(), quoted(key, codePage)] : [];
  return [...call, '->', status.trim() || 'ok', ...found].join(' ');
}

function quoted(bytes: Buffer, codePage: CodePageName): string {
  const text = printable(codePageNamed(codePage).decode(bytes.subarray(0, SHOWN_BYTES))).trimEnd();
  return `'${text}${bytes.length > SHOWN_BYTES ? '...' : ''}'`;
}
