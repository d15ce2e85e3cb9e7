// The window's tabs, each of which holds one terminal.
import { messageOf } from '../../base/errors/index.ts';
import type { Action, AttachRequest, Device, Host, KeyboardLock } from '../../dc/terminal/index.ts';
import { Terminal, WAITING } from '../../dc/terminal/index.ts';
import type { NamedTerminal, Recorder } from '../recorder/index.ts';

/** Which terminal a tab asks the host for. `{}` lets the host choose. */
export type TabRequest = Pick<AttachRequest, 'lterm' | 'master'>;

/** As many as the tab bar can show in 80 columns. */
export const MAX_TABS = 9;

/** A wait shorter than this is never shown. The explanation of a longer one is refreshed this often. */
const WAIT_TICK_MS = 300;
const CONNECTING: KeyboardLock = { ...WAITING, explanation: 'Connecting' };

interface TabListener {
  changed(): void;
  alarm(): void;
  /** If there is one, every action goes through it. */
  readonly recorder?: Recorder | undefined;
}

/** The open tabs, of which there is always at least one, and the one in front. */
export class TabSet {
  /** Whether the host has a master terminal for this window. */
  readonly offersMaster: boolean;
  readonly all: Tab[];
  active: Tab;
  readonly #create: (request: TabRequest) => Tab;

  constructor(host: Host, device: Device, requests: readonly TabRequest[], listener: TabListener) {
    const [first = {}, ...others] = requests;
    this.offersMaster = requests.some(({ master }) => master);
    this.#create = (request) => new Tab(host, { device, ...request }, listener);
    this.active = this.#create(first);
    this.all = [this.active, ...others.map(this.#create)];
  }

  /** Connects the first tabs. If the host refuses them all, there is nothing to show, and this rejects as it did. */
  async connect(): Promise<void> {
    const failures = await Promise.all(this.all.map((tab) => tab.connect()));
    if (failures.every(Boolean)) throw failures[0]?.refusal;
  }

  select(index: number): void {
    this.active.markSeen();
    this.active = this.all.at(index % this.all.length) ?? this.active;
  }

  /** Wraps around at either end. */
  step(by: 1 | -1): void {
    this.select(this.all.indexOf(this.active) + by);
  }

  /** False if there is no room for another. */
  open(request: TabRequest): boolean {
    if (this.all.length >= MAX_TABS) return false;
    this.select(this.all.push(this.#create(request)) - 1);
    void this.active.connect();
    return true;
  }

  /** Brings an already connected terminal to the front: in its LTERM's tab, or else in a new one if that fits. */
  show(terminal: Terminal, master: boolean): void {
    const own = this.all.find(({ name }) => name === terminal.lterm);
    const tab = own ?? (this.all.length < MAX_TABS ? this.#create({ lterm: terminal.lterm, master }) : this.active);
    if (!this.all.includes(tab)) this.all.push(tab);
    if (tab.terminal !== terminal) tab.adopt(terminal);
    this.select(this.all.indexOf(tab));
  }

  /** False for the only tab, which stays. */
  closeActive(): boolean {
    if (this.all.length === 1) return false;
    const index = this.all.indexOf(this.active);
    this.active.close();
    this.all.splice(index, 1);
    this.select(Math.max(index - 1, 0));
    return true;
  }
}

/** One terminal in the window, from one connection to the next. */
export class Tab {
  /** After a disconnection it still holds the last screen. */
  terminal: Terminal | undefined;
  readonly #earlyActions: Action[] = [];
  /** Stands in for the terminal's own lock while a connection is being made, or could not be. */
  #attempt: KeyboardLock | undefined;
  /** The terminal's count of output when it was last seen. Undefined until its first screen, which does not count. */
  #seenOutput: number | undefined;
  #ticker: NodeJS.Timeout | undefined;
  #waitIsLong = false;
  #isClosed = false;

  constructor(
    private readonly host: Host,
    readonly request: AttachRequest,
    private readonly listener: TabListener,
  ) {}

  get name(): string {
    return this.terminal?.lterm || this.request.lterm || (this.request.master ? 'Master' : 'Terminal');
  }

  /** The terminal as a flow knows it. */
  get namedTerminal(): NamedTerminal | undefined {
    return this.terminal && { terminal: this.terminal, name: this.request.master ? 'master' : this.name };
  }

  get lock(): KeyboardLock | undefined {
    return this.#attempt ?? this.terminal?.lock;
  }

  /** The lock as the user should see it, so that a quick reply does not flicker. */
  get shownLock(): KeyboardLock | undefined {
    const { lock } = this;
    return lock?.reason === 'waiting' && !this.#waitIsLong ? undefined : lock;
  }

  /** Whether output has come since `markSeen`. */
  get hasUnseenOutput(): boolean {
    return this.#seenOutput !== undefined && this.#seenOutput !== this.terminal?.outputCount;
  }

  markSeen(): void {
    if (this.#seenOutput !== undefined) this.#seenOutput = this.terminal?.outputCount;
  }

  /** Resolves with what the host threw, if it refused. The tab then shows that too. */
  async connect(): Promise<{ readonly refusal: unknown } | undefined> {
    this.#attempt = CONNECTING;
    this.#changed();
    try {
      this.adopt(await Terminal.connect(this.host, this.request));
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
    else if (this.listener.recorder && this.namedTerminal) this.listener.recorder.perform(this.namedTerminal, action);
    else this.terminal?.perform(action);
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#ticker);
    this.terminal?.disconnect();
  }

  /** Shows a terminal that is already connected. */
  adopt(terminal: Terminal): void {
    this.terminal = terminal;
    this.#attempt = undefined;
    this.#seenOutput = terminal.lock ? undefined : terminal.outputCount;
    if (this.#isClosed) terminal.disconnect();
    terminal.onAlarm(() => this.listener.alarm());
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
    this.listener.changed();
  }

  #tick(): void {
    this.#waitIsLong = true;
    this.listener.changed();
  }
}
