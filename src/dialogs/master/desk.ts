import { Channel } from '../../base/events/channel.ts';
import { MessageArea, rowsOf, type Tone } from './message-area.ts';

export const DISPLAY_ROWS = 10;
const KEPT_COMMANDS = 50;

/** What a master screen shows and remembers. It lasts while other screens come and go. */
export class Desk {
  readonly messages = new MessageArea();
  readonly changes = new Channel<void>();
  #display: readonly string[] = [];
  #page = 0;
  #history: (readonly string[])[] = [];
  #recalled = 0;

  /** The present page of the display area. Empty until there has been a display. */
  get displayRows(): readonly string[] {
    return this.#display.slice(this.#page * DISPLAY_ROWS, (this.#page + 1) * DISPLAY_ROWS);
  }

  /** Both count from 1. */
  get paging(): { readonly page: number; readonly pages: number } {
    return { page: this.#page + 1, pages: Math.ceil(this.#display.length / DISPLAY_ROWS) };
  }

  get hasMoreDisplay(): boolean {
    return this.paging.page < this.paging.pages;
  }

  post(tone: Tone, lines: readonly string[]): void {
    this.messages.add(tone, lines);
    this.changes.emit();
  }

  display(lines: readonly string[]): void {
    this.#display = rowsOf(lines);
    this.#page = 0;
  }

  turnPage(distance: 1 | -1): void {
    this.#page = Math.max(0, Math.min(this.paging.pages - 1, this.#page + distance));
  }

  /** Echoes an input, and keeps it for recall. */
  noteInput(segments: readonly string[]): void {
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
