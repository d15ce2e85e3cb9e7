// The inbound records that a terminal sends: the replies to the read commands and to Query.

import {
  ATTRIBUTE_TYPE,
  COLOUR_BYTES,
  decodeAttribute,
  encodeAttribute,
  GRAPHIC_SET,
  HIGHLIGHT_BYTES,
  PLAIN,
  RENDITION_NAMES,
  type Rendition,
} from './attributes.ts';
import { ALTERNATE_SIZES, cellCount, DEFAULT_SIZE, type Device, type ScreenSize } from './connection.ts';
import { AID_BYTES, type Aid, CHARACTER, encodeAddress, isShortRead, ORDER } from './data-stream.ts';
import { cellsOfField, fieldIs, type ScreenBuffer } from './screen-buffer.ts';

type ReadCommand = 'readBuffer' | 'readModified' | 'readModifiedAll';

/** Which extended attributes the host has asked for with Set Reply Mode. */
interface ReplyMode {
  readonly extendedFields: boolean;
  /** The attribute types to report for each character. */
  readonly characterTypes: readonly number[];
}

export const FIELD_MODE: ReplyMode = { extendedFields: false, characterTypes: [] };

const QUERY_REPLY = 0x81;

const QUERY_CODE = {
  summary: 0x80,
  usableArea: 0x81,
  characterSets: 0x85,
  colour: 0x86,
  highlighting: 0x87,
  replyModes: 0x88,
  implicitPartition: 0xa6,
  none: 0xff,
} as const;

/** Character sets, as IBM registers them. Code page 1140 has the one with the euro sign. */
const CHARACTER_SET = { latin: 697, withEuro: 695 } as const;
/** The character set and the code page of Graphic Escape. */
const GRAPHIC_SET_ID = [963, 310];

/** The inbound record for a read command. An AID key sends that of `readModified`. */
export function readReply(command: ReadCommand, buffer: ScreenBuffer, aid: Aid, mode: ReplyMode): Buffer {
  if (command === 'readModified' && isShortRead(aid)) return Buffer.of(AID_BYTES[aid]);
  const reply = new Reply(buffer, mode, [AID_BYTES[aid], ...encodeAddress(buffer.cursor)]);
  if (command === 'readBuffer') reply.addEveryCell();
  else reply.addModifiedFields(command === 'readModifiedAll' || aid !== 'select');
  return Buffer.from(reply.bytes);
}

class Reply {
  #reported = PLAIN;

  constructor(
    private readonly buffer: ScreenBuffer,
    private readonly mode: ReplyMode,
    readonly bytes: number[],
  ) {}

  addEveryCell(): void {
    for (const cell of this.buffer.range(0, 0)) {
      if (this.buffer.isAttribute(cell)) this.bytes.push(...this.#attributeOrder(cell));
      else this.#addCharacter(cell);
    }
  }

  addModifiedFields(withData: boolean): void {
    const { buffer } = this;
    const attributes = buffer.attributes();
    if (attributes.length === 0 && withData) this.#addText(buffer.range(0, 0));
    for (const attribute of attributes.filter((address) => fieldIs(buffer, address, 'modified'))) {
      this.bytes.push(ORDER.setBufferAddress, ...encodeAddress(buffer.step(attribute)));
      if (withData) this.#addText(cellsOfField(buffer, attribute));
    }
  }

  #addText(cells: readonly number[]): void {
    for (const cell of cells) if (this.buffer.byteAt(cell) !== CHARACTER.null) this.#addCharacter(cell);
  }

  #attributeOrder(cell: number): number[] {
    const attribute = encodeAttribute(decodeAttribute(this.buffer.byteAt(cell)));
    if (!this.mode.extendedFields) return [ORDER.startField, attribute];
    const pairs = changedPairs(PLAIN, this.buffer.renditionAt(cell));
    return [ORDER.startFieldExtended, pairs.length + 1, ATTRIBUTE_TYPE.field, attribute, ...pairs.flat()];
  }

  #addCharacter(cell: number): void {
    const rendition = this.buffer.renditionAt(cell);
    if (rendition !== this.#reported) this.#report(rendition);
    if (rendition.characterSet === GRAPHIC_SET) this.bytes.push(ORDER.graphicEscape);
    this.bytes.push(this.buffer.byteAt(cell));
  }

  #report(rendition: Rendition): void {
    for (const [type, value] of changedPairs(this.#reported, rendition)) {
      if (this.mode.characterTypes.includes(type)) this.bytes.push(ORDER.setAttribute, type, value);
    }
    this.#reported = rendition;
  }
}

function changedPairs(from: Rendition, to: Rendition): [number, number][] {
  return RENDITION_NAMES.filter((name) => from[name] !== to[name]).map((name) => [ATTRIBUTE_TYPE[name], to[name]]);
}

const halfword = (value: number): number[] => [value >> 8, value & 0xff];
const dimensions = ({ columns, rows }: ScreenSize): number[] => [columns, rows].flatMap(halfword);
const hex = (digits: string): number[] => [...Buffer.from(digits.replaceAll(' ', ''), 'hex')];

/** The answer to Query, or to a Query List that asks for the `wanted` codes. */
export function queryReply(device: Device, wanted?: Uint8Array): Buffer {
  const replies = [...repliesOf(device)].filter(([code]) => wanted?.includes(code) ?? true);
  if (replies.length === 0) replies.push([QUERY_CODE.none, []]);
  const fields = replies.flatMap(([code, body]) => [...halfword(body.length + 4), QUERY_REPLY, code, ...body]);
  return Buffer.from([AID_BYTES.structuredField, ...fields]);
}

function repliesOf(device: Device): Map<number, number[]> {
  const size = ALTERNATE_SIZES[device.model];
  const replies = new Map([
    [QUERY_CODE.usableArea as number, usableArea(size)],
    [QUERY_CODE.characterSets, characterSets(device)],
    [QUERY_CODE.colour, [0x00, ...choices(COLOUR_BYTES.green, COLOUR_BYTES)]],
    [QUERY_CODE.highlighting, choices(0xf0, HIGHLIGHT_BYTES)],
    [QUERY_CODE.replyModes, hex('00 01 02')],
    [QUERY_CODE.implicitPartition, [...hex('0000 0b 01 00'), ...dimensions(DEFAULT_SIZE), ...dimensions(size)]],
  ]);
  return new Map([[QUERY_CODE.summary, [QUERY_CODE.summary, ...replies.keys()]], ...replies]);
}

function usableArea(size: ScreenSize): number[] {
  const addressModes = hex('01 00'); // 12 and 14 bits
  const scale = hex('00 00010064 00010064 09 0c'); // A point is 1/100 inch, and a cell 9 by 12 points
  return [...addressModes, ...dimensions(size), ...scale, ...halfword(cellCount(size))];
}

function characterSets({ codePage: { name } }: Device): number[] {
  const header = hex('82 00 09 0c 00000000 07'); // Graphic Escape, and descriptors of 7 bytes
  const baseId = [name === '1140' ? CHARACTER_SET.withEuro : CHARACTER_SET.latin, Number(name)];
  const base = [...hex('00 10 00'), ...baseId.flatMap(halfword)];
  return [...header, ...base, ...hex('01 00 f1'), ...GRAPHIC_SET_ID.flatMap(halfword)];
}

/** A count, then pairs of what the host may ask for and what it gets, starting with the default. */
function choices(byDefault: number, bytes: Readonly<Record<string, number>>): number[] {
  const values = Object.values(bytes);
  return [values.length + 1, 0x00, byDefault, ...values.flatMap((value) => [value, value])];
}
