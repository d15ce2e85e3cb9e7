// Field attributes and extended attributes, and their bytes in the data stream.
import { graphicOf, namesByByte } from './data-stream.ts';

/** The seven colours of a 3279. */
export const COLOUR_BYTES = {
  blue: 0xf1,
  red: 0xf2,
  pink: 0xf3,
  green: 0xf4,
  turquoise: 0xf5,
  yellow: 0xf6,
  white: 0xf7,
} as const;
export type Colour = keyof typeof COLOUR_BYTES;

/** The same colours on the user's terminal: each one's number in the 256-colour palette and in the basic 8. */
export const ANSI_COLOURS = {
  blue: [69, 4],
  red: [203, 1],
  pink: [213, 5],
  green: [41, 2],
  turquoise: [51, 6],
  yellow: [227, 3],
  white: [231, 7],
} as const;

export const HIGHLIGHT_BYTES = { blink: 0xf1, reverse: 0xf2, underline: 0xf4 } as const;
export type Highlight = keyof typeof HIGHLIGHT_BYTES;

/** The lines around a field, to be combined with `|`. */
export const OUTLINE = { under: 0x01, right: 0x02, over: 0x04, left: 0x08, box: 0x0f } as const;

/** In the order of their bits. `detectable` looks like `normal`, and responds to Cursor Select, as `bright` does. */
const INTENSITIES = ['normal', 'detectable', 'bright', 'dark'] as const;
const INTENSITY_SHIFT = 2;

/** What the attribute byte says. Protected and numeric together make the cursor skip the field. */
export interface BasicAttributes {
  readonly protected: boolean;
  readonly numeric: boolean;
  readonly intensity: (typeof INTENSITIES)[number];
  /** The modified data tag: the field is sent with the next Enter or PF key. */
  readonly modified: boolean;
}

export interface ExtendedAttributes {
  readonly colour?: Colour | undefined;
  readonly highlight?: Highlight | undefined;
  /** Bits of `OUTLINE`. */
  readonly outlining?: number | undefined;
}

/** `{}` is an ordinary input field. */
export type FieldAttributes = Partial<BasicAttributes> & ExtendedAttributes;

export const ATTRIBUTE_BIT = { protected: 0x20, numeric: 0x10, intensity: 0x0c, modified: 0x01 } as const;

/** The first byte of a type and value pair in the SFE, MF and SA orders. */
export const ATTRIBUTE_TYPE = {
  all: 0x00,
  highlight: 0x41,
  colour: 0x42,
  characterSet: 0x43,
  background: 0x45,
  field: 0xc0,
  outlining: 0xc2,
} as const;

export function encodeAttribute(attributes: FieldAttributes): number {
  return graphicOf(
    (attributes.protected ? ATTRIBUTE_BIT.protected : 0) |
      (attributes.numeric ? ATTRIBUTE_BIT.numeric : 0) |
      (INTENSITIES.indexOf(attributes.intensity ?? 'normal') << INTENSITY_SHIFT) |
      (attributes.modified ? ATTRIBUTE_BIT.modified : 0),
  );
}

export function decodeAttribute(byte: number): BasicAttributes {
  return {
    protected: (byte & ATTRIBUTE_BIT.protected) !== 0,
    numeric: (byte & ATTRIBUTE_BIT.numeric) !== 0,
    intensity: INTENSITIES[(byte & ATTRIBUTE_BIT.intensity) >> INTENSITY_SHIFT] ?? 'normal',
    modified: (byte & ATTRIBUTE_BIT.modified) !== 0,
  };
}

const COLOURS = namesByByte(COLOUR_BYTES);
const HIGHLIGHTS = namesByByte(HIGHLIGHT_BYTES);

/** Undefined for the default, and for a colour that a 3279 lacks. */
export function colourOfByte(byte: number): Colour | undefined {
  return COLOURS.get(byte);
}

export function highlightOfByte(byte: number): Highlight | undefined {
  return HIGHLIGHTS.get(byte);
}

export const RENDITION_NAMES = ['colour', 'background', 'highlight', 'characterSet', 'outlining'] as const;

/** The extended attributes of one cell, as the host's bytes. Zero is the default. */
export type Rendition = Readonly<Record<(typeof RENDITION_NAMES)[number], number>>;

export const PLAIN: Rendition = { colour: 0, background: 0, highlight: 0, characterSet: 0, outlining: 0 };

/** The character set of APL and line drawing, which Graphic Escape also selects. */
export const GRAPHIC_SET = 0xf1;

/** A type that this terminal lacks changes nothing. */
export function withAttribute(rendition: Rendition, type: number, value: number): Rendition {
  if (type === ATTRIBUTE_TYPE.all) return PLAIN;
  const name = RENDITION_NAMES.find((candidate) => ATTRIBUTE_TYPE[candidate] === type);
  return name ? { ...rendition, [name]: value } : rendition;
}
