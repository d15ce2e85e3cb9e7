// Code pages: the tables, and conversion between bytes and text.
import { Buffer } from 'node:buffer';

/** Code page 037: the character of each byte, sixteen to a line. */
const CP037 = [
  '\x00\x01\x02\x03\x9c\x09\x86\x7f\x97\x8d\x8e\x0b\x0c\x0d\x0e\x0f',
  '\x10\x11\x12\x13\x9d\x85\x08\x87\x18\x19\x92\x8f\x1c\x1d\x1e\x1f',
  '\x80\x81\x82\x83\x84\x0a\x17\x1b\x88\x89\x8a\x8b\x8c\x05\x06\x07',
  '\x90\x91\x16\x93\x94\x95\x96\x04\x98\x99\x9a\x9b\x14\x15\x9e\x1a',
  ' \xa0âäàáãåçñ¢.<(+|',
  '&éêëèíîïìß!$*);¬',
  '-/ÂÄÀÁÃÅÇÑ¦,%_>?',
  'øÉÊËÈÍÎÏÌ`:#@\'="',
  'Øabcdefghi«»ðýþ±',
  '°jklmnopqrªºæ¸Æ¤',
  'µ~stuvwxyz¡¿ÐÝÞ®',
  '^£¥·©§¶¼½¾[]¯¨´×',
  '{ABCDEFGHI\xadôöòóõ',
  '}JKLMNOPQR¹ûüùúÿ',
  '\\÷STUVWXYZ²ÔÖÒÓÕ',
  '0123456789³ÛÜÙÚ\x9f',
].join('');

/** Code page 037 with other characters at the bytes listed in hexadecimal. */
function cp037With(bytes: string, characters: string): string {
  const table = Array.from(CP037);
  for (const [index, byte] of bytes.split(' ').entries()) table[Number.parseInt(byte, 16)] = characters.charAt(index);
  return table.join('');
}

/** For each EBCDIC code page, a 256-character string indexed by byte. */
const EBCDIC_TABLES = {
  '037': CP037,
  '1047': cp037With('5F AD B0 BA BB BD', '^[¬Ý¨]'),
  '500': cp037With('4A 4F 5A 5F B0 BA BB', '[!]^¢¬|'),
  '273': cp037With('43 4A 4F 59 5A 5F 63 6A 7C A1 B0 B5 BA BB C0 CC D0 DC E0 EC FC', '{Ä!~Ü^[ö§ß¢@¬|ä¦ü}Ö\\]'),
  '1140': cp037With('9F', '€'),
} as const;

/** Above this length, decoding through a buffer is faster than through an array of character codes. */
const SHORT_TEXT = 40;
/** Room for a screen's text while it is decoded. */
const SCRATCH = Buffer.alloc(2 ** 13);

/** `ascii` is ISO 8859-1. The rest are EBCDIC. */
export const CODE_PAGE_NAMES = ['037', '273', '500', '1047', '1140', 'ascii'] as const;
export type CodePageName = (typeof CODE_PAGE_NAMES)[number];
/** The code pages that a terminal can have. */
export const EBCDIC_CODE_PAGES = CODE_PAGE_NAMES.filter((name) => name !== 'ascii');

/** A one-to-one map between 256 bytes and 256 characters, so decoding and encoding again loses nothing. */
export class CodePage {
  readonly name: CodePageName;
  readonly isEbcdic: boolean;
  readonly blank: number;
  /** SUB, which MFS treats as its null: X'3F' in EBCDIC and X'1A' in ASCII. */
  readonly substitute: number;
  readonly #characters: string;
  /** By UTF-16 unit, as far as the highest that the code page has. */
  readonly #bytes: Uint8Array;
  readonly #questionMark: number;

  constructor(name: CodePageName, characters: string) {
    this.name = name;
    this.isEbcdic = name !== 'ascii';
    this.blank = characters.indexOf(' ');
    this.substitute = characters.indexOf('\x1a');
    this.#characters = characters;
    this.#questionMark = characters.indexOf('?');
    const units = Array.from(characters, (character) => character.charCodeAt(0));
    this.#bytes = new Uint8Array(Math.max(...units) + 1).fill(this.#questionMark);
    for (const [byte, unit] of units.entries()) this.#bytes[unit] = byte;
  }

  /** The byte of one character, or undefined if this code page lacks it. */
  byteOf(character: string): number | undefined {
    const unit = character.charCodeAt(0);
    const byte = this.#bytes[unit];
    return byte !== undefined && this.#characters.charCodeAt(byte) === unit ? byte : undefined;
  }

  characterOf(byte: number): string {
    return this.#characters.charAt(byte);
  }

  /**
   * One byte for each UTF-16 unit; a character that the code page lacks becomes a question mark.
   * With `length`, the result is cut or padded with blanks to that size.
   */
  encode(text: string, length = text.length): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    this.write(text, bytes, 0, length);
    return bytes;
  }

  /** As `encode`, into bytes that are there already. Returns the offset of the end. */
  write(text: string, target: Uint8Array, offset: number, length = text.length): number {
    const used = Math.min(text.length, length);
    for (let i = 0; i < used; i++) target[offset + i] = this.#bytes[text.charCodeAt(i)] ?? this.#questionMark;
    for (let i = used; i < length; i++) target[offset + i] = this.blank;
    return offset + length;
  }

  /** Control characters are kept. Pass the result through `printable` before showing it. */
  decode(bytes: Uint8Array, start = 0, end = bytes.length): string {
    const length = Math.min(end, bytes.length) - start;
    if (length > SHORT_TEXT) return this.#decodeLong(bytes, start, length);
    const units = new Array<number>(Math.max(0, length));
    for (let i = 0; i < length; i++) units[i] = this.#characters.charCodeAt(bytes[start + i] ?? 0);
    return String.fromCharCode.apply(undefined, units);
  }

  #decodeLong(bytes: Uint8Array, start: number, length: number): string {
    const units = 2 * length > SCRATCH.length ? Buffer.allocUnsafe(2 * length) : SCRATCH;
    for (let i = 0; i < length; i++) {
      const unit = this.#characters.charCodeAt(bytes[start + i] ?? 0);
      units[2 * i] = unit;
      units[2 * i + 1] = unit >> 8;
    }
    return units.toString('utf16le', 0, 2 * length);
  }
}

const LATIN_1 = String.fromCharCode(...Array(256).keys());
const built = new Map<CodePageName, CodePage>();

/** The one instance of a code page, so that two can be compared by identity. */
export function codePageNamed(name: CodePageName): CodePage {
  const codePage = built.get(name) ?? new CodePage(name, name === 'ascii' ? LATIN_1 : EBCDIC_TABLES[name]);
  built.set(name, codePage);
  return codePage;
}

export const DEFAULT_CODE_PAGE = codePageNamed('037');

/** The same text in another code page. Returns `bytes` itself when the two are the same. */
export function transcode(bytes: Buffer, from: CodePage, to: CodePage): Buffer {
  return from === to ? bytes : to.encode(from.decode(bytes));
}
