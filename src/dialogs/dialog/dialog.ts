// A dialog, the terminal that it is given, and the stream of records to that terminal.

import type { MessageContent } from '../../base/codec/index.ts';
import { COMMAND, type Device, type Inbound } from '../../dc/terminal/index.ts';
import type { Lterm } from '../../dc/tm/index.ts';

/** A screen that the host itself runs, without MFS and without a transaction: the menu, the master screen, a panel. */
export interface Dialog {
  /** Draws the whole screen, and unlocks the keyboard. */
  open(): void | Promise<void>;
  /** The keyboard stays locked until the dialog sends a record that unlocks it, or hands the terminal over. */
  input(inbound: Inbound): void | Promise<void>;
  /** Output has been queued for the terminal. A reply that the terminal awaits ends the dialog instead. */
  outputWaiting?(): void;
  /** Returns true if it shows the message itself, which would otherwise end the dialog. */
  showInPlace?(message: MessageContent): boolean;
  /** The dialog has lost the screen, and must send nothing more. */
  close?(): void;
}

/** A terminal, as a dialog sees it. */
export interface DialogTerminal {
  readonly device: Device;
  readonly lterm: Lterm;
  readonly stream: TerminalStream;
  send(record: Buffer): void;
  /** Keeps queued output off the screen until the user asks for it. */
  hold(): void;
  /** Ends the dialog, and acts as if `text` had been entered on a cleared screen. */
  enter(text: string): void;
  /** Enters the lines as a message and keeps the dialog, unless they name another or a reply takes the screen. */
  submit(lines: readonly string[]): void;
  /** Ends the dialog, and opens another. */
  open(dialog: Dialog): void;
  /** Ends the dialog, and opens the terminal's first screen. */
  goHome(): void;
  /** Ends the dialog, and shows a message through MFS. */
  show(message: MessageContent): void;
  /** Gives the next queued output to `show`, and then dequeues it. Returns false if the terminal may have none. */
  deliverOutput(show: (message: MessageContent) => void): boolean;
  /** Ends the dialog, and shows the next queued message or else a cleared screen. */
  leave(): void;
}

/** Stands between a terminal and its session, and decides what reaches each. */
export interface StreamFilter {
  /** The terminal must not be told why its input waits. */
  readonly hidesDelayReasons: boolean;
  outbound(record: Buffer): void;
  /** Gives what the session is to read, if anything. */
  inbound(record: Buffer): Buffer | undefined;
  /** The terminal has disconnected. */
  ended(): void;
}

const KEPT_RECORDS = 16;

/** Stands in for a dialog while its code loads, so that start-up need not load it. */
export class LazyDialog implements Dialog {
  #loading: Promise<Dialog> | undefined;
  #dialog: Dialog | undefined;
  #isClosed = false;

  constructor(private readonly load: () => Promise<Dialog>) {}

  async open(): Promise<void> {
    this.#loading ??= this.load();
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

/** The 3270 records between a terminal and its session. The tutor adds a filter, to draw over the current screen. */
export class TerminalStream {
  filter: StreamFilter | undefined;
  /** How many records the session has sent. */
  sent = 0;
  /** The last record that erased the screen, and the latest after it. A new filter rebuilds the screen from them. */
  recent: Buffer[] = [];

  constructor(
    /** Sends a record to the terminal without filtering it. */
    readonly write: (record: Buffer) => void,
  ) {}

  /** What the session is to read of a record from the terminal. */
  receive(record: Buffer): Buffer | undefined {
    return this.filter ? this.filter.inbound(record) : record;
  }

  send(record: Buffer): void {
    this.sent++;
    if (record[0] === COMMAND.eraseWrite || record[0] === COMMAND.eraseWriteAlternate) this.recent = [];
    if (this.recent.push(record) > KEPT_RECORDS) this.recent.splice(1, 1);
    if (this.filter) this.filter.outbound(record);
    else this.write(record);
  }
}
