import { messageOf, UserError } from '../../base/errors/index.ts';
import { wrapped } from '../../base/text/index.ts';
import type { Inbound } from '../../dc/terminal/index.ts';
import { systemMessage } from '../../dc/tm/index.ts';
import type { Dialog, DialogTerminal } from '../dialog/index.ts';
import { TEXT_WIDTH } from './panel.ts';
import { Jump } from './panel-handlers.ts';
import { type PanelHost, Panels } from './panels.ts';

/** `=IMF` and the like leave for another dialog. */
const OTHER_DIALOGS = ['IMF', 'IUG', 'DLI', 'TUTOR'];
const NO_KEY: Inbound = { aid: 'none', cursor: undefined, fields: [], unformatted: Buffer.alloc(0) };

/** Runs a script: sequential code that awaits its panels. The script starts again from the top after a jump. */
export class PanelDialog implements Dialog {
  readonly #panels: Panels;
  #isStarted = false;
  #isClosed = false;
  /** The screen that awaits a key, while the script waits for one. */
  #waiting: { record: Buffer; resolve(inbound: Inbound): void; reject(lost: ScreenLost): void } | undefined;
  /** Resolves the promise of `input` or `open`, once the next screen is ready or the dialog has ended. */
  #settle: () => void = () => {};

  constructor(
    private readonly terminal: DialogTerminal,
    host: PanelHost,
    private readonly script: (panels: Panels) => Promise<unknown>,
    private readonly onEnd = () => terminal.enter('MENU'),
  ) {
    this.#panels = new Panels(terminal, host, (record, change) => this.#exchange(record, change));
  }

  /** Selects these menu options before the first panel is shown, as a jump does. */
  startingWith(path: readonly string[]): this {
    this.#panels.path.push(...path);
    return this;
  }

  /** Resolves when the first panel is up. */
  open(): Promise<void> {
    if (this.#waiting) this.terminal.send(this.#waiting.record);
    if (this.#isStarted) return Promise.resolve();
    this.#isStarted = true;
    return this.#untilSettled(() => void this.#run().finally(() => this.#settle()));
  }

  input(inbound: Inbound): Promise<void> {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    return waiting ? this.#untilSettled(() => waiting.resolve(inbound)) : Promise.resolve();
  }

  close(): void {
    this.#isClosed = true;
    this.#waiting?.reject(new ScreenLost());
    this.#waiting = undefined;
  }

  #untilSettled(start: () => void): Promise<void> {
    return new Promise((resolve) => {
      this.#settle = resolve;
      start();
    });
  }

  #exchange(record: Buffer, change?: Promise<unknown>): Promise<Inbound> {
    if (this.#isClosed) return Promise.reject(new ScreenLost());
    return new Promise((resolve, reject) => {
      this.#waiting = { record, resolve, reject };
      void change?.then(() => (this.#waiting?.record === record ? this.input(NO_KEY) : undefined));
      this.#settle();
      this.terminal.send(record);
    });
  }

  async #run(): Promise<void> {
    try {
      const next = await this.#runUntilLeft();
      if (this.#isClosed) return;
      if (next) this.terminal.enter(next);
      else this.onEnd();
    } catch (thrown) {
      if (!this.#isClosed) showFailure(this.terminal, thrown);
    }
  }

  /** Returns the name of the dialog that the user jumped to, if any, and the options after it. */
  async #runUntilLeft(): Promise<string | undefined> {
    for (;;) {
      try {
        await this.script(this.#panels);
        return undefined;
      } catch (thrown) {
        if (!(thrown instanceof Jump)) throw thrown;
        const [first = ''] = thrown.path;
        if (first === 'X' || first === 'MENU') return undefined;
        if (OTHER_DIALOGS.includes(first)) return thrown.path.join(' ');
        this.#panels.path.splice(0, Number.POSITIVE_INFINITY, ...thrown.path);
      }
    }
  }
}

/** Ends a dialog that cannot go on. The system itself stays up. */
export function showFailure(terminal: DialogTerminal, thrown: unknown): void {
  const text = thrown instanceof UserError ? thrown.message : `The dialog has failed: ${messageOf(thrown)}`;
  terminal.show(systemMessage(text.split('\n').flatMap((line) => wrapped(line, TEXT_WIDTH))));
}

/** Thrown through a dialog's open panels when it loses the screen, so that its `finally` blocks run. */
class ScreenLost extends Error {}
