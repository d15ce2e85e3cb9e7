import { Channel } from '../../base/events/index.ts';
import { printable } from '../../base/text/index.ts';
import type { AttachRequest, Device, Host, HostEnd, TerminalEnd } from './connection.ts';
import { DataStreamError } from './data-stream.ts';
import { Display } from './display.ts';
import type { Action, KeyboardLock } from './keyboard.ts';
import { aidOfAction, cursorSelect, Keyboard, needsReset, WAITING } from './keyboard.ts';
import { ScreenView } from './screen-view.ts';

/** `queued` is kept until the host unlocks the keyboard. After `refused`, `lock` says why. */
type Outcome = 'done' | 'queued' | 'refused';

const TYPE_AHEAD_LIMIT = 4096;

/** A 3270 with no user interface: actions go in, and the screen can be read. */
export class Terminal implements TerminalEnd {
  readonly #display: Display;
  readonly #keyboard: Keyboard;
  readonly #typeAhead: Action[] = [];
  readonly #unsent: Buffer[] = [];
  readonly #changes = new Channel<void>();
  readonly #alarms = new Channel<void>();
  #host: HostEnd | undefined;
  #lock: KeyboardLock | undefined = WAITING;
  #recordCount = 0;
  #view: ScreenView | undefined;

  /** The keyboard is locked until the host first writes. Rejects as `host.attach` does. */
  static async connect(host: Host, request: AttachRequest): Promise<Terminal> {
    const terminal = new Terminal(request.device);
    terminal.#host = await host.attach(request, terminal);
    terminal.#flush();
    return terminal;
  }

  private constructor(readonly device: Device) {
    this.#keyboard = new Keyboard(device.codePage);
    this.#display = new Display(device, {
      send: (record) => this.#unsent.push(record),
      unlock: () => this.#unlock(),
      alarm: () => this.#alarms.emit(),
    });
  }

  get lterm(): string {
    return this.#host?.lterm ?? '';
  }

  get screen(): ScreenView {
    this.#view ??= new ScreenView(this.#display.buffer, this.device.codePage);
    return this.#view;
  }

  /** Undefined while the keyboard is free. A local host adds what it is waiting for. */
  get lock(): KeyboardLock | undefined {
    const explanation = this.#lock === WAITING ? this.#host?.explainWait?.() : undefined;
    return explanation ? { ...WAITING, explanation } : this.#lock;
  }

  /** Increases whenever the host has something new to show. */
  get outputCount(): number {
    return this.#host?.outputCount ?? this.#recordCount;
  }

  get insertMode(): boolean {
    return this.#keyboard.insertMode;
  }

  /** How many actions wait for the keyboard to unlock. */
  get typeAhead(): number {
    return this.#typeAhead.length;
  }

  /** Called after every action, every record and the end of the session. Returns a function that stops it. */
  onChange(listener: () => void): () => void {
    return this.#changes.listen(listener);
  }

  onAlarm(listener: () => void): () => void {
    return this.#alarms.listen(listener);
  }

  perform(action: Action): Outcome {
    const outcome = this.#accept(action);
    this.#changed();
    this.#flush();
    return outcome;
  }

  disconnect(): void {
    if (this.#isDisconnected) return;
    this.disconnected('The session has ended');
    this.#host?.disconnect();
  }

  receive(record: Buffer): void {
    if (this.#isDisconnected) return;
    if (this.#recordCount++ === 0) this.#lock = undefined;
    this.#execute(record);
    this.#playTypeAhead();
    // The host is in the middle of sending, and should not have to take input before that call returns.
    if (this.#unsent.length > 0) queueMicrotask(() => this.#flush());
    this.#changed();
  }

  disconnected(reason: string): void {
    if (this.#isDisconnected) return;
    this.#stop({ reason: 'disconnected', explanation: printable(reason) });
    this.#changed();
  }

  get #isDisconnected(): boolean {
    return this.#lock?.reason === 'disconnected';
  }

  #accept(action: Action): Outcome {
    // A key that does not exist is the caller's fault, so it must throw now and not from the type-ahead.
    aidOfAction(action);
    if (this.#isDisconnected) return 'refused';
    if (action.name === 'reset') this.#reset();
    if (action.name === 'attention') this.#host?.attention?.();
    if (action.name === 'reset' || action.name === 'attention') return 'done';
    if (!this.#lock) return this.#press(action);
    if (needsReset(this.#lock) || this.#typeAhead.length >= TYPE_AHEAD_LIMIT) return 'refused';
    this.#typeAhead.push(action);
    return 'queued';
  }

  #press(action: Action): Outcome {
    const { buffer } = this.#display;
    const lock = this.#keyboard.press(action, buffer);
    if (lock) {
      this.#stop(lock);
      return 'refused';
    }
    const aid = action.name === 'cursorSelect' ? cursorSelect(buffer) : aidOfAction(action);
    if (aid) {
      this.#lock = WAITING;
      this.#keyboard.insertMode = false;
      this.#display.sendAid(aid);
    }
    return 'done';
  }

  /** As in x3270, a Reset that has type-ahead to discard does no more, and the next one stops waiting for the host. */
  #reset(): void {
    if (this.#typeAhead.splice(0).length > 0) return;
    this.#lock = undefined;
    this.#keyboard.insertMode = false;
  }

  #unlock(): void {
    if (!this.#isDisconnected) this.#lock = undefined;
  }

  /** The type-ahead assumed that there would be no error, so it is discarded. */
  #stop(lock: KeyboardLock): void {
    this.#lock = lock;
    this.#typeAhead.length = 0;
  }

  #execute(record: Buffer): void {
    try {
      this.#display.execute(record);
    } catch (error) {
      if (!(error instanceof DataStreamError)) throw error;
      this.#stop({ reason: 'programCheck', explanation: `The host sent a faulty record: ${error.message}` });
    }
  }

  #playTypeAhead(): void {
    while (!this.#lock) {
      const action = this.#typeAhead.shift();
      if (!action) return;
      this.#press(action);
    }
  }

  #flush(): void {
    while (this.#host && !this.#isDisconnected) {
      const record = this.#unsent.shift();
      if (!record) return;
      this.#host.receive(record);
    }
  }

  #changed(): void {
    this.#view = undefined;
    this.#changes.emit();
  }
}
