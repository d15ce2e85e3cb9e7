import { DataStreamError } from './data-stream.ts';
import { RecordReader } from './record-reader.ts';

export interface StructuredField {
  readonly id: number;
  readonly body: Buffer;
}

const LENGTH_SIZE = 2;

/** Splits a run of structured fields. A length counts itself, and a length of 0 means all that is left. */
export function* structuredFields(bytes: Buffer): Generator<StructuredField> {
  const reader = new RecordReader(bytes);
  while (!reader.atEnd) {
    const length = reader.bytes(LENGTH_SIZE, 'the length of a structured field').readUInt16BE();
    if (length > 0 && length <= LENGTH_SIZE) throw new DataStreamError(`a structured field has length ${length}`);
    const id = reader.byte('the ID of a structured field');
    yield { id, body: length === 0 ? reader.rest() : reader.bytes(length - LENGTH_SIZE - 1, 'a structured field') };
  }
}
