import { type CodePage, DEFAULT_CODE_PAGE } from '../../base/codec/code-page.ts';
import type { DeviceAttributes } from '../../base/gen/mfs/definition.ts';
import { colourOfByte, highlightOfByte, OUTLINE } from '../terminal/attributes.ts';

/** The second byte of ATTR=YES. This is not the attribute byte of the 3270. */
const FLAG = {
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
const PAIR = { plain: 0x00, cursor: 0xc0, highlight: 0xc1, colour: 0xc2, outline: 0x03, addOutline: 0x04 } as const;

const FIRST_PRINTABLE_ASCII = 0x20;
const LAST_ASCII = 0x7f;

export interface DynamicAttributes {
  readonly attributes: DeviceAttributes;
  readonly wantsCursor: boolean;
}

/** A control byte as IMS would get it. An ASCII program may write the character that has that value in EBCDIC. */
export function controlByte(byte: number, codePage: CodePage): number {
  if (codePage.isEbcdic || byte < FIRST_PRINTABLE_ASCII || byte > LAST_ASCII) return byte;
  return DEFAULT_CODE_PAGE.byteOf(String.fromCharCode(byte)) ?? byte;
}

/** Applies the attribute bytes that lead an output field. What is not valid leaves the DFLD's own in force. */
export function applyAttributeBytes(defined: DeviceAttributes, bytes: Buffer, codePage: CodePage): DynamicAttributes {
  let attributes = defined;
  let wantsCursor = false;
  for (let at = 0; at + 1 < bytes.length; at += 2) {
    const type = controlByte(bytes.readUInt8(at), codePage);
    const changes = changesOf(type, controlByte(bytes.readUInt8(at + 1), codePage), defined);
    if (changes) attributes = { ...attributes, ...changes };
    wantsCursor ||= type === PAIR.cursor;
  }
  return { attributes, wantsCursor };
}

function changesOf(type: number, value: number, defined: DeviceAttributes): Partial<DeviceAttributes> | undefined {
  switch (type) {
    case PAIR.plain:
    case PAIR.cursor:
      return value & FLAG.valid ? basicAttributes(value, defined) : undefined;
    case PAIR.highlight:
      return { highlight: value === 0 ? undefined : (highlightOfByte(value) ?? defined.highlight) };
    case PAIR.colour:
      return { colour: value === 0 ? undefined : (colourOfByte(value) ?? defined.colour) };
    case PAIR.outline:
      return { outlining: value <= OUTLINE.box ? value : defined.outlining };
    case PAIR.addOutline:
      return { outlining: (defined.outlining ?? 0) | (value <= OUTLINE.box ? value : 0) };
    default:
      return undefined;
  }
}

function basicAttributes(flags: number, defined: DeviceAttributes): Partial<DeviceAttributes> {
  const kept = flags & FLAG.replace ? undefined : defined;
  return {
    protected: Boolean(flags & FLAG.protected || kept?.protected),
    numeric: Boolean(flags & FLAG.numeric || kept?.numeric),
    modified: Boolean(flags & FLAG.modified || kept?.modified),
    intensity: intensityOf(flags, kept?.intensity ?? 'normal'),
  };
}

function intensityOf(flags: number, kept: DeviceAttributes['intensity']): DeviceAttributes['intensity'] {
  if (flags & FLAG.bright) return 'bright';
  if (flags & FLAG.dark) return 'dark';
  return flags & FLAG.detectable && kept === 'normal' ? 'detectable' : kept;
}
