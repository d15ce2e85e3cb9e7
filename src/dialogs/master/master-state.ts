// What a master screen remembers: its messages, its display and the inputs to recall.

import { Channel } from '../../base/events/index.ts';
import { printable } from '../../base/text/index.ts';
import { wrapLine } from '../../dc/mfs/index.ts';
import type { ControlRegion, Lterm } from '../../dc/tm/index.ts';

export const DISPLAY_ROWS = 10;
const KEPT_COMMANDS = 50;
const MESSAGE_ROWS = 9;
/** One row stays blank, to mark where the newest message ends. */
const VISIBLE = MESSAGE_ROWS - 1;
const KEPT_ROWS = 1000;

interface MessageRow {
  readonly text: string;
  readonly kind: 'echo' | 'reply' | 'refusal' | 'system';
  /** It has come since the operator's last input. */
  readonly isNew: boolean;
}

/** What one terminal's master screen shows and remembers. It lasts while the terminal shows other screens. */
export class MasterState {
  readonly messages = new MessageArea();
  readonly changes = new Channel<void>();
  /** The page of the display that is shown, from 1. */
  page = 1;
  #display: readonly string[] = [];
  #history: (readonly string[])[] = [];
  #recalled = 0;

  /** The present page of the display area. Empty until there has been a display. */
  get displayRows(): readonly string[] {
    return this.#display.slice((this.page - 1) * DISPLAY_ROWS, this.page * DISPLAY_ROWS);
  }

  get pageCount(): number {
    return Math.ceil(this.#display.length / DISPLAY_ROWS);
  }

  get hasMoreDisplay(): boolean {
    return this.page < this.pageCount;
  }

  post(kind: MessageRow['kind'], lines: readonly string[]): void {
    this.messages.add(kind, lines);
    this.changes.emit();
  }

  display(lines: readonly string[]): void {
    this.#display = lines.flatMap(rowsOf);
    this.page = 1;
  }

  turnPage(distance: 1 | -1): void {
    this.page = Math.max(1, Math.min(this.pageCount, this.page + distance));
  }

  /** Echoes an input, and keeps it for recall. */
  recordInput(segments: readonly string[]): void {
    const others = this.#history.filter((earlier) => earlier.join('\n') !== segments.join('\n'));
    this.#history = [segments, ...others].slice(0, KEPT_COMMANDS);
    this.#recalled = 0;
    this.messages.markRead();
    this.messages.add('echo', segments);
  }

  /** Each call goes one input further back. */
  recall(): readonly string[] {
    return this.#history[this.#recalled++ % this.#history.length] ?? [];
  }
}

/** The state of each terminal that has opened the master screen. A new one starts with the recent system messages. */
export class MasterStates {
  readonly #open = new Map<Lterm, { readonly state: MasterState; readonly user: string | undefined }>();

  constructor(private readonly control: ControlRegion) {
    control.console.listen((line) => {
      for (const { state } of this.#open.values()) state.post('system', [line]);
    });
  }

  /** A new user starts afresh, except at the master terminal, whose screen anyone there can read anyway. */
  of(lterm: Lterm): MasterState {
    const open = this.#open.get(lterm);
    if (open && (open.user === lterm.user || lterm === this.control.resources.master)) return open.state;
    const state = new MasterState();
    state.post('system', this.control.console.recent);
    this.#open.set(lterm, { state, user: lterm.user });
    return state;
  }

  /** Empties a terminal's display area. */
  clearDisplay(lterm: Lterm): void {
    const state = this.of(lterm);
    if (state.displayRows.length === 0) return;
    state.display([]);
    state.changes.emit();
  }

  release(lterm: Lterm): void {
    this.#open.delete(lterm);
  }
}

/** The master terminal's messages. As in IMS they do not scroll: they wrap round, and overwrite the oldest. */
class MessageArea {
  #rows: Omit<MessageRow, 'isNew'>[] = [];
  /** How many rows have ever been added, which is also the number of the next. */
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

  add(kind: MessageRow['kind'], lines: readonly string[]): void {
    for (const text of lines.flatMap(rowsOf)) {
      this.#rows.push({ text, kind });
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

/** A line of any text, as rows that fit the screen. */
const rowsOf = (line: string): string[] => wrapLine(printable(line, ' '));
