// The trace's record of one key.
import { type CodePage, type CodePageName, codePageNamed } from '../../base/codec/index.ts';
import type { EventKind, SystemEvent } from '../../dc/events/index.ts';
import type { Libraries } from '../../dc/libraries/index.ts';

type WithCodePage<Event> = Event extends { readonly codePage: CodePageName }
  ? Omit<Event, 'codePage'> & { readonly codePage: CodePage }
  : Event;

/** An event as the trace keeps it, with its code page ready for use. */
export type Recorded<Kind extends EventKind> = WithCodePage<SystemEvent> & { readonly kind: Kind };
export type TraceEvent = Recorded<Exclude<EventKind, 'key' | 'held-call'>>;

export function recorded<Event extends SystemEvent>(event: Event): WithCodePage<Event> {
  return ('codePage' in event ? { ...event, codePage: codePageNamed(event.codePage) } : event) as WithCodePage<Event>;
}

/** Calls and locks stop at these limits. Other events show how the work ended, so they get 50% more room. */
export const INTERACTION_LIMITS = { events: 2000, bytes: 1024 * 1024 } as const;
const ROOM_FOR_THE_END = 1.5;

/** The key that began an interaction, and the state of the screen and the system at that moment. */
export interface InteractionStart {
  readonly lterm: string;
  readonly key: Recorded<'key'>;
  /** What the user could read when the key was pressed. */
  readonly visibleText: string;
  /** The addresses of the fields sent that were, or may have been, dark. */
  readonly darkFields: ReadonlySet<number>;
  /** The definitions that were in force. A later online change does not affect them. */
  readonly libraries: Libraries;
}

/** One key pressed at one terminal, and the events that it caused. Its bytes are not redacted: `narrate` does that. */
export class Interaction {
  readonly events: TraceEvent[] = [];
  /** The id of the message that the key made, once that is queued. */
  inputId: number | undefined;
  /** How many calls were not recorded because of the limits. */
  omittedCalls = 0;
  /** The number of events that had been recorded when the first call was omitted. */
  omittedAt: number | undefined;
  /** Rises with every change. */
  version = 0;
  #bytes = 0;
  /** The locks that have been noted since the last sync point, by region. */
  readonly #locks = new Map<number, Set<string>>();

  constructor(readonly start: InteractionStart) {}

  add(event: TraceEvent): void {
    const share = event.kind === 'call' || event.kind === 'lock' ? 1 : ROOM_FOR_THE_END;
    const isFull =
      this.events.length >= INTERACTION_LIMITS.events * share || this.#bytes >= INTERACTION_LIMITS.bytes * share;
    if (event.kind === 'commit' || event.kind === 'backout') this.#locks.delete(event.region);
    if (isFull && event.kind === 'call') {
      this.omittedCalls++;
      this.omittedAt ??= this.events.length;
    } else if (isFull || (event.kind === 'lock' && !this.#isNewLock(event))) return;
    else this.events.push(this.#retain(event));
    this.version++;
  }

  #isNewLock({ region, name, mode }: Recorded<'lock'>): boolean {
    const held = this.#locks.get(region) ?? new Set();
    const id = `${name.database} ${name.key.toString('hex')}`;
    if (held.has(`${id} ${mode}`) || held.has(`${id} exclusive`)) return false;
    this.#locks.set(region, held.add(`${id} ${mode}`));
    return true;
  }

  /** Copies the buffers that a program may overwrite after the call, and counts the bytes that are kept. */
  #retain(event: TraceEvent): TraceEvent {
    const copy = (bytes: Buffer): Buffer => {
      this.#bytes += bytes.length;
      return Buffer.from(bytes);
    };
    if ('segments' in event) for (const { length } of event.segments) this.#bytes += length;
    if (event.kind === 'lock' || event.kind === 'lock-wait')
      return { ...event, name: { ...event.name, key: copy(event.name.key) } };
    if (event.kind !== 'call') return event;
    return { ...event, key: copy(event.key), extra: event.extra.map(copy), ioArea: event.ioArea && copy(event.ioArea) };
  }
}
