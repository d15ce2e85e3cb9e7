import { codePageNamed } from '../../base/codec/index.ts';
import { MAX_STEP_EVENTS } from '../../base/limits/index.ts';
import { NAME_BYTES } from '../../db/dli/index.ts';
import type { CallEvent, EventOf, MessagePathEvent } from '../../dc/events/index.ts';
import { StepFailure } from '../screen/index.ts';
import type { DliCall } from './interfaces.ts';

type AbendEvent = EventOf<'abend'>;

const DEADLOCK_VICTIM = 'U0777';

/** Deadlock victims and suspended transactions run again, so their abends do not count as program faults. */
const isFault = ({ code, retried }: AbendEvent): boolean => !retried && code !== DEADLOCK_VICTIM;

export function abendText({ program, code, reason }: AbendEvent): string {
  return `Program ${program} abended with ${code}: ${reason}`;
}

/** What the system did for one step. */
export class Journal {
  readonly events: MessagePathEvent[] = [];
  readonly abends: AbendEvent[] = [];
  /** A command's reply, or what programs printed. */
  readonly output: string[] = [];
  #isFull = false;

  record(event: MessagePathEvent): void {
    if (event.kind === 'abend') this.abends.push(event);
    this.#isFull = this.events.length >= MAX_STEP_EVENTS;
    if (!this.#isFull) this.events.push(event);
  }

  /** The abends that fail a step. */
  get faults(): AbendEvent[] {
    return this.abends.filter(isFault);
  }

  get calls(): DliCall[] {
    if (this.#isFull)
      throw new StepFailure(`The last step made too many calls to keep: the limit is ${MAX_STEP_EVENTS}.`);
    return this.events.filter((event) => event.kind === 'call').map(callOf);
  }
}

function callOf({ program, func, dbd, extra, segment, status, codePage }: CallEvent): DliCall {
  const lastSsa = dbd === undefined ? undefined : extra.at(-1);
  const name = lastSsa ? codePageNamed(codePage).decode(lastSsa.subarray(0, NAME_BYTES)) : segment;
  return { program, function: func.trim(), database: dbd, segment: name.trim() || undefined, status: status.trim() };
}
