// What passes between the system and a program's own process. A frame is its length, its type and its content.
import type { CodePageName } from '../../base/codec/index.ts';
import type { Feedback } from '../../db/dli/index.ts';
import { ByteReader, ByteWriter } from '../../db/store/index.ts';
import type { CallPort, CallReply } from '../port/index.ts';
import type { Place, ProgramSources, Script } from './compiled-program.ts';

/** The file descriptors beyond the standard three. The watchdog's carries places, and ends with the system. */
export const CHANNEL = { toProcess: 3, fromProcess: 4, watchdog: 5 } as const;

/** What the watchdog sends in place of a place, before it ends a process that has grown too large. */
export const OUT_OF_MEMORY = -1;
export const PLACE_BYTES = 4;

/** The cells of the memory that a process shares with its watchdog. */
export const SHARED = { reached: 0, lastSent: 1 } as const;

type Call = Parameters<CallPort['call']>;

export type PortDescription = Pick<CallPort, 'pcbs' | 'parameter'> & { readonly codePage: CodePageName };

export type ToProcess =
  | { readonly type: 'load'; readonly files: ProgramSources; readonly script: Script }
  | { readonly type: 'run'; readonly port: PortDescription; readonly isOnline: boolean }
  | { readonly type: 'reply'; readonly reply: CallReply };

export type FromProcess =
  | { readonly type: 'call'; readonly place: Place; readonly call: Call }
  | { readonly type: 'print'; readonly place: Place; readonly line: string }
  | { readonly type: 'return' }
  | { readonly type: 'abend'; readonly code: string; readonly reason: string }
  /** An error in what an earlier message left behind, such as a timer. */
  | { readonly type: 'late'; readonly reason: string };

type Message = ToProcess | FromProcess;

/** Calls and replies are frequent and hold bytes. The rest go as JSON. */
const FORM = { json: 0, call: 1, reply: 2 } as const;
const NUMBER_SIZE = 4;
const out = new ByteWriter();

/** The result is valid until the next frame is made. */
export function encodeFrame(message: Message): Buffer {
  out.truncate(0);
  out.unsigned(0, NUMBER_SIZE);
  if (message.type === 'call') writeCall(message.place, message.call);
  else if (message.type === 'reply') writeReply(message.reply);
  else out.unsigned(FORM.json, 1).text(JSON.stringify(message));
  out.patch(0, out.length);
  return out.view();
}

/** Returns the function that takes a stream's chunks. The messages keep parts of them. */
export function frameReader<T extends Message>(receive: (message: T) => void): (chunk: Buffer) => void {
  let chunks: Buffer[] = [];
  let missing = 0;
  return (chunk) => {
    chunks.push(chunk);
    missing -= chunk.length;
    if (missing > 0) return;
    let rest = chunks.length === 1 ? chunk : Buffer.concat(chunks);
    for (; rest.length >= lengthOf(rest); rest = rest.subarray(lengthOf(rest))) {
      receive(readMessage(new ByteReader(rest.subarray(NUMBER_SIZE, lengthOf(rest)))) as T);
    }
    chunks = rest.length > 0 ? [rest] : [];
    missing = lengthOf(rest) - rest.length;
  };
}

/** Of the first frame, or of its length field while that is incomplete. */
function lengthOf(bytes: Buffer): number {
  return bytes.length < NUMBER_SIZE ? NUMBER_SIZE : bytes.readUInt32BE();
}

function readMessage(reader: ByteReader): Message {
  const form = reader.unsigned(1);
  if (form === FORM.call) return { type: 'call', place: reader.unsigned(NUMBER_SIZE), call: readCall(reader) };
  return form === FORM.reply ? { type: 'reply', reply: readReply(reader) } : JSON.parse(reader.text());
}

function writeCall(place: Place, [pcb, func, ioArea, extra]: Call): void {
  out.unsigned(FORM.call, 1).unsigned(place, NUMBER_SIZE).unsigned(pcb, NUMBER_SIZE).text(func).bytes(ioArea);
  for (const argument of extra) out.bytes(argument);
}

function readCall(reader: ByteReader): Call {
  const [pcb, func, ioArea] = [reader.unsigned(NUMBER_SIZE), reader.text(), reader.optionalBytes()];
  const extra: Buffer[] = [];
  while (!reader.isAtEnd) extra.push(reader.bytes());
  return [pcb, func, ioArea, extra];
}

function writeReply(reply: CallReply): void {
  const { data, input, areas, others } = reply;
  out.unsigned(FORM.reply, 1);
  writeFeedback(reply);
  out.bytes(data);
  writeOptional(input, (feedback) => out.text(JSON.stringify(feedback)));
  writeOptionalList(areas, (area) => out.bytes(area));
  writeOptionalList(others, (other) => writeOptional(other, writeFeedback));
}

function readReply(reader: ByteReader): CallReply {
  const { status, level, segment, key } = readFeedback(reader);
  const data = reader.optionalBytes();
  const input = readOptional(reader, () => JSON.parse(reader.text()) as CallReply['input']);
  const areas = readOptionalList(reader, () => reader.bytes());
  const others = readOptionalList(reader, () => readOptional(reader, readFeedback));
  return { status, level, segment, key, data, input, areas, others };
}

function writeFeedback({ status, level, segment, key }: Feedback): void {
  out.text(status).unsigned(level, 1).text(segment).bytes(key);
}

function readFeedback(reader: ByteReader): Feedback {
  return { status: reader.text(), level: reader.unsigned(1), segment: reader.text(), key: reader.bytes() };
}

function writeOptional<T>(value: T | undefined, write: (value: T) => void): void {
  out.unsigned(value === undefined ? 0 : 1, 1);
  if (value !== undefined) write(value);
}

function readOptional<T>(reader: ByteReader, read: (reader: ByteReader) => T): T | undefined {
  return reader.unsigned(1) ? read(reader) : undefined;
}

function writeOptionalList<T>(list: readonly T[] | undefined, write: (item: T) => void): void {
  writeOptional(list, (items) => {
    out.unsigned(items.length, NUMBER_SIZE);
    for (const item of items) write(item);
  });
}

function readOptionalList<T>(reader: ByteReader, read: () => T): T[] | undefined {
  return readOptional(reader, () => Array.from({ length: reader.unsigned(NUMBER_SIZE) }, read));
}
