// Keeps a program that prints without end from flooding the job log, which an online system holds in memory.
import { StringDecoder } from 'node:string_decoder';
import { MAX_PRINTED_LENGTH } from '../../base/limits/index.ts';

/** A program waits this long after each burst of so many characters. */
const DELAY_MS = 20;
const BURST_LENGTH = 100_000;
/** What a line costs beside its characters. */
const LINE_LENGTH = 100;

export class PrintThrottle {
  #printed = 0;

  /** Returns how many milliseconds the program should now wait. A job outside an online system is not slowed. */
  print(line: string, isOnline: boolean, write: (line: string) => void): number {
    const isCut = isOnline && line.length > MAX_PRINTED_LENGTH;
    // A slice alone would keep the whole line in memory.
    const text = isCut ? `${Buffer.from(line.slice(0, MAX_PRINTED_LENGTH))}...` : line;
    write(text);
    this.#printed += text.length + LINE_LENGTH;
    if (!isOnline || this.#printed < BURST_LENGTH) return 0;
    this.#printed = 0;
    return DELAY_MS;
  }
}

/** Makes lines of what is written to stdout or stderr. One that grows too long is broken. */
export class LineSplitter {
  readonly #decoder = new StringDecoder();
  #partialLine = '';

  constructor(private readonly onLine: (line: string) => void) {}

  write(chunk: Buffer): void {
    const lines = (this.#partialLine + this.#decoder.write(chunk)).split(/\r?\n/);
    this.#partialLine = lines.pop() ?? '';
    for (const line of lines) this.onLine(line);
    if (this.#partialLine.length > MAX_PRINTED_LENGTH) this.flush();
  }

  flush(): void {
    const line = this.#partialLine;
    this.#partialLine = '';
    if (line) this.onLine(line);
  }
}
