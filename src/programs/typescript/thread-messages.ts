// What passes between the system and a region's thread.
import type { CodePageName } from '../../base/codec/code-page.ts';
import type { Feedback } from '../../db/dli/pcb.ts';
import { ByteReader, ByteWriter } from '../../db/store/bytes.ts';
import type { CallPort, CallReply } from '../port/call-port.ts';
import type { CompiledProgram } from './compile.ts';

/** The data of a `CallPort`. */
export type PortDescription = Pick<CallPort, 'pcbs' | 'parameter'> & { readonly codePage: CodePageName };

/** A thread's `workerData`: the memory of its two mailboxes. */
export type Mailboxes = Readonly<Record<'calls' | 'replies', SharedArrayBuffer>>;

/** A call or a reply that missed its mailbox. A Buffer would take with it the whole pool that it is a slice of. */
type Posted = string;

export type ToThread =
  /** `compiled` is left out if the thread has this version of the file already. */
  | { readonly type: 'run'; readonly file: string; readonly compiled?: CompiledProgram; readonly port: PortDescription }
  | Posted;

export type FromThread =
  | { readonly type: 'ready' }
  | { readonly type: 'print'; readonly line: string }
  | { readonly type: 'return' }
  | { readonly type: 'abend'; readonly code: string; readonly reason: string }
  | Posted;

type Call = Parameters<CallPort['call']>;

export const toPosted = (bytes: Buffer): Posted => bytes.toString('latin1');
export const fromPosted = (text: Posted): Buffer => Buffer.from(text, 'latin1');

const NUMBER_SIZE = 4;
const out = new ByteWriter();

/** The result is valid until the next call or reply is packed. */
export function packCall(...[pcb, func, ioArea, extra]: Call): Buffer {
  out.truncate(0);
  out.unsigned(pcb, NUMBER_SIZE).text(func).bytes(ioArea);
  for (const argument of extra) out.bytes(argument);
  return out.view();
}

export function unpackCall(bytes: Buffer): Call {
  const input = new ByteReader(bytes);
  const [pcb, func, ioArea] = [input.unsigned(NUMBER_SIZE), input.text(), input.optionalBytes()];
  const extra: Buffer[] = [];
  while (!input.isAtEnd) extra.push(input.bytes());
  return [pcb, func, ioArea, extra];
}

/** The result is valid until the next call or reply is packed. */
export function packReply(reply: CallReply): Buffer {
  const { data, input, areas, others } = reply;
  out.truncate(0);
  writeFeedback(reply);
  out.bytes(data);
  writeOptional(input, (feedback) => out.text(JSON.stringify(feedback)));
  writeOptionalList(areas, (area) => out.bytes(area));
  writeOptionalList(others, (other) => writeOptional(other, writeFeedback));
  return out.view();
}

export function unpackReply(bytes: Buffer): CallReply {
  const reader = new ByteReader(bytes);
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
