// Maps an output message to the fields of one physical page: its data, system literals and attribute bytes.

import { type CodePage, DEFAULT_CODE_PAGE } from '../../base/codec/index.ts';
import { timeDigits, timeOfDay } from '../../base/events/index.ts';
import type { DeviceAttributes, MessageField, SystemLiteral } from '../../base/gen/index.ts';
import { zeroPadded } from '../../base/text/index.ts';
import { colourOfByte, highlightOfByte, OUTLINE } from '../terminal/index.ts';
import type { BoundMod, BoundPage } from './format-library.ts';
import { NO_BYTES, type OutputSegment, type PagedMessage } from './paged-message.ts';
import { addressAt, type PlacedField, type ScreenPlan } from './screen-plan.ts';

/** The second byte of the system control area. */
export const CONTROL = { valid: 0x80, forceFormat: 0x40, eraseUnprotected: 0x20, alarm: 0x10 } as const;
/** A cursor field is a line and a column, each a binary halfword. */
export const CURSOR_FIELD_LENGTH = 4;

/** The bottom line of the default formats, which names the keys. */
export const STATUS_FIELD = 'DFSSTAT';

export interface FieldContent {
  /** In the message's code page. Empty if the program sent none. */
  readonly data: Buffer;
  readonly justify: 'L' | 'R';
  readonly attributes: DeviceAttributes;
}

/** The values behind the system literals. */
interface OutputContext {
  readonly time: Date;
  readonly lterm: string;
  /** Of this message among those sent to the terminal, from 1. */
  readonly sequence: number;
  readonly isMessageWaiting: (() => boolean) | undefined;
}

/** The second byte of ATTR=YES. This is not the attribute byte of the 3270. */
const ATTR_FLAG = {
  valid: 0x80,
  replace: 0x40,
  protected: 0x20,
  numeric: 0x10,
  bright: 0x08,
  dark: 0x04,
  detectable: 0x02,
  modified: 0x01,
} as const;

/** The first byte of a pair. ATTR=YES and ATTR=nn share none, so their pairs may come in either order. */
const ATTR_PAIR = {
  plain: 0x00,
  cursor: 0xc0,
  highlight: 0xc1,
  colour: 0xc2,
  outline: 0x03,
  addOutline: 0x04,
} as const;

const FIRST_PRINTABLE_ASCII = 0x20;
const LAST_ASCII = 0x7f;

interface DynamicAttributes {
  readonly attributes: DeviceAttributes;
  readonly wantsCursor: boolean;
}

/** What one message puts on one physical page, with the exact definitions that it was mapped by. */
export class PageContent {
  readonly mod: BoundMod;
  readonly bound: BoundPage;
  readonly plan: ScreenPlan;
  readonly codePage: CodePage;
  readonly logicalPage: number;
  readonly physicalPage: number;
  readonly fields = new Map<PlacedField, FieldContent>();
  /** Of several requests for the cursor, the first wins. */
  cursor: number | undefined;
  /** Bits of `CONTROL`, from the DSCA and the SCA. */
  control: number;

  /** Carries each MFLD of the page that `message` has reached to its DFLD. */
  constructor(message: PagedMessage, context: OutputContext) {
    const { page, plan, logicalPage, logicalPageCount } = message;
    this.mod = message.mod;
    this.bound = page.bound;
    this.plan = plan;
    this.codePage = message.codePage;
    this.logicalPage = logicalPage;
    this.physicalPage = message.physicalPage;
    this.control = plan.device.controlArea;

    const { segments, prompt } = page.bound.definition;
    for (const [index, { fields }] of segments.entries()) {
      for (const field of fields) this.#mapField(field, page.segments[index], context);
    }
    const promptField = plan.byName.get(prompt?.field);
    if (prompt && promptField && logicalPage === logicalPageCount) this.#setText(promptField, prompt.text);
    const status = plan.byName.get(STATUS_FIELD);
    if (status && this.fields.has(status)) {
      this.#setText(status, statusCaption(logicalPage, logicalPageCount, context) + this.textOf(status));
    }
  }

  /** With the program's changes. */
  attributesOf(field: PlacedField): DeviceAttributes {
    return (this.fields.get(field) ?? field).attributes;
  }

  textOf(field: PlacedField): string {
    return this.codePage.decode(this.fields.get(field)?.data ?? NO_BYTES);
  }

  #setText(field: PlacedField, text: string, justify: 'L' | 'R' = 'L'): void {
    this.fields.set(field, { data: this.codePage.encode(text), justify, attributes: field.attributes });
  }

  #mapField(field: MessageField, segment: OutputSegment | undefined, context: OutputContext): void {
    const { plan } = this;
    const bytes = segment?.bytesAt(field.offset, field.length) ?? NO_BYTES;
    const target = plan.byName.get(field.deviceField);
    const text = field.systemLiteral ? literalText(field.systemLiteral, this.logicalPage, context) : field.literal;

    if (field.isControlArea) this.control |= controlBits(bytes, this.codePage);
    else if (target && text !== undefined) this.#setText(target, text, field.justify);
    else if (target) this.#mapData(field, bytes, target);
    else if (field.deviceField !== undefined && field.deviceField === plan.cursorField) {
      this.cursor ??= requestedCursor(bytes.subarray(field.attributeBytes), plan);
    }
  }

  /** The MFS null ends a field's data, except under option 3. */
  #mapData(field: MessageField, bytes: Buffer, target: PlacedField): void {
    const { codePage } = this;
    const nullAt = this.mod.definition.option === 3 ? -1 : bytes.indexOf(codePage.substitute);
    if (bytes.length === 0 || (nullAt >= 0 && nullAt < field.attributeBytes)) return;
    const attributeBytes = field.attributeBytes > 0 ? bytes.subarray(0, field.attributeBytes) : NO_BYTES;
    const { attributes, wantsCursor } = applyAttributeBytes(target.attributes, attributeBytes, codePage);
    const isAllData = field.attributeBytes === 0 && nullAt < 0;
    const data = isAllData ? bytes : bytes.subarray(field.attributeBytes, nullAt < 0 ? undefined : nullAt);
    this.fields.set(target, { data, justify: field.justify, attributes });
    if (wantsCursor) this.cursor ??= target.address;
  }
}

/** What goes before the names of the keys in the status field. */
function statusCaption(page: number, count: number, { isMessageWaiting }: OutputContext): string {
  if (count > 1) return `Page ${page} of ${count}, ${page < count ? 'more' : 'end'}   `;
  return isMessageWaiting?.() ? 'Message waiting   ' : '';
}

function controlBits(bytes: Buffer, codePage: CodePage): number {
  const bits = controlByte(bytes[1] ?? 0, codePage);
  return bits & CONTROL.valid ? bits : 0;
}

function requestedCursor(bytes: Buffer, { device }: ScreenPlan): number | undefined {
  if (bytes.length < CURSOR_FIELD_LENGTH) return undefined;
  const line = bytes.readUInt16BE(0);
  const column = bytes.readUInt16BE(2);
  const isOnScreen = line >= 1 && line <= device.rows && column >= 1 && column <= device.columns;
  return isOnScreen ? addressAt(line, column, device) : undefined;
}

const digits = (value: number, width: number): string => zeroPadded(value, width).slice(-width);

function literalText(name: SystemLiteral, logicalPage: number, context: OutputContext): string {
  if (name === 'TIME') return timeOfDay(context.time);
  if (name === 'LTNAME') return context.lterm.padEnd(8);
  if (name === 'LTSEQ') return digits(context.sequence, 5);
  if (name === 'LPAGENO') return digits(logicalPage, 4);
  if (name === 'LTMSG') return context.isMessageWaiting?.() ? 'MSG WAITING Q1' : ' ';
  const { yyyy, yy, month, day, ddd } = timeDigits(context.time);
  const year = name.endsWith('Y4') ? yyyy : yy;
  if (name.startsWith('DATE1')) return `${year}.${ddd}`;
  if (name.startsWith('DATE2')) return `${month}/${day}/${year}`;
  if (name.startsWith('DATE3')) return `${day}/${month}/${year}`;
  return `${year}/${month}/${day}`;
}

/** A control byte as IMS would get it. An ASCII program may write the character that has that value in EBCDIC. */
function controlByte(byte: number, codePage: CodePage): number {
  if (codePage.isEbcdic || byte < FIRST_PRINTABLE_ASCII || byte > LAST_ASCII) return byte;
  return DEFAULT_CODE_PAGE.byteOf(String.fromCharCode(byte)) ?? byte;
}

/** Applies the attribute bytes that lead an output field. Invalid bytes leave the DFLD's attributes as they are. */
export function applyAttributeBytes(defined: DeviceAttributes, bytes: Buffer, codePage: CodePage): DynamicAttributes {
  let attributes = defined;
  let wantsCursor = false;
  for (let at = 0; at + 1 < bytes.length; at += 2) {
    const type = controlByte(bytes.readUInt8(at), codePage);
    const changes = changesOf(type, controlByte(bytes.readUInt8(at + 1), codePage), defined);
    if (changes) attributes = { ...attributes, ...changes };
    wantsCursor ||= type === ATTR_PAIR.cursor;
  }
  return { attributes, wantsCursor };
}

function changesOf(type: number, value: number, defined: DeviceAttributes): Partial<DeviceAttributes> | undefined {
  switch (type) {
    case ATTR_PAIR.plain:
    case ATTR_PAIR.cursor:
      return value & ATTR_FLAG.valid ? basicAttributes(value, defined) : undefined;
    case ATTR_PAIR.highlight:
      return { highlight: value === 0 ? undefined : (highlightOfByte(value) ?? defined.highlight) };
    case ATTR_PAIR.colour:
      return { colour: value === 0 ? undefined : (colourOfByte(value) ?? defined.colour) };
    case ATTR_PAIR.outline:
      return { outlining: value <= OUTLINE.box ? value : defined.outlining };
    case ATTR_PAIR.addOutline:
      return { outlining: (defined.outlining ?? 0) | (value <= OUTLINE.box ? value : 0) };
    default:
      return undefined;
  }
}

function basicAttributes(flags: number, defined: DeviceAttributes): Partial<DeviceAttributes> {
  const kept = flags & ATTR_FLAG.replace ? undefined : defined;
  return {
    protected: Boolean(flags & ATTR_FLAG.protected || kept?.protected),
    numeric: Boolean(flags & ATTR_FLAG.numeric || kept?.numeric),
    modified: Boolean(flags & ATTR_FLAG.modified || kept?.modified),
    intensity: intensityOf(flags, kept?.intensity ?? 'normal'),
  };
}

function intensityOf(flags: number, kept: DeviceAttributes['intensity']): DeviceAttributes['intensity'] {
  if (flags & ATTR_FLAG.bright) return 'bright';
  if (flags & ATTR_FLAG.dark) return 'dark';
  return flags & ATTR_FLAG.detectable && kept === 'normal' ? 'detectable' : kept;
}
