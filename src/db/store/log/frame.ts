import { crc32 } from 'node:zlib';
import type { ByteWriter } from '../bytes.ts';
import { type DecodedContent, type FrameContent, POSITION_SIZE, readContent, writeContent } from './records.ts';

/** A position counts the bytes of all frames before it, since the data folder was made. */
export interface Frame extends Readonly<DecodedContent> {
  readonly position: number;
  /** The position of the next frame. */
  readonly end: number;
  readonly time: Date;
}

interface FrameHeader {
  readonly position: number;
  /** How far the log was known to be on disk when the frame was made. It distinguishes damage from a torn tail. */
  readonly flushed: number;
  /** Milliseconds since 1970. */
  readonly time: number;
}

const MAGIC = Buffer.from('IMSF');
const OFFSET = { checksum: 4, length: 8, position: 12, flushed: 18, time: 24 };
export const TIME_SIZE = 6;
export const FRAME_HEADER_SIZE = 30;

/** Adds a frame, or if its content cannot be encoded, throws and adds nothing. */
export function writeFrame(out: ByteWriter, header: FrameHeader, content: FrameContent): void {
  const start = out.length;
  try {
    out.raw(MAGIC).unsigned(0, 4).unsigned(0, 4);
    out.unsigned(header.position, POSITION_SIZE).unsigned(header.flushed, POSITION_SIZE).signed(header.time, TIME_SIZE);
    writeContent(out, content);
    out.patch(start + OFFSET.length, out.length - start);
    out.patch(start + OFFSET.checksum, crc32(out.view(start + OFFSET.length)));
  } catch (error) {
    out.truncate(start);
    throw error;
  }
}

/** Bytes of a log file, the first of which is at the log position `start`. */
export interface LogBytes {
  readonly bytes: Buffer;
  readonly start: number;
}

/** The bytes of the frame at a position, if a whole one that belongs there is there. */
export function intactFrameAt({ bytes, start }: LogBytes, position: number): Buffer | undefined {
  const rest = bytes.subarray(position - start);
  if (rest.length < FRAME_HEADER_SIZE || rest.readUInt32BE(0) !== MAGIC.readUInt32BE(0)) return undefined;
  if (rest.readUIntBE(OFFSET.position, POSITION_SIZE) !== position) return undefined;
  const length = rest.readUInt32BE(OFFSET.length);
  if (length < FRAME_HEADER_SIZE || length > rest.length) return undefined;
  const frame = rest.subarray(0, length);
  return crc32(frame.subarray(OFFSET.length)) === frame.readUInt32BE(OFFSET.checksum) ? frame : undefined;
}

/** Whether a later frame shows that the log had been flushed beyond a position. */
export function wasFlushedBeyond(log: LogBytes, position: number): boolean {
  for (let at = log.bytes.indexOf(MAGIC, position - log.start); at >= 0; at = log.bytes.indexOf(MAGIC, at + 1)) {
    const frame = intactFrameAt(log, log.start + at);
    if (frame && frame.readUIntBE(OFFSET.flushed, POSITION_SIZE) > position) return true;
  }
  return false;
}

/** Decodes an intact frame. Throws a RangeError if its records are not of this format. */
export function decodeFrame(frame: Buffer): Frame {
  const position = frame.readUIntBE(OFFSET.position, POSITION_SIZE);
  const time = new Date(frame.readIntBE(OFFSET.time, TIME_SIZE));
  return { position, end: position + frame.length, time, ...readContent(frame.subarray(FRAME_HEADER_SIZE)) };
}
