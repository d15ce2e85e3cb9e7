// The bytes of the 3270 data stream, named as in IBM's 3270 Data Stream Programmer's Reference.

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

/** A record that breaks the rules of the data stream. */
export class DataStreamError extends Error {}

export function hexByte(byte: number): string {
  return `X'${byte.toString(16).toUpperCase().padStart(2, '0')}'`;
}
