import { COMMAND } from '../../dc/terminal/data-stream.ts';

/** Stands between a terminal and its session, and decides what reaches each. */
export interface WireFilter {
  /** The terminal must not be told why its input waits. */
  readonly hidesCauses: boolean;
  outbound(record: Buffer): void;
  /** Gives what the session is to read, if anything. */
  inbound(record: Buffer): Buffer | undefined;
  /** The terminal has gone. */
  ended(): void;
}

const KEPT_RECORDS = 16;

/** The records between a terminal and its session. The tutor puts a filter here, to draw over whatever screen is up. */
export class Wire {
  filter: WireFilter | undefined;
  /** Sends past the filter. */
  readonly write: (record: Buffer) => void;
  /** How many records the session has sent. */
  sent = 0;
  #recent: Buffer[] = [];

  constructor(write: (record: Buffer) => void) {
    this.write = write;
  }

  /** The record that last erased the screen and the latest since, from which a new filter learns what is on it. */
  get recent(): readonly Buffer[] {
    return this.#recent;
  }

  /** What the session is to read of a record from the terminal. */
  admit(record: Buffer): Buffer | undefined {
    return this.filter ? this.filter.inbound(record) : record;
  }

  send(record: Buffer): void {
    this.sent++;
    if (record[0] === COMMAND.eraseWrite || record[0] === COMMAND.eraseWriteAlternate) this.#recent = [];
    if (this.#recent.push(record) > KEPT_RECORDS) this.#recent.splice(1, 1);
    if (this.filter) this.filter.outbound(record);
    else this.write(record);
  }
}
