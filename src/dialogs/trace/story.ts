import type { CodePageName } from '../../base/codec/code-page.ts';
import { type CodePage, codePageNamed } from '../../base/codec/code-page.ts';
import type { EventKind, EventOf, SystemEvent } from '../../dc/events/events.ts';
import type { Libraries } from '../../dc/libraries/libraries.ts';

type WithCodePage<Event> = Event extends { readonly codePage: CodePageName }
  ? Omit<Event, 'codePage'> & { readonly codePage: CodePage }
  : Event;

/** An event as the trace keeps it, with its code page ready for use. */
export type Recorded<Kind extends EventKind> = WithCodePage<SystemEvent> & { readonly kind: Kind };
export type StoryEvent = Recorded<Exclude<EventKind, 'key' | 'held-call'>>;

export function recorded<Event extends SystemEvent>(event: Event): WithCodePage<Event> {
  return ('codePage' in event ? { ...event, codePage: codePageNamed(event.codePage) } : event) as WithCodePage<Event>;
}

/**
 * Calls and locks stop at this many events or bytes. The rest, which tell how it ended, may take half as much again.
 */
export const STORY_LIMITS = { events: 2000, bytes: 1024 * 1024 } as const;
const ROOM_FOR_THE_END = 1.5;

export interface Opening {
  readonly lterm: string;
  readonly key: Recorded<'key'>;
  /** What the user could read when the key was pressed. */
  readonly visibleText: string;
  /** The addresses of the fields sent that were, or may have been, dark. */
  readonly darkFields: ReadonlySet<number>;
  /** The definitions of that moment, whatever an online change does later. */
  readonly libraries: Libraries;
}

/** One key of one terminal, and all that came of it. Its bytes are as they were: `narrate` hides what is dark. */
export class Story {
  readonly opening: Opening;
  readonly events: StoryEvent[] = [];
  /** The id of the message that the key made, once that is queued. */
  inputId: number | undefined;
  /** Calls that were made, but are past the limits. */
  omittedCalls = 0;
  /** How many events had been kept when the first call was not. */
  omittedAt: number | undefined;
  /** Rises with every change. */
  version = 0;
  #bytes = 0;
  /** The locks that have been noted since the last sync point, by region. */
  readonly #locks = new Map<number, Set<string>>();

  constructor(opening: Opening) {
    this.opening = opening;
  }

  add(event: StoryEvent): void {
    const share = event.kind === 'call' || event.kind === 'lock' ? 1 : ROOM_FOR_THE_END;
    const isFull = this.events.length >= STORY_LIMITS.events * share || this.#bytes >= STORY_LIMITS.bytes * share;
    if (event.kind === 'commit' || event.kind === 'backout') this.#locks.delete(event.region);
    if (isFull && event.kind === 'call') this.#omitCall();
    else if (isFull || (event.kind === 'lock' && !this.#isNews(event))) return;
    else this.events.push(this.#kept(event));
    this.version++;
  }

  #omitCall(): void {
    this.omittedCalls++;
    this.omittedAt ??= this.events.length;
  }

  #isNews({ region, name, mode }: Recorded<'lock'>): boolean {
    const held = this.#locks.get(region) ?? new Set();
    const id = `${name.database} ${name.key.toString('hex')}`;
    if (held.has(`${id} ${mode}`) || held.has(`${id} exclusive`)) return false;
    this.#locks.set(region, held.add(`${id} ${mode}`));
    return true;
  }

  /** A program may write over its areas after the call. Messages never change. */
  #kept(event: StoryEvent): StoryEvent {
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
