// The bytes of the 3270 data stream, named as in IBM's 3270 Data Stream Programmer's Reference.
// An address counts cells from 0 at the top left, row by row. Rows and columns are 0-based too, in all of this folder.

export const COMMAND = {
  write: 0xf1,
  eraseWrite: 0xf5,
  eraseWriteAlternate: 0x7e,
  eraseAllUnprotected: 0x6f,
  readBuffer: 0xf2,
  readModified: 0xf6,
  readModifiedAll: 0x6e,
  writeStructuredField: 0xf3,
} as const;

/** The bits of the write control character. */
export const WCC = { reset: 0x40, alarm: 0x04, unlock: 0x02, resetModified: 0x01 } as const;

export const ORDER = {
  programTab: 0x05,
  graphicEscape: 0x08,
  setBufferAddress: 0x11,
  eraseUnprotectedToAddress: 0x12,
  insertCursor: 0x13,
  startField: 0x1d,
  setAttribute: 0x28,
  startFieldExtended: 0x29,
  modifyField: 0x2c,
  repeatToAddress: 0x3c,
} as const;

/** Bytes that mean the same in every EBCDIC code page. Those below `blank` are controls. */
export const CHARACTER = { null: 0x00, dup: 0x1c, fieldMark: 0x1e, blank: 0x40 } as const;

// biome-ignore format: the keys read best in their rows
/** The attention identifier that opens an inbound record and says which key sent it. */
export const AID_BYTES = {
  enter: 0x7d, clear: 0x6d, pa1: 0x6c, pa2: 0x6e, pa3: 0x6b,
  pf1: 0xf1, pf2: 0xf2, pf3: 0xf3, pf4: 0xf4, pf5: 0xf5, pf6: 0xf6,
  pf7: 0xf7, pf8: 0xf8, pf9: 0xf9, pf10: 0x7a, pf11: 0x7b, pf12: 0x7c,
  pf13: 0xc1, pf14: 0xc2, pf15: 0xc3, pf16: 0xc4, pf17: 0xc5, pf18: 0xc6,
  pf19: 0xc7, pf20: 0xc8, pf21: 0xc9, pf22: 0x4a, pf23: 0x4b, pf24: 0x4c,
  /** Cursor Select, or a light pen. */
  select: 0x7e,
  /** The System Request key, whose record opens with SOH in place of an AID. */
  testRequest: 0x01,
  /** The answer to a read that the host began. */
  none: 0x60,
  structuredField: 0x88,
} as const;

export type Aid = keyof typeof AID_BYTES;

const SIX_BITS = 0x3f;
const TWELVE_BIT_FLAGS = 0xc0;
const TWELVE_BIT_LIMIT = 4096;

const GRAPHICS = Buffer.from(
  '40c1c2c3c4c5c6c7c8c94a4b4c4d4e4f50d1d2d3d4d5d6d7d8d95a5b5c5d5e5f' +
    '6061e2e3e4e5e6e7e8e96a6b6c6d6e6ff0f1f2f3f4f5f6f7f8f97a7b7c7d7e7f',
  'hex',
);

/** A record that breaks the rules of the data stream. */
export class DataStreamError extends Error {}

/** Turns a table of bytes around. */
export function namesByByte<Name extends string>(bytes: Readonly<Record<Name, number>>): ReadonlyMap<number, Name> {
  return new Map((Object.keys(bytes) as Name[]).map((name) => [bytes[name], name]));
}

/** The AID of PF1 to PF24 or PA1 to PA3. Undefined if there is no such key. */
export function aidOfKey(kind: 'pf' | 'pa', number: number): Aid | undefined {
  const name = `${kind}${number}`;
  return name in AID_BYTES ? (name as Aid) : undefined;
}

/** 1 to 24 for a PF key. */
export function pfNumberOf(aid: Aid): number | undefined {
  return aid.startsWith('pf') ? Number(aid.slice(2)) : undefined;
}

/** Clear and the PA keys send their AID alone: no cursor and no fields. */
export function isShortRead(aid: Aid): boolean {
  return aid === 'clear' || aid.startsWith('pa');
}

/** The printable byte that carries the low six bits of `bits`. Addresses, attributes and the WCC all use it. */
export function graphicOf(bits: number): number {
  return GRAPHICS[bits & SIX_BITS] ?? 0;
}

/** The 12-bit form, which every device reads, or the 14-bit form for an address too large for it. */
export function encodeAddress(address: number): [number, number] {
  if (address >= TWELVE_BIT_LIMIT) return [(address >> 8) & SIX_BITS, address & 0xff];
  return [graphicOf(address >> 6), graphicOf(address)];
}

export function decodeAddress(high: number, low: number): number {
  return high & TWELVE_BIT_FLAGS ? ((high & SIX_BITS) << 6) | (low & SIX_BITS) : (high << 8) | low;
}

/** Reads a record from front to back. Reading past its end throws a `DataStreamError` that names `what` is missing. */
export class RecordReader {
  #offset = 0;

  constructor(private readonly record: Buffer) {}

  get atEnd(): boolean {
    return this.#offset >= this.record.length;
  }

  byte(what: string): number {
    const byte = this.record[this.#offset++];
    if (byte === undefined) throw new DataStreamError(`the record ends where ${what} should be`);
    return byte;
  }

  /** An address on a screen of `cells` cells. */
  address(what: string, cells: number): number {
    const address = decodeAddress(this.byte(what), this.byte(what));
    if (address >= cells) throw new DataStreamError(`${what} is ${address}, but the screen ends at ${cells - 1}`);
    return address;
  }

  bytes(length: number, what: string): Buffer {
    if (this.#offset + length > this.record.length) throw new DataStreamError(`the record ends within ${what}`);
    return this.#takeTo(this.#offset + length);
  }

  /** The bytes before the next `stop`, or all that are left. */
  until(stop: number): Buffer {
    const end = this.record.indexOf(stop, this.#offset);
    return end < 0 ? this.rest() : this.#takeTo(end);
  }

  rest(): Buffer {
    return this.#takeTo(this.record.length);
  }

  #takeTo(end: number): Buffer {
    const bytes = this.record.subarray(this.#offset, end);
    this.#offset = end;
    return bytes;
  }
}
