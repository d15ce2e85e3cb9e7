import { messageOf } from '../../base/errors/user-error.ts';
import type { Action } from '../../dc/terminal/actions.ts';
import type { AttachRequest, Host } from '../../dc/terminal/connection.ts';
import { type KeyboardLock, WAITING } from '../../dc/terminal/keyboard-lock.ts';
import { Terminal } from '../../dc/terminal/terminal.ts';
import type { Recorder, Seat } from '../flow/recorder/recorder.ts';

/** A wait shorter than this is never shown. A longer one is explained afresh this often. */
const WAIT_TICK_MS = 300;
const CONNECTING: KeyboardLock = { ...WAITING, explanation: 'Connecting' };

export interface TabListener {
  changed(): void;
  alarm(): void;
  /** If there is one, every action goes through it. */
  readonly recorder?: Recorder | undefined;
}

/** One terminal in the window, from one connection to the next. */
export class Tab {
  readonly request: AttachRequest;
  readonly #host: Host;
  readonly #listener: TabListener;
  readonly #earlyActions: Action[] = [];
  #terminal: Terminal | undefined;
  /** Stands in for the terminal's own lock while a connection is being made, or could not be. */
  #attempt: KeyboardLock | undefined;
  /** The terminal's count of output when it was last seen. Undefined until its first screen, which is no news. */
  #seenOutput: number | undefined;
  #ticker: NodeJS.Timeout | undefined;
  #waitIsLong = false;
  #isClosed = false;

  constructor(host: Host, request: AttachRequest, listener: TabListener) {
    this.#host = host;
    this.request = request;
    this.#listener = listener;
  }

  /** After a disconnection it still holds the last screen. */
  get terminal(): Terminal | undefined {
    return this.#terminal;
  }

  get name(): string {
    return this.#terminal?.lterm || this.request.lterm || (this.request.master ? 'Master' : 'Terminal');
  }

  /** The terminal as a flow knows it. */
  get seat(): Seat | undefined {
    return this.#terminal && { terminal: this.#terminal, name: this.request.master ? 'master' : this.name };
  }

  get lock(): KeyboardLock | undefined {
    return this.#attempt ?? this.#terminal?.lock;
  }

  /** The lock as the user should see it, so that a quick reply does not flicker. */
  get shownLock(): KeyboardLock | undefined {
    const { lock } = this;
    return lock?.reason === 'waiting' && !this.#waitIsLong ? undefined : lock;
  }

  /** Whether output has come since `markSeen`. */
  get hasNews(): boolean {
    return this.#seenOutput !== undefined && this.#seenOutput !== this.#terminal?.outputCount;
  }

  markSeen(): void {
    if (this.#seenOutput !== undefined) this.#seenOutput = this.#terminal?.outputCount;
  }

  /** Resolves with what the host threw, if it refused. The tab then shows that too. */
  async connect(): Promise<{ readonly refusal: unknown } | undefined> {
    this.#attempt = CONNECTING;
    this.#changed();
    try {
      this.adopt(await Terminal.connect(this.#host, this.request));
      return undefined;
    } catch (refusal) {
      this.#attempt = { reason: 'disconnected', explanation: messageOf(refusal) };
      this.#earlyActions.length = 0;
      return { refusal };
    } finally {
      this.#changed();
    }
  }

  /** Keys pressed while the connection is being made are kept for it. */
  perform(action: Action): void {
    if (this.#attempt === CONNECTING) this.#earlyActions.push(action);
    else if (this.#listener.recorder && this.seat) this.#listener.recorder.perform(this.seat, action);
    else this.#terminal?.perform(action);
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#ticker);
    this.#terminal?.disconnect();
  }

  /** Shows a terminal that is already connected. */
  adopt(terminal: Terminal): void {
    this.#terminal = terminal;
    this.#attempt = undefined;
    this.#seenOutput = terminal.lock ? undefined : terminal.outputCount;
    if (this.#isClosed) terminal.disconnect();
    terminal.onAlarm(() => this.#listener.alarm());
    terminal.onChange(() => {
      if (!terminal.lock) this.#seenOutput ??= terminal.outputCount;
      this.#changed();
    });
    for (const action of this.#earlyActions.splice(0)) this.perform(action);
    this.#changed();
  }

  #changed(): void {
    if (this.#isClosed) return;
    if (this.lock?.reason === 'waiting') {
      this.#ticker ??= setInterval(() => this.#tick(), WAIT_TICK_MS);
    } else {
      clearInterval(this.#ticker);
      this.#ticker = undefined;
      this.#waitIsLong = false;
    }
    this.#listener.changed();
  }

  #tick(): void {
    this.#waitIsLong = true;
    this.#listener.changed();
  }
}
