import { printable } from '../../base/text/text.ts';
import { wrapLine } from '../../dc/mfs/default-formats.ts';

const MESSAGE_ROWS = 9;
/** One row stays blank, to mark where the newest message ends. */
const VISIBLE = MESSAGE_ROWS - 1;
const KEPT_ROWS = 1000;

export type Tone = 'echo' | 'reply' | 'refusal' | 'system';

export interface MessageRow {
  readonly text: string;
  readonly tone: Tone;
  /** It has come since the operator's last input. */
  readonly isNew: boolean;
}

/** The master terminal's messages. As in IMS they do not scroll: they wrap round, and overwrite the oldest. */
export class MessageArea {
  #rows: Omit<MessageRow, 'isNew'>[] = [];
  /** Rows are numbered from 0 for ever. This is the number of the next. */
  #count = 0;
  #firstNew = 0;

  /** Whether new rows were overwritten before the operator could read them. */
  get hasOverflowed(): boolean {
    return this.#count - this.#firstNew > VISIBLE;
  }

  /** From top to bottom. */
  get shown(): (MessageRow | undefined)[] {
    const shown = Array.from<MessageRow | undefined>({ length: MESSAGE_ROWS });
    const latest = this.#rows.slice(-VISIBLE);
    for (const [i, row] of latest.entries()) {
      const number = this.#count - latest.length + i;
      shown[number % MESSAGE_ROWS] = { ...row, isNew: number >= this.#firstNew };
    }
    return shown;
  }

  add(tone: Tone, lines: readonly string[]): void {
    for (const text of rowsOf(lines)) {
      this.#rows.push({ text, tone });
      this.#count++;
    }
    if (this.#rows.length > 2 * KEPT_ROWS) this.#rows = this.#rows.slice(-KEPT_ROWS);
  }

  /** Returns the rows that were new. */
  markRead(): string[] {
    const rows = this.#rows.slice(Math.max(0, this.#rows.length - (this.#count - this.#firstNew)));
    this.#firstNew = this.#count;
    return rows.map(({ text }) => text);
  }
}

/** Lines of any text, as rows that fit the screen. */
export function rowsOf(lines: readonly string[]): string[] {
  return lines.flatMap((line) => wrapLine(printable(line, ' ')));
}
