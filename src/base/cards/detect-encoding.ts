import { isUtf8 } from 'node:buffer';
import { DEFAULT_CODE_PAGE } from '../codec/code-page.ts';

/** `ebcdic` has line ends; `ebcdic-records` is a binary transfer of 80-byte records. Both are code page 037. */
export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252' | 'ebcdic' | 'ebcdic-records';

export const RECORD_LENGTH = 80;

const SAMPLE_BYTES = 4096;
const EBCDIC_LINE_ENDS = [0x15, 0x25];
const ORDINARY_CHARACTERS = /[A-Za-z0-9 ]/g;

/** In bytes read as ISO 8859-1: a UTF-8 sequence, which is captured, or else a byte that belongs to none. */
export const SEQUENCE_OR_STRAY =
  /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})|[\x80-\xff]/g;

/** Judges by the byte-order mark, or else by the bytes themselves. */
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
