import type { CodePage } from '../../base/codec/code-page.ts';
import { withoutLlzz } from '../../base/codec/message-segment.ts';
import { printable } from '../../base/text/text.ts';
import type { CallEvent, Site, TraceEvent } from '../../dc/tm/events.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { describeLockWait } from '../../programs/regions/lock-reports.ts';
import { recordTrace } from '../monitor/trace-file.ts';

const SHOWN_BYTES = 48;

type SiteEvent = Extract<TraceEvent, Site>;

/**
 * Writes what /TRACE has asked for to the job log and the trace file. It listens only while there is something to
 * trace.
 */
export class Tracer {
  readonly #tm: TransactionManager;
  #tracesLocks = false;
  #stopListening: (() => void) | undefined;

  constructor(tm: TransactionManager) {
    this.#tm = tm;
  }

  /** The PI trace. */
  get tracesLocks(): boolean {
    return this.#tracesLocks;
  }

  set tracesLocks(isOn: boolean) {
    this.#tracesLocks = isOn;
    this.refresh();
  }

  /** Call it when a TRACED status has changed, or has been restored. */
  refresh(): void {
    const { resources, trace } = this.#tm;
    const isNeeded = this.#tracesLocks || resources.all().some((resource) => resource.has('TRACED'));
    this.#stopListening?.();
    this.#stopListening = isNeeded ? trace.listen((event) => this.#write(event)) : undefined;
  }

  #write(event: TraceEvent): void {
    const { resources } = this.#tm;
    if (event.kind === 'enqueue' && resources.transactions.get(event.destination)?.has('TRACED')) {
      const [first = Buffer.alloc(0)] = event.segments;
      this.#record(`${event.destination}: queued ${quoted(withoutLlzz(first), event.codePage)}`);
    }
    if ('region' in event && this.#isTraced(event)) {
      this.#record(`${event.transaction ?? event.program} region ${event.region}: ${this.#describe(event)}`);
    }
  }

  #record(line: string): void {
    const { jobLog, store, clock } = this.#tm;
    jobLog.post(`TRACE ${line}`);
    recordTrace(store.folder, clock.now(), line);
  }

  #isTraced(event: SiteEvent): boolean {
    const { transactions, programs } = this.#tm.resources;
    const isAboutLocks = event.kind === 'lock-wait' || (event.kind === 'abend' && event.code === 'U0777');
    const traced = [programs.get(event.program), transactions.get(event.transaction ?? '')];
    return (isAboutLocks && this.#tracesLocks) || traced.some((resource) => resource?.has('TRACED'));
  }

  #describe(event: SiteEvent): string {
    const scheduling = this.#tm.scheduler.regions.get(event.region)?.scheduling;
    switch (event.kind) {
      case 'schedule':
        return `program ${event.program} is scheduled`;
      case 'call':
        return describeCall(event);
      case 'lock-wait':
        return (scheduling && describeLockWait(scheduling)) ?? `waits for a lock in ${event.database}`;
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

function quoted(bytes: Buffer, codePage: CodePage): string {
  const text = printable(codePage.decode(bytes.subarray(0, SHOWN_BYTES))).trimEnd();
  return `'${text}${bytes.length > SHOWN_BYTES ? '...' : ''}'`;
}
