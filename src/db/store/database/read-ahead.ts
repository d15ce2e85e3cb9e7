import { compareKeys } from '../bytes.ts';
import type { Entry } from '../table.ts';

/** Reads up to `count` entries from a key on, and tells whether they are the last of the table. */
type Scan = (from: Buffer, count: number) => { entries: Entry[]; isLast: boolean };

const MOST_WINDOWS = 8;
const FIRST_SIZE = 4;
const LARGEST_SIZE = 512;

/** A copy of every entry with `from <= key <= through`, or with no `through`, of all from `from` on. */
class Window {
  /** The index that was last asked for. The next is most often the same or the one after. */
  cursor = 0;

  constructor(
    readonly from: Buffer,
    readonly through: Buffer | undefined,
    readonly entries: Entry[],
  ) {}

  covers(key: Buffer): boolean {
    return compareKeys(key, this.from) >= 0 && (!this.through || compareKeys(key, this.through) <= 0);
  }

  /** The entry after the cursor, if it is the first at or after a key, as it is at most steps of a sweep. */
  step(key: Buffer): Entry | undefined {
    const next = this.entries[this.cursor + 1];
    if (!next || compareKeys(next.key, key) < 0 || !this.#isBelow(this.cursor, key)) return undefined;
    this.cursor++;
    return next;
  }

  /** The index of the first entry at or after a key. */
  seek(key: Buffer): number {
    const { cursor } = this;
    if (!this.#isBelow(cursor, key)) {
      if (cursor > 0 && !this.#isBelow(cursor - 1, key)) this.cursor = this.#search(key, 0, cursor - 1);
    } else if (this.#isBelow(cursor + 1, key)) this.cursor = this.#search(key, cursor + 2, this.entries.length);
    else this.cursor = cursor + 1;
    return this.cursor;
  }

  update(key: Buffer, value: Buffer | undefined): void {
    const index = this.seek(key);
    const present = this.entries[index];
    const replaced = present && compareKeys(present.key, key) === 0 ? 1 : 0;
    if (value) this.entries.splice(index, replaced, { key, value });
    else this.entries.splice(index, replaced);
  }

  #isBelow(index: number, key: Buffer): boolean {
    const entry = this.entries[index];
    return entry !== undefined && compareKeys(entry.key, key) < 0;
  }

  #search(key: Buffer, lowest: number, highest: number): number {
    let [low, high] = [lowest, highest];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#isBelow(middle, key)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/**
 * Opening an LMDB cursor costs as much as reading twenty entries with one, so a few windows of neighbouring entries
 * are kept, one for each range that a sweep is in. Every write is made in them too, which keeps them exact.
 */
export class ReadAhead {
  /** Newest first. */
  #windows: Window[] = [];
  /** Forgotten whenever a window is dropped, as that one no longer sees the writes. */
  #lastRead: Window | undefined;

  constructor(private readonly scan: Scan) {}

  /** The first entry at or after a key. */
  from(key: Buffer): Entry | undefined {
    const next = this.#lastRead?.step(key);
    if (next) return next;
    for (const window of this.#windows) {
      if (!window.covers(key)) continue;
      this.#lastRead = window;
      const entry = window.entries[window.seek(key)];
      if (entry || !window.through) return entry;
    }
    return this.#fill(key).entries[0];
  }

  /** The last entry below a key, if a window happens to show it. */
  knownBelow(key: Buffer): Entry | undefined {
    const window = this.#windows.find((candidate) => candidate.covers(key));
    return window?.entries[window.seek(key) - 1];
  }

  noteWrite(key: Buffer, value: Buffer | undefined): void {
    for (const window of this.#windows) {
      if (!window.covers(key)) continue;
      window.update(key, value);
      if (window.entries.length > 2 * LARGEST_SIZE) this.#keep(this.#windows.filter((other) => other !== window));
    }
  }

  clear(): void {
    this.#keep([]);
  }

  #keep(windows: Window[]): void {
    this.#windows = windows;
    this.#lastRead = undefined;
  }

  /** A window that was read to its end is replaced by one of twice the size. Any other miss starts small. */
  #fill(key: Buffer): Window {
    const previous = this.#nearestBelow(key);
    const outrun = previous && previous.cursor >= previous.entries.length - 2 ? previous : undefined;
    const size = Math.max(FIRST_SIZE, Math.min(LARGEST_SIZE, 2 * (outrun?.entries.length ?? 0)));
    const { entries, isLast } = this.scan(key, size);
    const window = new Window(key, isLast ? undefined : entries.at(-1)?.key, entries);
    this.#keep([window, ...this.#windows.filter((other) => other !== outrun).slice(0, MOST_WINDOWS - 1)]);
    return window;
  }

  #nearestBelow(key: Buffer): Window | undefined {
    let nearest: Window | undefined;
    for (const window of this.#windows) {
      if (compareKeys(window.from, key) > 0) continue;
      if (!nearest || compareKeys(window.from, nearest.from) > 0) nearest = window;
    }
    return nearest;
  }
}
