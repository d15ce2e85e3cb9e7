// The host's side of the data stream: builds outbound records and parses inbound ones.

import { Buffer } from 'node:buffer';
import { hexLiteral } from '../../base/text/index.ts';
import type { ExtendedAttributes, FieldAttributes } from './attributes.ts';
import { ATTRIBUTE_TYPE, COLOUR_BYTES, encodeAttribute, HIGHLIGHT_BYTES } from './attributes.ts';
import { cellCount, type Device, type ScreenSize } from './connection.ts';
import {
  AID_BYTES,
  type Aid,
  CHARACTER,
  COMMAND,
  DataStreamError,
  encodeAddress,
  graphicOf,
  isShortRead,
  namesByByte,
  ORDER,
  RecordReader,
  WCC,
} from './data-stream.ts';

type WriteCommand = 'write' | 'eraseWrite' | 'eraseWriteAlternate';

/** The write control character. Whatever is left out is off. */
export interface WriteControl {
  readonly unlock?: boolean | undefined;
  readonly alarm?: boolean | undefined;
  /** Turns off every field's modified tag before the orders are carried out. */
  readonly resetModified?: boolean | undefined;
}

export interface InboundField {
  /** Of the field's first character, one past its attribute. */
  readonly address: number;
  /** In the device's code page, without nulls. Empty if the field was erased. */
  readonly data: Buffer;
}

export interface Inbound {
  readonly aid: Aid;
  /** Undefined for Clear and the PA keys. */
  readonly cursor: number | undefined;
  /** The modified fields of a formatted screen. */
  readonly fields: readonly InboundField[];
  /** What stands before any field: the text of an unformatted screen, or the body of a structured field reply. */
  readonly unformatted: Buffer;
}

const AIDS = namesByByte(AID_BYTES);
const NO_DATA = Buffer.alloc(0);

/**
 * Builds one write for a device:
 * `new OutboundRecord(device, 'eraseWrite', { unlock: true }).at(80).field({ protected: true }).text('Hi').toBuffer()`
 */
export class OutboundRecord {
  readonly #bytes: number[];

  constructor(
    private readonly device: Device,
    command: WriteCommand,
    { unlock, alarm, resetModified }: WriteControl = {},
  ) {
    const control = (unlock ? WCC.unlock : 0) | (alarm ? WCC.alarm : 0) | (resetModified ? WCC.resetModified : 0);
    this.#bytes = [COMMAND[command], graphicOf(control)];
  }

  /** Set Buffer Address. */
  at(address: number): this {
    const [high, low] = encodeAddress(address);
    this.#bytes.push(ORDER.setBufferAddress, high, low);
    return this;
  }

  /** Start Field, or Start Field Extended if there is need and the device has it. The attribute takes one cell. */
  field(attributes: FieldAttributes = {}): this {
    const basic = encodeAttribute(attributes);
    const pairs = this.device.extended ? extendedPairs(attributes) : [];
    if (pairs.length === 0) return this.#add(ORDER.startField, basic);
    return this.#add(ORDER.startFieldExtended, pairs.length / 2 + 1, ATTRIBUTE_TYPE.field, basic, ...pairs);
  }

  /** Insert Cursor, at the current address. */
  cursor(): this {
    return this.#add(ORDER.insertCursor);
  }

  /** Erase Unprotected to Address. It stops before `stop`. If that is the current address, it covers the screen. */
  eraseUnprotectedTo(stop: number): this {
    return this.#add(ORDER.eraseUnprotectedToAddress, ...encodeAddress(stop));
  }

  /** Bytes in the device's code page, one to a cell. Controls other than null, Dup and Field Mark become blanks. */
  data(bytes: Uint8Array): this {
    for (let i = 0; i < bytes.length; i++) this.#bytes.push(asData(bytes[i] ?? 0));
    return this;
  }

  /** As `data`, with one byte `count` times. */
  pad(byte: number, count: number): this {
    for (let i = 0; i < count; i++) this.#bytes.push(asData(byte));
    return this;
  }

  /** With `length`, the text is cut or padded with blanks to that many cells. */
  text(text: string, length?: number): this {
    return this.data(this.device.codePage.encode(text, length));
  }

  toBuffer(): Buffer {
    return Buffer.from(this.#bytes);
  }

  #add(...bytes: number[]): this {
    this.#bytes.push(...bytes);
    return this;
  }
}

function extendedPairs({ colour, highlight, outlining }: ExtendedAttributes): number[] {
  const pairs: number[] = [];
  if (highlight) pairs.push(ATTRIBUTE_TYPE.highlight, HIGHLIGHT_BYTES[highlight]);
  if (colour) pairs.push(ATTRIBUTE_TYPE.colour, COLOUR_BYTES[colour]);
  if (outlining) pairs.push(ATTRIBUTE_TYPE.outlining, outlining);
  return pairs;
}

/** Every order is a control, so what this lets through can never be read as one. */
function asData(byte: number): number {
  if (byte >= CHARACTER.blank) return byte;
  return byte === CHARACTER.null || byte === CHARACTER.dup || byte === CHARACTER.fieldMark ? byte : CHARACTER.blank;
}

/**
 * Reads what a terminal sent, and throws a `DataStreamError` if it is malformed or holds an address beyond `size`.
 * The result shares memory with `record`.
 */
export function parseInbound(record: Buffer, size: ScreenSize): Inbound {
  const reader = new RecordReader(record);
  const byte = reader.byte('an AID');
  const aid = AIDS.get(byte);
  if (!aid) throw new DataStreamError(`${hexLiteral(byte)} is not an AID`);
  if (isShortRead(aid) || aid === 'testRequest') return { aid, cursor: undefined, fields: [], unformatted: NO_DATA };
  if (aid === 'structuredField') return { aid, cursor: undefined, fields: [], unformatted: reader.rest() };

  const cells = cellCount(size);
  const cursor = reader.address('the cursor address', cells);
  const unformatted = readCharacters(reader);
  const fields: InboundField[] = [];
  while (!reader.atEnd) {
    reader.byte('an SBA order');
    fields.push({ address: reader.address('a field address', cells), data: readCharacters(reader) });
  }
  return { aid, cursor, fields, unformatted };
}

/** A Graphic Escape is dropped, so that each cell stays one byte. */
function readCharacters(reader: RecordReader): Buffer {
  const data = reader.until(ORDER.setBufferAddress);
  return data.includes(ORDER.graphicEscape) ? Buffer.from(data.filter((byte) => byte !== ORDER.graphicEscape)) : data;
}
