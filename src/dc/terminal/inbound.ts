import { hexLiteral } from '../../base/text/index.ts';
import { AID_BYTES, type Aid, DataStreamError, isShortRead, namesByByte, ORDER, RecordReader } from './data-stream.ts';
import { cellCount, type ScreenSize } from './screen-size.ts';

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
