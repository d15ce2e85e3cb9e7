// The records in a log frame, and their bytes. It is a stored format: see docs/storage.md.

import { ByteReader, type ByteWriter } from '../bytes.ts';

/** IMS's log record codes, each with what it records. The bodies are imslab's own. */
const RECORD_TYPES = {
  inputMessage: [0x01, 'Input message'],
  command: [0x02, 'Command'],
  outputMessage: [0x03, 'Output message'],
  systemEvent: [0x06, 'System started'],
  programEnded: [0x07, 'Program ended'],
  programScheduled: [0x08, 'Program scheduled'],
  securityViolation: [0x10, 'Security violation'],
  conversationStarted: [0x11, 'Conversation started'],
  conversationEnded: [0x12, 'Conversation ended'],
  conversationState: [0x13, 'Conversation state'],
  sign: [0x16, 'Sign-on or sign-off'],
  programCheckpointData: [0x18, 'Symbolic checkpoint'],
  databaseLoaded: [0x20, 'Database loaded'],
  messageRead: [0x31, 'Message read'],
  messageFreed: [0x33, 'Message freed'],
  messageCancelled: [0x34, 'Message cancelled'],
  messageEnqueued: [0x35, 'Message enqueued'],
  messageDequeued: [0x36, 'Message dequeued'],
  syncPoint: [0x37, 'Sync point'],
  messageRequeued: [0x38, 'Message put back'],
  checkpoint: [0x40, 'System checkpoint'],
  programCheckpoint: [0x41, 'Program checkpoint'],
  databaseStatus: [0x4c, 'Status'],
  backout: [0x4c01, 'Batch backout'],
  databaseChange: [0x50, 'Database change'],
  unitPrepared: [0x5611, 'Unit prepared'],
  unitResolved: [0x5612, 'Unit resolved'],
  trace: [0x67, 'Trace'],
  onlineChange: [0x70, 'Online change'],
} as const;

type RecordType = keyof typeof RECORD_TYPES;

export const LOG_CODE = Object.fromEntries(Object.entries(RECORD_TYPES).map(([type, [code]]) => [type, code])) as {
  readonly [Type in RecordType]: (typeof RECORD_TYPES)[Type][0];
};

/** The LOG call may use the codes from here to X'FF'. */
const FIRST_USER_CODE = 0xa0;
const NAMES = new Map<number, string>(Object.values(RECORD_TYPES));

/** Each record says who wrote it, so that callers are free to use any code. */
const BY_STORE = 0;
const BY_CALLER = 1;
export const POSITION_SIZE = 6;
const UNIT_ID_SIZE = 6;

/** A record that the store keeps for its caller and never looks into. The code may have one byte or two. */
export interface LogRecord {
  readonly code: number;
  readonly body: Buffer;
}

/** One entry's before and after images. An insert has no `before`, and a delete no `after`. */
export interface Change {
  readonly database: string;
  readonly key: Buffer;
  readonly before: Buffer | undefined;
  readonly after: Buffer | undefined;
}

/** Who does a unit of work. */
export interface UnitIdentity {
  readonly program: string;
  readonly transaction?: string | undefined;
  /** From 1. */
  readonly region?: number | undefined;
  readonly batch: boolean;
}

export interface SyncRecord extends UnitIdentity {
  readonly unit: number;
}

/** What the log knows of a database. Its file carries the same, and the two must agree. */
export interface DatabaseVersion {
  readonly name: string;
  /** A random id that each load gives the file. */
  readonly loadId: string;
  readonly description: string;
  /** The log position after the database's last change, or that of its load. */
  readonly position: number;
}

interface CheckpointRecord {
  /** A word of the caller's, such as `simple` or `freeze`. */
  readonly kind: string;
  readonly isShutdown: boolean;
  readonly nextUnit: number;
  readonly databases: readonly DatabaseVersion[];
}

/** Records that reach the log together or not at all. */
export interface FrameContent {
  /** The kind of start: `cold`, `warm` or `emergency`. */
  start?: string;
  checkpoint?: CheckpointRecord;
  readonly loads?: readonly DatabaseVersion[];
  readonly changes?: readonly Change[];
  /** In a checkpoint's frame, the snapshot. */
  readonly records?: readonly LogRecord[];
  sync?: SyncRecord;
}

export interface DecodedContent extends FrameContent {
  readonly loads: DatabaseVersion[];
  readonly changes: Change[];
  readonly records: LogRecord[];
}

/** What a code records. A two-byte code such as X'4001' is a subtype of its first byte. */
export function logCodeName(code: number): string {
  const type = code > 0xff ? code >> 8 : code;
  return NAMES.get(code) ?? NAMES.get(type) ?? (type >= FIRST_USER_CODE ? 'User record' : 'Unknown record');
}

export function writeContent(out: ByteWriter, content: FrameContent): void {
  const { start, checkpoint, loads = [], changes = [], records = [], sync } = content;
  if (start) writeOwn(out, LOG_CODE.systemEvent, start, (to, kind) => to.text(kind));
  if (checkpoint) writeOwn(out, LOG_CODE.checkpoint, checkpoint, writeCheckpoint);
  for (const load of loads) writeOwn(out, LOG_CODE.databaseLoaded, load, writeDatabaseVersion);
  for (const change of changes) writeOwn(out, LOG_CODE.databaseChange, change, writeChange);
  for (const { code, body } of records) out.unsigned(BY_CALLER, 1).unsigned(code, 2).bytes(body);
  if (sync) writeOwn(out, LOG_CODE.syncPoint, sync, writeSync);
}

function writeOwn<T>(out: ByteWriter, code: number, value: T, writeBody: (out: ByteWriter, value: T) => void): void {
  const bodyStart = out.unsigned(BY_STORE, 1).unsigned(code, 2).unsigned(0, 4).length;
  writeBody(out, value);
  out.patch(bodyStart - 4, out.length - bodyStart);
}

/** Throws a RangeError if the bytes are not records of this format. */
export function readContent(bytes: Buffer): DecodedContent {
  const content: DecodedContent = { loads: [], changes: [], records: [] };
  const input = new ByteReader(bytes);
  while (!input.isAtEnd) {
    const writer = input.unsigned(1);
    const code = input.unsigned(2);
    const body = input.bytes();
    // A caller may keep its records for long, and a view would keep the whole file's bytes with them.
    if (writer === BY_CALLER) content.records.push({ code, body: Buffer.from(body) });
    else readOwn(content, code, new ByteReader(body));
  }
  return content;
}

function readOwn(content: DecodedContent, code: number, body: ByteReader): void {
  if (code === LOG_CODE.databaseChange) content.changes.push(readChange(body));
  else if (code === LOG_CODE.syncPoint) content.sync = readSync(body);
  else if (code === LOG_CODE.databaseLoaded) content.loads.push(readDatabaseVersion(body));
  else if (code === LOG_CODE.checkpoint) content.checkpoint = readCheckpoint(body);
  else if (code === LOG_CODE.systemEvent) content.start = body.text();
  else throw new RangeError(`Record code ${code} is unknown.`);
}

function writeChange(out: ByteWriter, { database, key, before, after }: Change): void {
  out.text(database).bytes(key).bytes(before).bytes(after);
}

function readChange(body: ByteReader): Change {
  return { database: body.text(), key: body.bytes(), before: body.optionalBytes(), after: body.optionalBytes() };
}

function writeSync(out: ByteWriter, { unit, batch, region = 0, program, transaction = '' }: SyncRecord): void {
  out.unsigned(unit, UNIT_ID_SIZE).unsigned(Number(batch), 1).unsigned(region, 4).text(program).text(transaction);
}

function readSync(body: ByteReader): SyncRecord {
  return {
    unit: body.unsigned(UNIT_ID_SIZE),
    batch: body.unsigned(1) !== 0,
    region: body.unsigned(4) || undefined,
    program: body.text(),
    transaction: body.text() || undefined,
  };
}

export function writeDatabaseVersion(out: ByteWriter, { name, loadId, description, position }: DatabaseVersion): void {
  out.text(name).text(loadId).text(description).unsigned(position, POSITION_SIZE);
}

export function readDatabaseVersion(body: ByteReader): DatabaseVersion {
  return { name: body.text(), loadId: body.text(), description: body.text(), position: body.unsigned(POSITION_SIZE) };
}

function writeCheckpoint(out: ByteWriter, { kind, isShutdown, nextUnit, databases }: CheckpointRecord): void {
  out.text(kind).unsigned(Number(isShutdown), 1).unsigned(nextUnit, UNIT_ID_SIZE).unsigned(databases.length, 4);
  for (const database of databases) writeDatabaseVersion(out, database);
}

function readCheckpoint(body: ByteReader): CheckpointRecord {
  const kind = body.text();
  const isShutdown = body.unsigned(1) !== 0;
  const nextUnit = body.unsigned(UNIT_ID_SIZE);
  const databases: DatabaseVersion[] = [];
  for (let left = body.unsigned(4); left > 0; left--) databases.push(readDatabaseVersion(body));
  return { kind, isShutdown, nextUnit, databases };
}
