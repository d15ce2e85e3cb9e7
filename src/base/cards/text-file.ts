// Reads text files in whatever encoding and line ends they were saved with.

import { isUtf8 } from 'node:buffer';
import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { DEFAULT_CODE_PAGE } from '../codec/index.ts';
import { messageOf, systemErrorCode, UserError } from '../errors/index.ts';
import { FILE_HEAD_BYTES, MAX_CARDS, MAX_TEXT_BYTES, MEGABYTE } from '../limits/index.ts';
import { counted } from '../text/index.ts';

export interface DecodedText {
  /** Lines end in LF. There is no byte-order mark and no end-of-file mark. */
  readonly text: string;
  readonly encoding: TextEncoding;
}

const END_OF_FILE_MARK = '\x1a';
const RECORD_LENGTH = 80;

/** X'80' to X'9F'. Some Node versions decode this encoding as ISO 8859-1, so TextDecoder cannot be used. */
const WINDOWS_1252_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const FIRST_EXTRA = 0x80;

const FILE_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ELOOP: 'its links form a loop',
};

/** `ebcdic` has line ends; `ebcdic-records` is a binary transfer of 80-byte records. Both are code page 037. */
export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252' | 'ebcdic' | 'ebcdic-records';

const SAMPLE_BYTES = 4096;
const EBCDIC_LINE_ENDS = [0x15, 0x25];
const ORDINARY_CHARACTERS = /[A-Za-z0-9 ]/g;

/** In bytes read as ISO 8859-1: a UTF-8 sequence, which is captured, or else a byte that belongs to none. */
const SEQUENCE_OR_STRAY = /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})|[\x80-\xff]/g;

/** Decodes text however it was saved. It never fails: bytes that fit nothing else are Windows-1252. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = detectEncoding(buffer);
  const text = charactersOf(buffer, encoding);
  return { text: encoding === 'ebcdic-records' ? text : withPlainLineEnds(withoutMarks(text)), encoding };
}

/** Throws a UserError if the file cannot be read or is larger than `maxBytes`. */
export function readTextFile(path: string, maxBytes = MAX_TEXT_BYTES): DecodedText {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error('it is a folder');
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error('it is a device');
    // A pipe has no size, and may have no end.
    const limit = stats.isFIFO() ? Math.min(maxBytes, MAX_TEXT_BYTES) : maxBytes;
    const piped = stats.isFIFO() ? readStart(path, limit + 1) : undefined;
    if ((piped?.length ?? stats.size) > limit) throw new Error(`it is larger than the limit of ${limit / MEGABYTE} MB`);
    return decodeText(piped ?? readFileSync(path));
  } catch (thrown) {
    throw unreadable(path, thrown);
  }
}

/** For a file whose every line becomes an object, so that its size alone does not bound the memory. */
export function readCardFile(path: string): DecodedText {
  const decoded = readTextFile(path);
  const { text } = decoded;
  for (let lines = 0, start = 0; start < text.length; start = text.indexOf('\n', start) + 1 || text.length) {
    if (++lines > MAX_CARDS) throw unreadable(path, `it has more than the limit of ${counted(MAX_CARDS, 'line')}`);
  }
  return decoded;
}

/** Enough of a file to tell what it holds. */
export function readTextHead(path: string): DecodedText {
  try {
    return decodeText(readStart(path, FILE_HEAD_BYTES));
  } catch (thrown) {
    throw unreadable(path, thrown);
  }
}

/** For a file that the user did not name in the command: nobody would be writing to a pipe, and a read would hang. */
export function refusePipe(path: string): void {
  if (existsSync(path) && statSync(path).isFIFO()) throw unreadable(path, 'it is a pipe');
}

function readStart(path: string, length: number): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafe(length);
    let filled = 0;
    for (let count = -1; count !== 0 && filled < length; filled += count) {
      count = readSync(descriptor, bytes, filled, length - filled, null);
    }
    return bytes.subarray(0, filled);
  } finally {
    closeSync(descriptor);
  }
}

/** A file system error, in plain words. */
export function unreadable(path: string, thrown: unknown): UserError {
  return new UserError(`Cannot read ${path}: ${FILE_FAULTS[systemErrorCode(thrown)] ?? messageOf(thrown)}.`);
}

/** Unlike splitting at LF, this keeps an EBCDIC record whole when its binary data holds the byte of LF. */
export function linesOf({ text, encoding }: DecodedText): string[] {
  if (encoding === 'ebcdic-records') return recordsOf(text, RECORD_LENGTH + 1);
  const lines = text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** The byte that a character was in its file, for raw binary data. Undefined if it was not one byte. */
export function originalByte(character: string, encoding: TextEncoding): number | undefined {
  const code = character.charCodeAt(0);
  if (encoding === 'ebcdic' || encoding === 'ebcdic-records') return DEFAULT_CODE_PAGE.byteOf(character);
  if (encoding !== 'windows-1252') return code < FIRST_EXTRA ? code : undefined;
  const extra = WINDOWS_1252_EXTRAS.indexOf(character);
  return extra < 0 ? code : FIRST_EXTRA + extra;
}

function charactersOf(bytes: Buffer, encoding: TextEncoding): string {
  switch (encoding) {
    case 'utf-8':
      return isUtf8(bytes) ? bytes.toString() : withStrayBytes(bytes);
    case 'utf-16le':
    case 'utf-16be':
      return new TextDecoder(encoding).decode(bytes);
    case 'windows-1252':
      return bytes.toString('latin1').replace(/[\x80-\x9f]/g, asWindows1252);
    case 'ebcdic':
      return DEFAULT_CODE_PAGE.decode(bytes).replaceAll('\x85', '\n');
    case 'ebcdic-records':
      return `${recordsOf(DEFAULT_CODE_PAGE.decode(bytes), RECORD_LENGTH).join('\n')}\n`;
  }
}

function asWindows1252(byte: string): string {
  return WINDOWS_1252_EXTRAS[byte.charCodeAt(0) - FIRST_EXTRA] ?? byte;
}

/** Each stray byte stays one character, and the UTF-8 around it keeps its columns. */
function withStrayBytes(bytes: Buffer): string {
  const decode = (found: string, sequence?: string): string =>
    sequence ? Buffer.from(sequence, 'latin1').toString() : asWindows1252(found);
  return bytes.toString('latin1').replace(SEQUENCE_OR_STRAY, decode);
}

function recordsOf(text: string, stride: number): string[] {
  const count = Math.ceil(text.length / stride);
  return Array.from({ length: count }, (_, i) => text.slice(i * stride, i * stride + RECORD_LENGTH));
}

/** Joined files have a byte-order mark at the start of each part. */
function withoutMarks(text: string): string {
  let end = text.length;
  while (end > 0 && `${END_OF_FILE_MARK}\r\n`.includes(text.charAt(end - 1))) end--;
  const mark = text.indexOf(END_OF_FILE_MARK, end);
  return (mark < 0 ? text : text.slice(0, mark)).replace(/^\uFEFF+/gm, '');
}

/** Where most lines end in LF, a lone CR is data: X'0D' ends a negative packed number. */
function withPlainLineEnds(text: string): string {
  const plain = text.replace(/\r{1,2}\n/g, '\n');
  if (!plain.includes('\r')) return plain;
  const endsInCr = plain.split('\r').length > plain.split('\n').length;
  return plain.replace(endsInCr ? /\r/g : /\r$/, '\n');
}

/** Uses the byte-order mark if there is one, and otherwise guesses from the bytes. */
export function detectEncoding(bytes: Buffer): TextEncoding {
  const start = bytes.toString('hex', 0, 3);
  if (start === 'efbbbf') return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';

  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const utf16 = unmarkedUtf16(sample);
  if (utf16) return utf16;
  if (isUtf8(bytes)) return 'utf-8';
  if (!isEbcdic(sample)) return isMostlyUtf8(bytes) ? 'utf-8' : 'windows-1252';
  return hasEbcdicLineEnds(bytes) ? 'ebcdic' : 'ebcdic-records';
}

/** In mostly Latin text, every other byte is zero. */
function unmarkedUtf16(sample: Buffer): TextEncoding | undefined {
  if (!sample.includes(0)) return undefined;
  const units = sample.length / 2;
  const zerosAt = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (odd > units / 2 && even < units / 10) return 'utf-16le';
  return even > units / 2 && odd < units / 10 ? 'utf-16be' : undefined;
}

/** Text in another encoding seldom holds a UTF-8 sequence, but a UTF-8 file may have had a character pasted in. */
function isMostlyUtf8(bytes: Buffer): boolean {
  let lead = 0;
  for (const [, sequence] of bytes.toString('latin1').matchAll(SEQUENCE_OR_STRAY)) lead += sequence ? 1 : -1;
  return lead >= 0;
}

function isEbcdic(sample: Buffer): boolean {
  const ordinaryIn = (text: string): number => text.match(ORDINARY_CHARACTERS)?.length ?? 0;
  const asEbcdic = ordinaryIn(DEFAULT_CODE_PAGE.decode(sample));
  return asEbcdic > sample.length / 2 && asEbcdic > 2 * ordinaryIn(sample.toString('latin1'));
}

/** Records may hold the same bytes as data, but they do not end in one. */
function hasEbcdicLineEnds(bytes: Buffer): boolean {
  if (bytes.length % RECORD_LENGTH === 0) return EBCDIC_LINE_ENDS.includes(bytes.at(-1) ?? 0);
  return EBCDIC_LINE_ENDS.some((lineEnd) => bytes.includes(lineEnd));
}
