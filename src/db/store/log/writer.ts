import { setImmediate as nextTurn } from 'node:timers/promises';
import { ByteWriter } from '../bytes.ts';
import type { DiskFile } from '../disk.ts';
import type { StoreParts } from '../store.ts';
import { type LogFile, offsetOf } from './files.ts';
import { writeFrame } from './frame.ts';
import type { FrameContent } from './records.ts';

const WHAT = 'the log';
const BUFFER_LIMIT = 2 ** 20;
/** A flush is quicker when the file need not grow, so zeros are written ahead of the frames. */
const RESERVE_SIZE = 2 ** 18;
/** On a disk this quick, handing a lone commit's flush to another thread costs about as much as the flush. */
const QUICK_FLUSH_MS = 2;

/** Appends frames to the newest log file, and flushes them in groups. */
export class LogWriter {
  readonly #buffer = new ByteWriter();
  readonly #endMark = new ByteWriter();
  #handle: DiskFile;
  #fileSize: number;
  #written: number;
  #flushed: number;
  #current: { readonly through: number; readonly done: Promise<void> } | undefined;
  #next: Promise<void> | undefined;
  #waitingForNext = 0;
  #lastFlushMs = Number.POSITIVE_INFINITY;

  /** Goes on in a file whose frames end at `end`, and cuts off whatever follows them. */
  constructor(
    protected readonly parts: StoreParts,
    protected file: LogFile,
    end: number,
  ) {
    this.#handle = parts.disk.open(file.path, 'update');
    this.#fileSize = offsetOf(file, end);
    this.#written = end;
    this.#flushed = end;
    try {
      this.#handle.truncate(this.#fileSize);
      // The cut must be on disk before anything new is written, or a later power loss could bring old frames back.
      this.#handle.syncNow();
    } catch (error) {
      this.#handle.close();
      throw error;
    }
  }

  /** The position of the next frame. */
  get end(): number {
    return this.#written + this.#buffer.length;
  }

  append(content: FrameContent): void {
    this.parts.health.check();
    const time = this.parts.clock.now().getTime();
    writeFrame(this.#buffer, { position: this.end, flushed: this.#flushed, time }, content);
    if (this.#buffer.length >= BUFFER_LIMIT) this.parts.health.writing(WHAT, () => this.#writeOut());
  }

  /**
   * If the log's file holds all frames before `position`, writes the later ones to it too. They then outlast a crash of
   * the process, though not of the machine.
   */
  writeOutIfPast(position: number): void {
    if (this.#written >= position) this.parts.health.writing(WHAT, () => this.#writeOut());
  }

  /** Resolves when all that is appended so far is on disk. */
  async flush(): Promise<void> {
    if (!this.parts.durable) return this.force();
    this.parts.health.check();
    if (this.#flushed === this.end) return;
    if (this.#current?.through === this.end) return this.#current.done;
    this.#waitingForNext++;
    this.#next ??= this.#flushGroup();
    return this.#next;
  }

  /** Flushes before it returns. */
  force(): void {
    this.parts.health.writing(WHAT, () => {
      if (this.#flushed === this.end) return;
      this.#writeOut();
      this.#handle.syncNow();
      this.#noteFlushed(this.#written);
    });
  }

  /** Finishes this file, and goes on in the one that `create` makes. */
  protected switchTo(create: (start: number) => LogFile): void {
    this.force();
    this.parts.health.writing(WHAT, () => {
      this.#handle.truncate(offsetOf(this.file, this.end));
      const file = create(this.end);
      const finished = this.#handle;
      this.#handle = this.parts.disk.open(file.path, 'update');
      this.file = file;
      this.#fileSize = offsetOf(file, file.start);
      finished.close();
    });
  }

  /** Drops all that is not flushed. */
  close(): void {
    try {
      this.#handle.truncate(offsetOf(this.file, this.#flushed));
      this.#markEnd(this.#flushed);
    } catch {
      // The disk has failed. Restart cuts the tail instead.
    } finally {
      this.#handle.close();
    }
  }

  /** Waits for the flush under way and for the rest of this turn, so that every commit until then shares one flush. */
  async #flushGroup(): Promise<void> {
    await this.#current?.done;
    await nextTurn();
    const isAlone = this.#waitingForNext === 1;
    this.#next = undefined;
    this.#waitingForNext = 0;
    if (this.#flushed === this.end) return;
    const started = performance.now();
    if (isAlone && this.#lastFlushMs < QUICK_FLUSH_MS) this.force();
    else {
      this.#current = { through: this.end, done: this.#flushInBackground() };
      await this.#current.done;
    }
    this.#lastFlushMs = performance.now() - started;
  }

  async #flushInBackground(): Promise<void> {
    this.parts.health.writing(WHAT, () => this.#writeOut());
    const through = this.#written;
    try {
      await this.#handle.sync();
    } catch (cause) {
      throw this.parts.health.fail(WHAT, cause);
    }
    if (through > this.#flushed) this.parts.health.writing(WHAT, () => this.#noteFlushed(through));
  }

  #writeOut(): void {
    const bytes = this.#buffer.view();
    const offset = offsetOf(this.file, this.#written);
    const end = offset + bytes.length;
    this.#handle.write(bytes, offset);
    if (end > this.#fileSize && this.parts.durable) {
      this.#handle.write(Buffer.alloc(RESERVE_SIZE), end);
      this.#fileSize = end + RESERVE_SIZE;
    }
    this.#written += bytes.length;
    this.#buffer.truncate(0);
  }

  #noteFlushed(through: number): void {
    this.#flushed = through;
    if (this.parts.durable) this.#markEnd(this.#written);
  }

  /**
   * Writes an empty frame, which the next real one overwrites. It records how far the last flush reached, so that
   * damage to those frames is not taken for a torn tail.
   */
  #markEnd(position: number): void {
    this.#endMark.truncate(0);
    writeFrame(this.#endMark, { position, flushed: this.#flushed, time: 0 }, {});
    this.#handle.write(this.#endMark.view(), offsetOf(this.file, position));
  }
}
