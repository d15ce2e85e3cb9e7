// The target for a system in this process, and the journal of its events.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codePageNamed } from '../../base/codec/index.ts';
import { messageOf } from '../../base/errors/index.ts';
import { Channel } from '../../base/events/index.ts';
import { MAX_STEP_EVENTS } from '../../base/limits/index.ts';
import { NAME_BYTES } from '../../db/dli/index.ts';
import { type CallEvent, type EventOf, MESSAGE_PATH, type MessagePathEvent } from '../../dc/events/index.ts';
import { type Device, Terminal } from '../../dc/terminal/index.ts';
import type { Runtime } from '../../programs/port/index.ts';
import { forDataFolder, type Installation } from '../../system/application/index.ts';
import { System, type SystemOptions } from '../../system/lifecycle/index.ts';
import { AbendFailure, StepFailure, screenshotOf } from '../screen/index.ts';
import type { DliCall } from './interfaces.ts';
import { type Formats, MASTER, type Target } from './target.ts';

const MAX_CLOCK_STOPS = 1000;
const TICK_MS = 100;

/** What a fresh system is made from. */
export interface LocalSystemOptions {
  readonly installation: Installation;
  /** Systems that share one compile each program once. Whoever made it closes it. */
  readonly runtime?: Runtime | undefined;
  /** For the tutor's flow pad. Flows are built on the driver, so the caller passes this in. */
  readonly tryFlow?: SystemOptions['tryFlow'];
}

type AbendEvent = EventOf<'abend'>;

const DEADLOCK_VICTIM = 'U0777';

/** A system on temporary data. It knows when it is quiet, so a step never has to guess. */
export class LocalSystem implements Target {
  /** What the system's clock shows. It starts at a local time, so that screens read the same in every time zone. */
  time = new Date(2026, 0, 15, 9, 0, 0);
  /** Of the last `act`. */
  journal = new Journal();
  /** The events of the system, across its restarts. */
  readonly trace = new Channel<MessagePathEvent>();
  readonly #folder = mkdtempSync(join(tmpdir(), 'imslab-flow-'));
  #system: System | undefined;
  /** Why the system ended abnormally, if it did. */
  #fault: unknown;

  static async start(systemOptions: LocalSystemOptions, timeoutMs: number): Promise<LocalSystem> {
    const local = new LocalSystem(systemOptions, timeoutMs);
    try {
      await local.#boot();
      return local;
    } catch (error) {
      await local.stop();
      throw error;
    }
  }

  private constructor(
    private readonly systemOptions: LocalSystemOptions,
    private readonly timeoutMs: number,
  ) {}

  get system(): System {
    if (!this.#system?.control.isUp) throw new StepFailure('The system is down.');
    return this.#system;
  }

  get masterName(): string | undefined {
    return this.#system?.resources.master.name;
  }

  async connect(device: Device, name: string | undefined): Promise<Terminal> {
    const { system } = this;
    const wanted = name === MASTER ? { master: true } : { lterm: name };
    const terminal = await Terminal.connect(system, { device, ...wanted });
    await this.#quiet(system);
    return terminal;
  }

  exchange(terminal: Terminal, send: () => void): Promise<void> {
    return this.act(send, terminal);
  }

  /** Starts a new journal, sets something going, and waits until the system is quiet. An abend is a failure. */
  async act<T>(start: (system: System) => T | Promise<T>, terminal?: Terminal): Promise<T> {
    const { system } = this;
    this.journal = new Journal();
    const [result] = await Promise.all([start(system), this.#quiet(system)]);
    this.checkAbends(terminal);
    return result;
  }

  async moveClock(time: Date): Promise<void> {
    if (this.#system?.control.isUp) await this.#runUntil(this.#system, time.getTime());
    this.time = new Date(time);
  }

  /**
   * Stops the clock wherever a pause ends, and lets that work finish. Woken all at once, programs would race, and the
   * outcome would depend on the machine.
   */
  async #runUntil(system: System, endMs: number): Promise<void> {
    const { scheduler } = system;
    const nextStop = (): number => Math.min(endMs, ...scheduler.schedulings.map(({ pause }) => pause.endsAt));
    this.journal = new Journal();
    for (let stops = 1; this.time.getTime() !== endMs; stops++) {
      this.time = new Date(stops < MAX_CLOCK_STOPS ? nextStop() : endMs);
      scheduler.wake();
      await this.#quiet(system);
    }
    this.checkAbends();
  }

  /** Throws an `AbendFailure` if the journal has a program's fault. */
  checkAbends(terminal?: Terminal): void {
    const { faults } = this.journal;
    if (faults.length > 0) throw new AbendFailure(faults.map(abendText).join('\n'), terminal && screenshotOf(terminal));
  }

  /** A quiet system changes no screen, so there is nothing to wait for. */
  async eventually<T>(_terminal: Terminal, attempt: () => T): Promise<T> {
    return attempt();
  }

  readonly formats: Formats = {
    describe: ({ lterm }) => this.#system?.describeScreen(lterm),
    names: () => {
      const { formats } = this.system.installation.libraries;
      return [...formats.modNames(), ...formats.formatNames()];
    },
  };

  /** Brings the system down, unless it is down already, and up again on the same data. */
  async restart(how: 'stop' | 'crash'): Promise<void> {
    const old = this.#system;
    await old?.[how]();
    await old?.stopped;
    await this.#boot();
  }

  async stop(): Promise<void> {
    this.#system?.crash();
    this.#system = undefined;
    rmSync(this.#folder, { recursive: true, force: true });
  }

  async #boot(): Promise<void> {
    const system = await System.start({
      ...this.systemOptions,
      installation: forDataFolder(this.systemOptions.installation, this.#folder, true),
      dataFolder: this.#folder,
      durable: false,
      owner: { pid: process.pid, command: 'a flow' },
      clock: { now: () => new Date(this.time) },
    });
    this.#system = system;
    this.journal = new Journal();
    system.stopped.catch((fault: unknown) => {
      this.#fault = fault;
    });
    system.control.jobLog.listen((line) => this.journal.output.push(line));
    system.tm.events.listen(MESSAGE_PATH, (event) => {
      this.journal.record(event);
      this.trace.emit(event);
    });
    await this.#quiet(system);
  }

  async #quiet(system: System): Promise<void> {
    await whenQuietWithin(system, this.timeoutMs);
    if (this.#fault) throw new StepFailure(`The system ended abnormally: ${messageOf(this.#fault)}`);
  }
}

/**
 * Rejects with a `StepFailure` that names what is still at work. Time spent compiling is not counted, or a flow would
 * pass or fail by what the cache holds and how busy the machine is.
 */
function whenQuietWithin(system: System, timeoutMs: number): Promise<void> {
  const tickMs = Math.min(TICK_MS, timeoutMs);
  let waitedMs = 0;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setInterval(() => {
      if (!system.scheduler.schedulings.some(({ isLoading }) => isLoading)) waitedMs += tickMs;
      if (waitedMs >= timeoutMs) reject(timeOut(system, timeoutMs));
    }, tickMs);
  });
  return Promise.race([system.whenQuiet(), late]).finally(() => clearInterval(timer));
}

function timeOut({ scheduler }: System, timeoutMs: number): StepFailure {
  const busy = scheduler.schedulings.filter(({ wait }) => !wait).map(({ job }) => `program ${job.program.name}`);
  const awaited = busy.length > 0 ? `${busy.join(' and ')} to finish` : 'the system to fall quiet';
  return new StepFailure(`Timed out after ${timeoutMs / 1000} s, waiting for ${awaited}.`);
}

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
