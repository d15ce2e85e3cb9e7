import { encodeAddress } from './address.ts';
import { AID_BYTES, type Aid, isShortRead } from './aid.ts';
import { ATTRIBUTE_TYPE, decodeAttribute, encodeAttribute } from './attributes.ts';
import { CHARACTER, ORDER } from './data-stream.ts';
import { cellsOfField, fieldIs } from './fields.ts';
import { GRAPHIC_SET, PLAIN, RENDITION_NAMES, type Rendition } from './rendition.ts';
import type { ScreenBuffer } from './screen-buffer.ts';

export type ReadCommand = 'readBuffer' | 'readModified' | 'readModifiedAll';

/** How much a host has asked to hear of extended attributes, by Set Reply Mode. */
export interface ReplyMode {
  readonly extendedFields: boolean;
  /** The attribute types to report for each character. */
  readonly characterTypes: readonly number[];
}

export const FIELD_MODE: ReplyMode = { extendedFields: false, characterTypes: [] };

/** The inbound record for a read command. An AID key sends that of `readModified`. */
export function readReply(command: ReadCommand, buffer: ScreenBuffer, aid: Aid, mode: ReplyMode): Buffer {
  if (command === 'readModified' && isShortRead(aid)) return Buffer.of(AID_BYTES[aid]);
  const reply = new Reply(buffer, aid, mode);
  if (command === 'readBuffer') reply.addEveryCell();
  else reply.addModifiedFields(command === 'readModifiedAll' || aid !== 'select');
  return Buffer.from(reply.bytes);
}

class Reply {
  readonly bytes: number[];
  readonly #buffer: ScreenBuffer;
  readonly #mode: ReplyMode;
  #reported = PLAIN;

  constructor(buffer: ScreenBuffer, aid: Aid, mode: ReplyMode) {
    this.bytes = [AID_BYTES[aid], ...encodeAddress(buffer.cursor)];
    this.#buffer = buffer;
    this.#mode = mode;
  }

  addEveryCell(): void {
    for (const cell of this.#buffer.range(0, 0)) {
      if (this.#buffer.isAttribute(cell)) this.#addAttribute(cell);
      else this.#addCharacter(cell);
    }
  }

  addModifiedFields(withData: boolean): void {
    const buffer = this.#buffer;
    const attributes = buffer.attributes();
    if (attributes.length === 0 && withData) this.#addText(buffer.range(0, 0));
    for (const attribute of attributes.filter((address) => fieldIs(buffer, address, 'modified'))) {
      this.bytes.push(ORDER.setBufferAddress, ...encodeAddress(buffer.step(attribute)));
      if (withData) this.#addText(cellsOfField(buffer, attribute));
    }
  }

  #addText(cells: readonly number[]): void {
    for (const cell of cells) if (this.#buffer.byteAt(cell) !== CHARACTER.null) this.#addCharacter(cell);
  }

  #addAttribute(cell: number): void {
    const attribute = encodeAttribute(decodeAttribute(this.#buffer.byteAt(cell)));
    if (!this.#mode.extendedFields) {
      this.bytes.push(ORDER.startField, attribute);
      return;
    }
    const pairs = changedPairs(PLAIN, this.#buffer.renditionAt(cell));
    this.bytes.push(ORDER.startFieldExtended, pairs.length + 1, ATTRIBUTE_TYPE.field, attribute, ...pairs.flat());
  }

  #addCharacter(cell: number): void {
    const rendition = this.#buffer.renditionAt(cell);
    if (rendition !== this.#reported) this.#report(rendition);
    if (rendition.characterSet === GRAPHIC_SET) this.bytes.push(ORDER.graphicEscape);
    this.bytes.push(this.#buffer.byteAt(cell));
  }

  #report(rendition: Rendition): void {
    for (const [type, value] of changedPairs(this.#reported, rendition)) {
      if (this.#mode.characterTypes.includes(type)) this.bytes.push(ORDER.setAttribute, type, value);
    }
    this.#reported = rendition;
  }
}

function changedPairs(from: Rendition, to: Rendition): [number, number][] {
  return RENDITION_NAMES.filter((name) => from[name] !== to[name]).map((name) => [ATTRIBUTE_TYPE[name], to[name]]);
}
