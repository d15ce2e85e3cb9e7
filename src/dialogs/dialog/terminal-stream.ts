import { COMMAND } from '../../dc/terminal/index.ts';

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
