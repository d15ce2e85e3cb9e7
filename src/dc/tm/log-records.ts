// The transaction manager's log records. Each body is a JSON header and a list of byte strings: see docs/storage.md.
import { type CodePageName, codePageNamed } from '../../base/codec/index.ts';
import { LOG_CODE, type LogRecord } from '../../db/store/index.ts';
import type { Conversation } from './conversations.ts';
import type { Message } from './message.ts';
import type { Resource, ResourceKind, ResourceStatus } from './resource.ts';

const LENGTH_BYTES = 4;

export interface ResourceState {
  readonly kind: ResourceKind;
  readonly name: string;
  readonly statuses: readonly ResourceStatus[];
  readonly changes: object;
}

/** What a symbolic checkpoint saves, so that XRST can restart a batch program from it. */
export interface RestartPoint {
  readonly program: string;
  readonly id: string;
  /** The log position of the commit that left the databases as the checkpoint has them. */
  readonly logPosition?: number | undefined;
  readonly areas: readonly Buffer[];
  /** For each database PCB that had a position: its index in the PCB list, and the segment's name. */
  readonly positions: readonly { readonly pcb: number; readonly segment: string; readonly key: Buffer }[];
}

/** A region has taken a message. `crashes` counts those at which it was in process before. */
export type MessageRead = { readonly id: number; readonly region: number; readonly crashes: number };

/** A record, read back. */
export type LoggedChange =
  | { readonly type: 'message'; readonly message: Message }
  | { readonly type: 'message-read'; readonly read: MessageRead }
  | { readonly type: 'dequeue' | 'put-back' | 'conversation-end'; readonly id: number }
  | { readonly type: 'conversation'; readonly conversation: Conversation }
  | { readonly type: 'status'; readonly state: ResourceState }
  | { readonly type: 'restart-point'; readonly point: RestartPoint }
  | { readonly type: 'program-end'; readonly program: string };

function pack(code: number, header: object, parts: readonly Buffer[] = []): LogRecord {
  const all = [Buffer.from(JSON.stringify(header)), ...parts];
  const body = Buffer.allocUnsafe(all.reduce((size, part) => size + LENGTH_BYTES + part.length, 0));
  let offset = 0;
  for (const part of all) {
    offset = body.writeUInt32BE(part.length, offset);
    offset += part.copy(body, offset);
  }
  return { code, body };
}

/** The log's checksums and format version vouch for the header's type. */
function unpack<Header>(body: Buffer): [Header, Buffer[]] {
  const parts: Buffer[] = [];
  for (let offset = 0; offset < body.length; ) {
    const start = offset + LENGTH_BYTES;
    offset = start + body.readUInt32BE(offset);
    parts.push(Buffer.from(body.subarray(start, offset)));
  }
  return [JSON.parse(String(parts.shift())) as Header, parts];
}

type Stored<T, Omitted extends keyof T> = Omit<T, Omitted | 'codePage'> & { readonly codePage: CodePageName };
type StoredReply = { readonly mod: string | undefined; readonly codePage: CodePageName };

/** A second record for the same id replaces the first, as when the message is suspended. */
export function messageRecord(message: Message): LogRecord {
  const code = message.id === message.origin.inputId ? LOG_CODE.inputMessage : LOG_CODE.outputMessage;
  return pack(code, { ...message, segments: undefined, codePage: message.codePage.name }, message.segments);
}

function readMessage(body: Buffer): Message {
  const [header, segments] = unpack<Stored<Message, 'segments'>>(body);
  return { ...header, segments, codePage: codePageNamed(header.codePage) };
}

export function conversationRecord({ workArea, codePage, lastReply, ...rest }: Conversation): LogRecord {
  const reply = lastReply && { mod: lastReply.mod, codePage: lastReply.codePage.name };
  const parts = [workArea, ...(lastReply?.segments ?? [])];
  return pack(LOG_CODE.conversationState, { ...rest, codePage: codePage.name, reply }, parts);
}

function readConversation(body: Buffer): Conversation {
  type Header = Stored<Conversation, 'workArea' | 'lastReply'> & { readonly reply?: StoredReply };
  const [{ reply, codePage, ...rest }, [workArea = Buffer.alloc(0), ...segments]] = unpack<Header>(body);
  const lastReply = reply && { mod: reply.mod, segments, codePage: codePageNamed(reply.codePage) };
  return { ...rest, workArea, codePage: codePageNamed(codePage), lastReply };
}

export function restartPointRecord({ areas, positions, ...header }: RestartPoint): LogRecord {
  const places = positions.map(({ key, ...rest }) => ({ ...rest, key: key.toString('hex') }));
  return pack(LOG_CODE.programCheckpointData, { ...header, positions: places }, areas);
}

function readRestartPoint(body: Buffer): RestartPoint {
  type Place = { pcb: number; segment: string; key: string };
  type Header = Omit<RestartPoint, 'areas' | 'positions'> & { positions: Place[] };
  const [{ positions, ...rest }, areas] = unpack<Header>(body);
  return { ...rest, areas, positions: positions.map((place) => ({ ...place, key: Buffer.from(place.key, 'hex') })) };
}

export function messageReadRecord({ id, crashes = 0 }: Message, region: number): LogRecord {
  return pack(LOG_CODE.messageRead, { id, region, crashes } satisfies MessageRead);
}

export const putBackRecord = ({ id }: Message): LogRecord => pack(LOG_CODE.messageRequeued, { id });
export const dequeueRecord = ({ id }: Message): LogRecord => pack(LOG_CODE.messageDequeued, { id });
export const conversationEndRecord = ({ id }: Conversation): LogRecord => pack(LOG_CODE.conversationEnded, { id });
/** The program ended normally, so it has no checkpoint to restart from. */
export const programEndRecord = (program: string): LogRecord => pack(LOG_CODE.programEnded, { program });

type NoteType = 'command' | 'sign' | 'securityViolation' | 'onlineChange';
type Note = { readonly by: string; readonly text: string };

/** For people who read the log. Restart has no use for it. `by` is a user or an LTERM. */
export const noteRecord = (type: NoteType, by: string, text: string): LogRecord => pack(LOG_CODE[type], { by, text });
export const readNote = ({ body }: LogRecord): Note => unpack<Note>(body)[0];

/** `continues`: it restarts or overlaps an earlier run, so that a batch backout treats the two as one. */
export type BatchStart = { readonly program: string; readonly continues: boolean };
/** Without a checkpoint, the run was backed out to its start. */
export type Backout = { readonly program: string; readonly checkpoint: string | undefined };

export const batchStartRecord = (start: BatchStart): LogRecord => pack(LOG_CODE.programScheduled, start);
export const readBatchStart = ({ body }: LogRecord): BatchStart => unpack<BatchStart>(body)[0];
export const backoutRecord = (backout: Backout): LogRecord => pack(LOG_CODE.backout, backout);
export const readBackout = ({ body }: LogRecord): Backout => unpack<Backout>(body)[0];

export function statusRecord({ kind, name, statuses, changes }: Resource): LogRecord {
  return pack(LOG_CODE.databaseStatus, { kind, name, statuses: [...statuses], changes } satisfies ResourceState);
}

const idIn = (body: Buffer): number => unpack<{ id: number }>(body)[0].id;

const CHANGE_READERS: Readonly<Record<number, (body: Buffer) => LoggedChange>> = {
  [LOG_CODE.inputMessage]: (body) => ({ type: 'message', message: readMessage(body) }),
  [LOG_CODE.outputMessage]: (body) => ({ type: 'message', message: readMessage(body) }),
  [LOG_CODE.messageRead]: (body) => ({ type: 'message-read', read: unpack<MessageRead>(body)[0] }),
  [LOG_CODE.messageRequeued]: (body) => ({ type: 'put-back', id: idIn(body) }),
  [LOG_CODE.messageDequeued]: (body) => ({ type: 'dequeue', id: idIn(body) }),
  [LOG_CODE.conversationState]: (body) => ({ type: 'conversation', conversation: readConversation(body) }),
  [LOG_CODE.conversationEnded]: (body) => ({ type: 'conversation-end', id: idIn(body) }),
  [LOG_CODE.databaseStatus]: (body) => ({ type: 'status', state: unpack<ResourceState>(body)[0] }),
  [LOG_CODE.programCheckpointData]: (body) => ({ type: 'restart-point', point: readRestartPoint(body) }),
  [LOG_CODE.programEnded]: (body) => ({ type: 'program-end', program: unpack<{ program: string }>(body)[0].program }),
};

/** Undefined for a record that restart does not need, such as one from a program's LOG call. */
export const readChange = ({ code, body }: LogRecord): LoggedChange | undefined => CHANGE_READERS[code]?.(body);
