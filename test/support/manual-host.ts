import { DEFAULT_CODE_PAGE } from '../../src/base/codec/code-page.ts';
import type { AttachRequest, Device, Host, HostEnd, TerminalEnd } from '../../src/dc/terminal/connection.ts';

export const MODEL_2: Device = { model: 2, extended: true, codePage: DEFAULT_CODE_PAGE };

/** Bytes from hexadecimal digits, with blanks allowed between them. */
export const hex = (digits: string): Buffer => Buffer.from(digits.replaceAll(' ', ''), 'hex');

/** A host that a test works by hand, for one terminal. */
export class ManualHost implements Host {
  readonly inbound: Buffer[] = [];
  readonly #attached = withResolver<TerminalEnd>();
  #terminal: TerminalEnd | undefined;
  #arrival = withResolver<void>();

  get attached(): Promise<unknown> {
    return this.#attached.promise;
  }

  async attach(_request: AttachRequest, terminal: TerminalEnd): Promise<HostEnd> {
    this.#terminal = terminal;
    this.#attached.resolve(terminal);
    const receive = (record: Buffer) => {
      this.inbound.push(record);
      this.#arrival.resolve();
    };
    return { lterm: 'MANUAL', receive, disconnect: () => {} };
  }

  send(record: Buffer): void {
    this.#terminal?.receive(record);
  }

  /** Takes the oldest inbound record, waiting for one if need be. */
  async next(): Promise<Buffer> {
    for (;;) {
      const record = this.inbound.shift();
      if (record) return record;
      this.#arrival = withResolver();
      await this.#arrival.promise;
    }
  }
}

function withResolver<T>() {
  let resolve: (value: T) => void = () => {};
  const promise = new Promise<T>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
