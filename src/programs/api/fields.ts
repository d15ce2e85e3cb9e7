// The kinds of field that a layout is made of.

import {
  type CodePage,
  decodeBinary,
  decodePacked,
  decodeZoned,
  encodeBinary,
  encodePacked,
  encodeZoned,
} from '../../base/codec/index.ts';
import { hexLiteral } from '../../base/text/index.ts';
import { Abend } from '../port/index.ts';

// The bytes of an attributed field.
const COLOURS = { blue: 0xf1, red: 0xf2, pink: 0xf3, green: 0xf4, turquoise: 0xf5, yellow: 0xf6, white: 0xf7 };
const HIGHLIGHTS = { none: 0x00, blink: 0xf1, reverse: 0xf2, underline: 0xf4 };
const FLAGS = { replace: 0x40, protected: 0x20, numeric: 0x10, bright: 0x08, dark: 0x04, modified: 0x01 };
const CURSOR_HERE = 0xc0;
const ALWAYS_ON = 0x80;
const REPLACE_HIGHLIGHT = 0xc1;
const REPLACE_COLOUR = 0xc2;
const PAIR_LENGTH = 2;

/** A run of bytes that reads as a `Read` and is written from a `Write`. Its members are internal. */
export interface Field<Read, Write = Read> {
  readonly length: number;
  /** `area` may end early. `name` is for error messages. */
  readAt(area: Buffer, offset: number, codePage: CodePage, name: string): Read;
  /** An undefined value is written as blanks or zero. */
  writeAt(value: Write | undefined, area: Buffer, offset: number, codePage: CodePage, name: string): void;
}

/** The text of a field without its padding: blanks, low values and MFS nulls. */
export function readText(area: Buffer, offset: number, length: number, codePage: CodePage): string {
  const isPadding = (byte: number | undefined): boolean =>
    byte === codePage.blank || byte === 0 || byte === codePage.substitute;
  let end = Math.min(offset + length, area.length);
  while (end > offset && isPadding(area[end - 1])) end--;
  return codePage.decode(area, offset, end);
}

/** `PIC X(length)`. It reads without trailing blanks. Text that does not fit is an error, not cut. */
export function char(length: number): Field<string> {
  return {
    length,
    readAt: (area, offset, codePage) => readText(area, offset, length, codePage),
    writeAt(value = '', area, offset, codePage, name) {
      if (value.length > length && value.trimEnd().length > length) {
        throw new RangeError(`${name} holds ${length} characters, but was given ${value.trimEnd().length}`);
      }
      codePage.write(value, area, offset, length);
    },
  };
}

/** Bytes as they are. A shorter value is padded with X'00'. */
export function bytes(length: number): Field<Buffer, Uint8Array> {
  return {
    length,
    readAt: (area, offset) => Buffer.from(area.subarray(offset, offset + length)),
    writeAt(value = Buffer.alloc(0), area, offset, _codePage, name) {
      if (value.length > length) throw new RangeError(`${name} holds ${length} bytes, but was given ${value.length}`);
      area.fill(0, offset, offset + length).set(value, offset);
    },
  };
}

function integer(
  length: number,
  decode: (stored: Buffer, codePage: CodePage) => bigint | undefined,
  encode: (value: bigint, codePage: CodePage) => Buffer | undefined,
): Field<number> {
  return {
    length,
    readAt(area, offset, codePage, name) {
      const stored = area.subarray(offset, offset + length);
      const value = stored.length === length ? decode(stored, codePage) : undefined;
      if (value === undefined) throw new Abend('S0C7', `${name} holds ${hexLiteral(stored)}, which is not a number`);
      if (!Number.isSafeInteger(Number(value))) throw new RangeError(`${name} holds ${value}, too large for a number`);
      return Number(value);
    },
    writeAt(value = 0, area, offset, codePage, name) {
      if (!Number.isSafeInteger(value)) throw new RangeError(`${name} holds whole numbers, but was given ${value}`);
      const stored = encode(BigInt(value), codePage);
      if (!stored) throw new RangeError(`${value} does not fit in ${name}`);
      area.set(stored, offset);
    },
  };
}

/** `PIC 9(digits)`: a whole number as one digit a byte. */
export function zoned(digits: number): Field<number> {
  return integer(digits, decodeZoned, (value, codePage) => encodeZoned(value, digits, codePage));
}

/** `PIC S9(digits) COMP-3`: a whole number as two digits a byte. Keep money in its smallest unit. */
export function packed(digits: number): Field<number> {
  const length = Math.floor(digits / 2) + 1;
  return integer(length, decodePacked, (value) => encodePacked(value, length));
}

/** `COMP`: a signed big-endian number of `length` bytes. */
export function binary(length: number): Field<number> {
  const decode = (stored: Buffer): bigint | undefined => decodeBinary(stored);
  return integer(length, decode, (value) => encodeBinary(value, length));
}

/** `OCCURS count TIMES`. A shorter list leaves the remaining occurrences empty. */
export function occurs<Read, Write>(count: number, item: Field<Read, Write>): Field<Read[], readonly Write[]> {
  return {
    length: count * item.length,
    readAt: (area, offset, codePage, name) =>
      Array.from({ length: count }, (_, i) => item.readAt(area, offset + i * item.length, codePage, name)),
    writeAt(values = [], area, offset, codePage, name) {
      if (values.length > count) throw new RangeError(`${name} occurs ${count} times, but was given ${values.length}`);
      for (let i = 0; i < count; i++) item.writeAt(values[i], area, offset + i * item.length, codePage, name);
    },
  };
}

/** The text of a screen field, and how this one message changes the attributes that its DFLD gives it. */
export interface AttributedText {
  readonly text?: string;
  readonly cursor?: boolean;
  /** Drops the DFLD's attributes in place of adding to them. */
  readonly replace?: boolean;
  readonly protected?: boolean;
  readonly numeric?: boolean;
  readonly bright?: boolean;
  readonly dark?: boolean;
  /** The field comes back with the next input even if nobody types in it. */
  readonly modified?: boolean;
  /** Needs an extended pair. */
  readonly colour?: keyof typeof COLOURS;
  /** Needs an extended pair. */
  readonly highlight?: keyof typeof HIGHLIGHTS;
}

/**
 * An MFLD with `ATTR=YES`, or with `ATTR=(YES,pairs)`. `length` counts the text alone, so LTH is
 * `length + 2 + 2 * pairs`. With `basic: false` it is `ATTR=(,pairs)`, which lacks the first two bytes. As on the
 * screen, longer text is cut.
 */
export function attributed(length: number, pairs = 0, { basic = true } = {}): Field<string, string | AttributedText> {
  const prefix = PAIR_LENGTH * (Number(basic) + pairs);
  return {
    length: prefix + length,
    readAt: (area, offset, codePage) => readText(area, offset + prefix, length, codePage),
    writeAt(given = '', area, offset, codePage, name) {
      const value = typeof given === 'string' ? { text: given } : given;
      const [cursor, flags] = attributeBytes(value);
      if (!basic && (cursor !== 0 || flags !== ALWAYS_ON)) {
        throw new RangeError(`${name} can take only a colour or a highlight, as its MFLD lacks ATTR=YES`);
      }
      const attributes = [...(basic ? [cursor, flags] : []), ...extendedPairs(value)];
      if (attributes.length > prefix) {
        throw new RangeError(`${name} needs one extended pair for a colour and one for a highlight, but has ${pairs}`);
      }
      const text = (value.text ?? '').slice(0, length);
      // X'00', not blanks, follows the text, so that the user has room to insert.
      area.fill(0, offset, offset + prefix + length).set(attributes, offset);
      area.set(codePage.encode(text), offset + prefix);
    },
  };
}

function attributeBytes(value: AttributedText): [cursor: number, flags: number] {
  let flags = ALWAYS_ON;
  for (const [name, bit] of Object.entries(FLAGS)) if (value[name as keyof typeof FLAGS]) flags |= bit;
  return [value.cursor ? CURSOR_HERE : 0, flags];
}

function extendedPairs({ colour, highlight }: AttributedText): number[] {
  return [
    ...(colour ? [REPLACE_COLOUR, COLOURS[colour]] : []),
    ...(highlight ? [REPLACE_HIGHLIGHT, HIGHLIGHTS[highlight]] : []),
  ];
}
