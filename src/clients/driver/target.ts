import type { ScreenDescription } from '../../dc/mfs/describe-screen.ts';
import type { Device } from '../../dc/terminal/connection.ts';
import type { Terminal } from '../../dc/terminal/terminal.ts';

/** The name that always means the master terminal. */
export const MASTER = 'MASTER';

/** A system's MFS formats. */
export interface Formats {
  /** The one on a terminal's screen. */
  describe(terminal: Terminal): ScreenDescription | undefined;
  /** Of every MOD and FMT. */
  names(): string[];
}

/** What a driver drives: a system in this process, or a host on the network. They differ in how a step waits. */
export interface Target {
  /** Resolves once the terminal has its first screen. With no name, the host chooses one. */
  connect(device: Device, name: string | undefined): Promise<Terminal>;
  /** Calls `send`, which presses a key that sends, and waits for what comes of it. */
  exchange(terminal: Terminal, send: () => void): Promise<void>;
  /** Gives the result of `attempt`, which is tried again after a `StepFailure` while the screen may yet change. */
  eventually<T>(terminal: Terminal, attempt: () => T): Promise<T>;
  /** Only a local system tells of them. */
  readonly formats?: Formats;
  stop(): Promise<void>;
}
