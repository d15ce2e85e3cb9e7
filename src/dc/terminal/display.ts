import { hexLiteral } from '../../base/text/index.ts';
import { ALTERNATE_SIZES, DEFAULT_SIZE, type Device } from './connection.ts';
import { type Aid, COMMAND, DataStreamError, namesByByte, RecordReader, WCC } from './data-stream.ts';
import { FIELD_MODE, queryReply, readReply } from './read-replies.ts';
import { eraseInput, ScreenBuffer, setModified } from './screen-buffer.ts';
import { writeOrders } from './write-orders.ts';

/** A command's effects outside the screen. A display that only keeps a screen needs none. */
interface DisplayEffects {
  send(record: Buffer): void;
  unlock(): void;
  alarm(): void;
}

/** Some hosts send the codes of a channel-attached controller in place of SNA's. */
const CHANNEL_COMMAND: Readonly<Record<keyof typeof COMMAND, number>> = {
  write: 0x01,
  eraseWrite: 0x05,
  eraseWriteAlternate: 0x0d,
  eraseAllUnprotected: 0x0f,
  readBuffer: 0x02,
  readModified: 0x06,
  readModifiedAll: 0x0e,
  writeStructuredField: 0x11,
};
const CHANNEL_NO_OPERATION = 0x03;
const COMMANDS = new Map([...namesByByte(COMMAND), ...namesByByte(CHANNEL_COMMAND)]);

const STRUCTURED_FIELD = { readPartition: 0x01, eraseReset: 0x03, setReplyMode: 0x09, outbound3270: 0x40 } as const;
const READ_PARTITION = { query: 0x02, queryList: 0x03 } as const;
/** The other kinds of Query List, equivalent and all, get every reply. */
const ONLY_THOSE_LISTED = 0x00;
const ALTERNATE_SIZE_FLAG = 0x80;
const REPLY_MODE = { field: 0x00, character: 0x02 } as const;
const LENGTH_SIZE = 2;

/** The host-facing part of a terminal: it holds the screen and carries out the host's commands. */
export class Display {
  buffer = new ScreenBuffer(DEFAULT_SIZE);
  /** The last AID sent, which answers a read until the host unlocks the keyboard. */
  #aid: Aid = 'none';
  #replyMode = FIELD_MODE;

  constructor(
    private readonly device: Device,
    private readonly effects?: DisplayEffects,
  ) {}

  /** Throws a `DataStreamError` at the first fault. */
  execute(record: Buffer): void {
    const reader = new RecordReader(record);
    const code = reader.byte('a command');
    if (code === CHANNEL_NO_OPERATION) return;
    if (COMMANDS.get(code) !== 'writeStructuredField') this.#command(code, reader);
    else for (const { id, body } of structuredFields(reader.rest())) this.#structuredField(id, new RecordReader(body));
  }

  sendAid(aid: Aid): void {
    if (aid === 'clear') this.buffer = new ScreenBuffer(this.buffer.size);
    this.#aid = aid;
    this.effects?.send(readReply('readModified', this.buffer, aid, this.#replyMode));
  }

  #command(code: number, reader: RecordReader): void {
    const command = COMMANDS.get(code);
    switch (command) {
      case 'write':
      case 'eraseWrite':
      case 'eraseWriteAlternate':
        if (command !== 'write') this.#erase(command === 'eraseWriteAlternate');
        if (!reader.atEnd) this.#write(reader, command !== 'write');
        break;
      case 'eraseAllUnprotected':
        eraseInput(this.buffer);
        this.#unlock();
        break;
      case 'readBuffer':
      case 'readModified':
      case 'readModifiedAll':
        this.effects?.send(readReply(command, this.buffer, this.#aid, this.#replyMode));
        break;
      default:
        throw new DataStreamError(`${hexLiteral(code)} is not a command`);
    }
  }

  #erase(alternate: boolean): void {
    this.buffer = new ScreenBuffer(alternate ? ALTERNATE_SIZES[this.device.model] : DEFAULT_SIZE);
  }

  #write(reader: RecordReader, erased: boolean): void {
    const { buffer } = this;
    const control = reader.byte('the WCC');
    if (erased && control & WCC.reset) this.#replyMode = FIELD_MODE;
    if (control & WCC.resetModified) for (const field of buffer.attributes()) setModified(buffer, field, false);
    writeOrders(buffer, reader);
    if (control & WCC.alarm) this.effects?.alarm();
    if (control & WCC.unlock) this.#unlock();
  }

  #unlock(): void {
    this.#aid = 'none';
    this.effects?.unlock();
  }

  #structuredField(id: number, reader: RecordReader): void {
    const first = reader.byte('the partition or flags of a structured field');
    if (id === STRUCTURED_FIELD.eraseReset) this.#erase((first & ALTERNATE_SIZE_FLAG) !== 0);
    else if (id === STRUCTURED_FIELD.readPartition) this.#readPartition(reader);
    else if (id === STRUCTURED_FIELD.setReplyMode) this.#setReplyMode(reader);
    else if (id === STRUCTURED_FIELD.outbound3270) this.#command(reader.byte('a command'), reader);
    else throw new DataStreamError(`structured field ${hexLiteral(id)} is not supported`);
  }

  #readPartition(reader: RecordReader): void {
    const type = reader.byte('the type of a Read Partition');
    if (type !== READ_PARTITION.query && type !== READ_PARTITION.queryList) {
      throw new DataStreamError(`Read Partition of type ${hexLiteral(type)} is not supported`);
    }
    const wantsAll = type === READ_PARTITION.query || reader.byte('the kind of a Query List') !== ONLY_THOSE_LISTED;
    this.effects?.send(queryReply(this.device, wantsAll ? undefined : reader.rest()));
  }

  #setReplyMode(reader: RecordReader): void {
    const mode = reader.byte('a reply mode');
    const characterTypes = mode === REPLY_MODE.character ? [...reader.rest()] : [];
    this.#replyMode = { extendedFields: mode !== REPLY_MODE.field, characterTypes };
  }
}

/** Splits a run of structured fields. A length counts itself, and a length of 0 means all that is left. */
export function* structuredFields(bytes: Buffer): Generator<{ id: number; body: Buffer }> {
  const reader = new RecordReader(bytes);
  while (!reader.atEnd) {
    const length = reader.bytes(LENGTH_SIZE, 'the length of a structured field').readUInt16BE();
    if (length > 0 && length <= LENGTH_SIZE) throw new DataStreamError(`a structured field has length ${length}`);
    const id = reader.byte('the ID of a structured field');
    yield { id, body: length === 0 ? reader.rest() : reader.bytes(length - LENGTH_SIZE - 1, 'a structured field') };
  }
}
