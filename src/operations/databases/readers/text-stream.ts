import { isUtf8 } from 'node:buffer';
import { type FileHandle, open } from 'node:fs/promises';
import { getHeapStatistics } from 'node:v8';
import { decodeText, detectEncoding, linesOf, unreadable } from '../../../base/cards/index.ts';
import { UserError } from '../../../base/errors/index.ts';
import { MAX_JSON_LINE_MB, MEGABYTE } from '../../../base/limits/index.ts';

/** V8 maps fresh memory for each string over 128 KB, which takes far longer than decoding it. */
const PIECE_BYTES = MEGABYTE / 16;
/** What UTF-8, or a code page of another script, looks like when it is read as Windows-1252. */
const MISREAD = /[ÂÃ]\P{ASCII}|\P{ASCII}{4}/u;
const ACCENTED_WORD = /\w{0,20}\P{ASCII}[\w\P{ASCII}]{0,20}/u;

/** How many times its own size a line of JSON can take once it is parsed. */
const EXPANSION = 32;
/** The part of V8's heap limit that is for new objects alone. */
const YOUNG_MEGABYTES = 48;

const lineEndsIn = (text: string): number => text.split('\n').length - 1;

/** A text file of any size and encoding, read once from start to end, in pieces of whole lines. */
export class TextStream {
  /** The first piece, to judge the format by. */
  start = '';
  bytesRead = 0;
  linesRead = 0;
  /** 0 for a pipe. */
  size = 0;
  /** Set once bytes have been taken for Windows-1252: the first such word, and its place. */
  guess: { readonly place: string; readonly word: string } | undefined;
  #rest: Buffer = Buffer.alloc(0);
  #encoding: string | undefined;
  #ahead: Promise<Buffer> | undefined;

  static async open(path: string): Promise<TextStream> {
    const handle = await open(path).catch((thrown: unknown) => Promise.reject(unreadable(path, thrown)));
    const stream = new TextStream(path, handle);
    try {
      const stats = await handle.stat();
      if (stats.isDirectory()) throw unreadable(path, 'it is a folder');
      stream.size = stats.size;
      stream.start = (await stream.#nextPiece()) ?? '';
      return stream;
    } catch (fault) {
      await handle.close();
      throw fault;
    }
  }

  private constructor(
    readonly path: string,
    private readonly handle: FileHandle,
  ) {}

  /** Lines end in LF, but for the last of the file, which may have no end. */
  async *pieces(): AsyncGenerator<string> {
    for (let piece: string | undefined = this.start; piece !== undefined; piece = await this.#nextPiece()) yield piece;
  }

  /** The lines of each piece, without their ends. */
  async *lines(): AsyncGenerator<string[]> {
    for await (const text of this.pieces()) yield linesOf({ text, encoding: 'utf-8' });
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  async #nextPiece(): Promise<string | undefined> {
    const parts = [this.#rest];
    this.#rest = Buffer.alloc(0);
    for (let isWhole = false; !isWhole; ) {
      const block = await this.#nextBlock();
      const end = block.length < PIECE_BYTES ? block.length : this.#lastLineEnd(block);
      isWhole = end >= 0;
      parts.push(isWhole ? block.subarray(0, end) : block);
      if (isWhole) this.#rest = block.subarray(end);
      else checkLineFitsHeap((parts.length - 1) * PIECE_BYTES, `${this.path}:${this.linesRead + 1}`);
    }
    if (parts.every((part) => part.length === 0)) return undefined;
    const mark = this.#encoding?.startsWith('utf-16') ? [this.#encode('\uFEFF')] : [];
    const bytes = Buffer.concat([...mark, ...parts]);
    const { text, encoding } = decodeText(bytes);
    if (encoding === 'windows-1252') this.#noteGuess(text);
    else if (encoding === 'utf-8' && !isUtf8(bytes)) this.#checkEncoding(bytes.toString(), /\uFFFD/);
    this.linesRead += lineEndsIn(text);
    return text;
  }

  /** Windows-1252 is only a guess, and a wrong one would be stored for good. */
  #noteGuess(text: string): void {
    this.#checkEncoding(text, MISREAD);
    const found = this.guess ? undefined : ACCENTED_WORD.exec(text);
    if (found) this.guess = { place: this.#placeOf(text, found.index), word: found[0] };
  }

  #checkEncoding(text: string, sign: RegExp): void {
    const at = text.search(sign);
    if (at < 0) return;
    const place = this.#placeOf(text, at);
    throw new UserError(`${place}: the file is neither all UTF-8 nor all Windows-1252. Save it as UTF-8.`);
  }

  #placeOf(piece: string, index: number): string {
    return `${this.path}:${this.linesRead + lineEndsIn(piece.slice(0, index)) + 1}`;
  }

  /** A file's next block is read while this one is used. A pipe's is not, as that read might hold up `close`. */
  async #nextBlock(): Promise<Buffer> {
    const block = await (this.#ahead ?? this.#readBlock());
    this.bytesRead += block.length;
    this.#encoding ??= detectEncoding(block);
    this.#ahead = this.bytesRead < this.size ? this.#readBlock() : undefined;
    // A failure is thrown when the block is asked for.
    this.#ahead?.catch(() => {});
    return block;
  }

  /** Short only at the end of the file. */
  async #readBlock(): Promise<Buffer> {
    const block = Buffer.allocUnsafe(PIECE_BYTES);
    let filled = 0;
    try {
      for (let count = -1; count !== 0 && filled < PIECE_BYTES; filled += count) {
        count = (await this.handle.read(block, filled, PIECE_BYTES - filled, null)).bytesRead;
      }
    } catch (thrown) {
      throw unreadable(this.path, thrown);
    }
    return block.subarray(0, filled);
  }

  /** Just past the block's last line end, or -1. A CR at the very end may be half of a CRLF. */
  #lastLineEnd(block: Buffer): number {
    for (const character of ['\n', '\r']) {
      const end = this.#encode(character);
      let at = block.lastIndexOf(end, -end.length * (character === '\r' ? 2 : 1));
      while (at > 0 && at % end.length !== 0) at = block.lastIndexOf(end, at - 1);
      if (at >= 0) return at + end.length;
    }
    return -1;
  }

  #encode(character: string): Buffer {
    if (this.#encoding === 'utf-16be') return Buffer.from(character, 'utf16le').swap16();
    return Buffer.from(character, this.#encoding === 'utf-16le' ? 'utf16le' : 'latin1');
  }
}

/** Throws a UserError for a line that could exhaust this process's heap. `place` is its FILE:LINE. */
function checkLineFitsHeap(bytes: number, place: string): void {
  const affordable = Math.floor((getHeapStatistics().heap_size_limit / MEGABYTE - YOUNG_MEGABYTES) / EXPANSION);
  const limit = Math.max(1, Math.min(affordable, MAX_JSON_LINE_MB));
  if (bytes <= limit * MEGABYTE) return;
  const remedy =
    limit < MAX_JSON_LINE_MB ? ' A larger heap, as with NODE_OPTIONS=--max-old-space-size=2048, raises it.' : '';
  throw new UserError(`${place}: this line is longer than the limit of ${limit} MB.${remedy}`);
}
