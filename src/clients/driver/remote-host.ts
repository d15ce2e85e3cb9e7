import { UserError } from '../../base/errors/user-error.ts';
import type { Device, Host } from '../../dc/terminal/connection.ts';
import { Terminal } from '../../dc/terminal/terminal.ts';
import { failureAt, needsLocalSystem, StepFailure } from './failure.ts';
import { MASTER, type Target } from './target.ts';

/** A host that says nothing of itself, so a step waits until the keyboard unlocks or the screen is as expected. */
export class RemoteHost implements Target {
  readonly #host: Host;
  readonly #timeoutMs: number;

  constructor(host: Host, timeoutMs: number) {
    this.#host = host;
    this.#timeoutMs = timeoutMs;
  }

  /** Most hosts give out only the LU names that they define, so one that refuses the name may choose another. */
  async connect(device: Device, lterm: string | undefined): Promise<Terminal> {
    if (lterm === MASTER) throw needsLocalSystem('The master terminal');
    const terminal = await Terminal.connect(this.#host, { device, lterm }).catch((refusal: unknown) => {
      if (lterm === undefined || !(refusal instanceof UserError)) throw refusal;
      return Terminal.connect(this.#host, { device });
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
    const deadline = performance.now() + this.#timeoutMs;
    for (;;) {
      try {
        return attempt();
      } catch (error) {
        if (!(error instanceof StepFailure) || terminal.lock?.reason === 'disconnected') throw error;
        if (await nextChange(terminal, deadline)) continue;
        throw new StepFailure(`Timed out after ${this.#timeoutMs / 1000} s. ${error.reason}`, error.picture);
      }
    }
  }

  async stop(): Promise<void> {}

  #awaitUnlock(terminal: Terminal, complaint: string): Promise<void> {
    return this.eventually(terminal, () => {
      if (terminal.lock?.reason === 'waiting') throw failureAt(terminal, complaint);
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
