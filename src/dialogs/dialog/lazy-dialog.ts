import type { Inbound } from '../../dc/terminal/inbound.ts';
import type { Dialog } from './dialog.ts';

/** Stands in for a dialog while its code loads, so that start-up need not load it. */
export class LazyDialog implements Dialog {
  readonly #load: () => Promise<Dialog>;
  #loading: Promise<Dialog> | undefined;
  #dialog: Dialog | undefined;
  #isClosed = false;

  constructor(load: () => Promise<Dialog>) {
    this.#load = load;
  }

  async open(): Promise<void> {
    this.#loading ??= this.#load();
    this.#dialog = await this.#loading;
    if (!this.#isClosed) await this.#dialog.open();
  }

  input(inbound: Inbound): void | Promise<void> {
    return this.#dialog?.input(inbound);
  }

  outputWaiting(): void {
    this.#dialog?.outputWaiting?.();
  }

  close(): void {
    this.#isClosed = true;
    this.#dialog?.close?.();
  }
}
