import { crc32 } from 'node:zlib';
import { MAX_STORED_KEY_BYTES } from '../../../base/limits/index.ts';
import { ByteReader, ByteWriter } from '../bytes.ts';
import { FORMAT_VERSION, refuseNewerFormat } from '../format.ts';
import { type DatabaseVersion, readDatabaseVersion, writeDatabaseVersion } from '../log/records.ts';

/** The first entry of every file: its format, and which state of which database it holds. */
export const STAMP_KEY = Buffer.from([0, 0]);
/** The last id given out. It is logged like any other entry, so redo needs no rule for it. */
export const LAST_ID_KEY = Buffer.from([0, 1]);
/** The lowest key that is not the store's own. */
export const FIRST_DATA_KEY = Buffer.from([1]);

const ID_SIZE = 6;

export function checkDataKey(key: Buffer): void {
  if (!key[0]) throw new RangeError("A key must not be empty or start with X'00'.");
  if (key.length > MAX_STORED_KEY_BYTES) {
    throw new RangeError(`A key has at most ${MAX_STORED_KEY_BYTES} bytes, not ${key.length}.`);
  }
}

export function encodeId(id: number): Buffer {
  const bytes = Buffer.alloc(ID_SIZE);
  bytes.writeUIntBE(id, 0, ID_SIZE);
  return bytes;
}

export const decodeId = (bytes: Buffer | undefined): number => bytes?.readUIntBE(0, ID_SIZE) ?? 0;

export function encodeStamp(version: DatabaseVersion): Buffer {
  const out = new ByteWriter().unsigned(FORMAT_VERSION, 2);
  writeDatabaseVersion(out, version);
  return out.unsigned(crc32(out.view()), 4).view();
}

/** Undefined if the bytes are no stamp. Throws if they are one of a newer format. */
export function decodeStamp(path: string, bytes: Buffer): DatabaseVersion | undefined {
  if (bytes.length < 6 || crc32(bytes.subarray(0, -4)) !== bytes.readUInt32BE(bytes.length - 4)) return undefined;
  const input = new ByteReader(bytes);
  refuseNewerFormat(path, input.unsigned(2));
  return readDatabaseVersion(input);
}
