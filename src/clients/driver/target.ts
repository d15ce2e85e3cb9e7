// What a driver drives, and the target for a host on the network.

import { UserError } from '../../base/errors/index.ts';
import { type Device, type Host, Terminal } from '../../dc/terminal/index.ts';
import { type DescribeScreen, failureAt, needsLocalSystem, StepFailure } from '../screen/index.ts';

/** The name that always means the master terminal. */
export const MASTER = 'MASTER';

/** A system's MFS formats. */
export interface Formats {
  readonly describe: DescribeScreen;
  /** The names of all MODs and FMTs. */
  names(): string[];
}

/** What a driver drives: a system in this process, or a host on the network. They differ in how a step waits. */
export interface Target {
  /** Resolves once the terminal has its first screen. With no name, the host chooses one. */
  connect(device: Device, name: string | undefined): Promise<Terminal>;
  /** Calls `send`, which presses a key that sends, and waits for the result. */
  exchange(terminal: Terminal, send: () => void): Promise<void>;
  /** Gives the result of `attempt`, which is tried again after a `StepFailure` while the screen may yet change. */
  eventually<T>(terminal: Terminal, attempt: () => T): Promise<T>;
  /** Only a local system has them. */
  readonly formats?: Formats;
  stop(): Promise<void>;
}

/** A host on the network. A step waits until the keyboard unlocks or the screen is as expected. */
export class RemoteHost implements Target {
  constructor(
    private readonly host: Host,
    private readonly timeoutMs: number,
  ) {}

  /** Most hosts give out only the LU names that they define, so if the name is refused, the host chooses one. */
  async connect(device: Device, lterm: string | undefined): Promise<Terminal> {
    if (lterm === MASTER) throw needsLocalSystem('The master terminal');
    const terminal = await Terminal.connect(this.host, { device, lterm }).catch((refusal: unknown) => {
      if (lterm === undefined || !(refusal instanceof UserError)) throw refusal;
      return Terminal.connect(this.host, { device });
    });
    try {
      await this.#awaitUnlock(terminal, 'The host has sent no first screen.');
      return terminal;
    } catch (error) {
      terminal.disconnect();
      throw error;
    }
  }

  exchange(terminal: Terminal, send: () => void): Promise<void> {
    send();
    return this.#awaitUnlock(terminal, 'The host has not unlocked the keyboard.');
  }

  async eventually<T>(terminal: Terminal, attempt: () => T): Promise<T> {
    const deadline = performance.now() + this.timeoutMs;
    for (;;) {
      try {
        return attempt();
      } catch (error) {
        if (!(error instanceof StepFailure) || terminal.lock?.reason === 'disconnected') throw error;
        if (await nextChange(terminal, deadline)) continue;
        throw new StepFailure(`Timed out after ${this.timeoutMs / 1000} s. ${error.reason}`, error.screenshot);
      }
    }
  }

  async stop(): Promise<void> {}

  #awaitUnlock(terminal: Terminal, reason: string): Promise<void> {
    return this.eventually(terminal, () => {
      if (terminal.lock?.reason === 'waiting') throw failureAt(terminal, reason);
    });
  }
}

/** False if the deadline comes first. */
function nextChange(terminal: Terminal, deadline: number): Promise<boolean> {
  const left = deadline - performance.now();
  if (left <= 0) return Promise.resolve(false);
  return new Promise((resolve) => {
    const end = (hasChanged: boolean): void => {
      clearTimeout(timer);
      stopListening();
      resolve(hasChanged);
    };
    const timer = setTimeout(end, left, false);
    const stopListening = terminal.onChange(() => end(true));
  });
}
