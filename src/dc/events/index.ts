// The one stream of events. Each is plain data, with no class instance but Buffers, so it can be sent elsewhere.
import type { CodePageName } from '../../base/codec/index.ts';
import { Channel } from '../../base/events/index.ts';
import type { Blocker, DeadlockLink, LockMode, LockName } from '../../db/store/index.ts';
import type { DeviceInput, ScreenDescription } from '../mfs/index.ts';
import type { Inbound, Model } from '../terminal/index.ts';

/** What ties an event to the input that caused it, also across program switches. */
export interface Cause {
  readonly lterm: string;
  /** The id of the message that the terminal entered. */
  readonly inputId: number;
}

/** What every event from a region says about the program that runs there. */
export interface RegionEvent {
  readonly region: number;
  readonly program: string;
  readonly transaction: string | undefined;
  /** Undefined while it has no input message. */
  readonly cause: Cause | undefined;
}

export interface Segments {
  /** Each with its LLZZ. */
  readonly segments: readonly Buffer[];
  readonly codePage: CodePageName;
}

/** A call as the program made it. The program may write over the bytes once the event is past. */
export interface CallMade extends RegionEvent {
  readonly func: string;
  /** The PCB's name, or else its DBD's or its number. */
  readonly pcb: string;
  /** Its place in the PCB list, where the I/O PCB is 0. */
  readonly pcbIndex: number;
  /** SSAs, or whatever else follows the I/O area. */
  readonly extra: readonly Buffer[];
  readonly codePage: CodePageName;
}

export interface CallEvent extends CallMade {
  readonly kind: 'call';
  readonly dbd: string | undefined;
  /** What the program passed, or what a get returned. */
  readonly ioArea: Buffer | undefined;
  readonly isSpa: boolean;
  readonly status: string;
  readonly level: number;
  readonly segment: string;
  readonly key: Buffer;
}

/** What a terminal sent, less any password typed in the clear. Dark fields are there, and must not be shown. */
export interface KeyEvent extends Inbound {
  readonly kind: 'key';
  readonly lterm: string;
  readonly codePage: CodePageName;
  readonly model: Model;
  /** The MFS format that was on the screen. */
  readonly format: ScreenDescription | undefined;
  /** A dialog had the screen, so MFS did not read it. */
  readonly isForDialog: boolean;
}

type TerminalEvent = { readonly lterm: string } & (
  | ({ readonly kind: 'input'; readonly mid: string | undefined } & Segments)
  /** `cause` is undefined for what IMS shows without queueing it. */
  | ({ readonly kind: 'output'; readonly mod: string | undefined; readonly cause: Cause | undefined } & Segments)
  /** MFS made no message of the key. */
  | { readonly kind: 'no-message'; readonly outcome: Exclude<DeviceInput['kind'], 'message' | 'bypass'> }
  | { readonly kind: 'dialog'; readonly name: string }
  /** The terminal has been told why its input waits. */
  | { readonly kind: 'delay'; readonly reason: string }
  | CommandEvent
);

interface CommandEvent {
  readonly kind: 'command';
  /** Without passwords. */
  readonly text: string;
  /** In full. Undefined if it is no verb. */
  readonly verb: string | undefined;
  readonly accepted: boolean;
  readonly reply: readonly string[];
}

type Lock = { readonly name: LockName; readonly mode: LockMode };

type ProgramEvent = RegionEvent &
  (
    | { readonly kind: 'schedule' | 'commit' | 'backout' }
    /** A lock that was granted at once. It is reported each time, even to a program that has it already. */
    | ({ readonly kind: 'lock' } & Lock)
    | ({ readonly kind: 'lock-wait'; readonly blockers: readonly Blocker[] } & Lock)
    /** The cycle starts with this program, which is the victim. */
    | { readonly kind: 'deadlock'; readonly cycle: readonly DeadlockLink[] }
    | { readonly kind: 'abend'; readonly code: string; readonly reason: string; readonly retried: boolean }
  );

/** One thing that happened between a key and its reply. */
export type SystemEvent =
  | KeyEvent
  | TerminalEvent
  | ({ readonly kind: 'enqueue'; readonly destination: string; readonly cause: Cause } & Segments)
  | ProgramEvent
  | CallEvent
  /** A call that gets no reply, because it abends its program. */
  | ({ readonly kind: 'failed-call' } & CallMade)
  /** Step mode holds the program before this call. */
  | ({ readonly kind: 'held-call' } & CallMade);

export type EventKind = SystemEvent['kind'];
export type EventOf<Kind extends EventKind> = SystemEvent & { readonly kind: Kind };

/** The events that follow a message from the terminal to its program and back. */
export const MESSAGE_PATH = [
  'input',
  'enqueue',
  'schedule',
  'call',
  'lock-wait',
  'commit',
  'backout',
  'abend',
  'output',
] as const satisfies readonly EventKind[];

export type MessagePathEvent = EventOf<(typeof MESSAGE_PATH)[number]>;

/** Ask `isWanted` before building an event, and it costs nothing while nobody listens for its kind. */
export class EventStream {
  readonly #channels = new Map<EventKind, Channel<SystemEvent>>();

  isWanted(kind: EventKind): boolean {
    return this.#channels.get(kind)?.hasListeners ?? false;
  }

  /** Returns the function that stops listening. */
  listen<Kind extends EventKind>(kinds: readonly Kind[], listener: (event: EventOf<Kind>) => void): () => void {
    const stops = kinds.map((kind) => {
      const channel = this.#channels.get(kind) ?? new Channel();
      this.#channels.set(kind, channel);
      return channel.listen(listener as (event: SystemEvent) => void);
    });
    return () => {
      for (const stop of stops) stop();
    };
  }

  emit(event: SystemEvent): void {
    this.#channels.get(event.kind)?.emit(event);
  }
}
