import {
  type BasicAttributes,
  baseColour,
  type Colour,
  colourOfByte,
  decodeAttribute,
  type Highlight,
  highlightOfByte,
} from './attributes.ts';
import { PLAIN, type Rendition } from './rendition.ts';

/** How a field or a cell looks, beside what its attribute byte says. */
export interface Look extends BasicAttributes {
  /** As a 3279 shows it: the extended colour, or else the base colour. */
  readonly colour: Colour;
  readonly background: Colour | undefined;
  readonly highlight: Highlight | undefined;
  /** Bits of `OUTLINE`. */
  readonly outlining: number;
}

// A screen is read afresh after each key, with much the same looks. So they are kept, and whoever draws them can keep
// what it makes of each.
const ofAttributes: Look[] = [];
const ofRenditions = new WeakMap<Rendition, WeakMap<Look, Look>>();

/** X'F0' is normal highlighting, which takes the place of the field's. */
export const NO_HIGHLIGHT: Rendition = { ...PLAIN, highlight: 0xf0 };

export function lookOfAttribute(byte: number): Look {
  ofAttributes[byte] ??= plainLook(decodeAttribute(byte));
  return ofAttributes[byte];
}

export function overlaid(look: Look, rendition: Rendition): Look {
  if (rendition === PLAIN) return look;
  const known = ofRenditions.get(rendition) ?? new WeakMap<Look, Look>();
  const found = known.get(look);
  if (found) return found;
  const made = {
    ...look,
    colour: colourOfByte(rendition.colour) ?? look.colour,
    background: colourOfByte(rendition.background) ?? look.background,
    highlight: rendition.highlight === 0 ? look.highlight : highlightOfByte(rendition.highlight),
    outlining: rendition.outlining || look.outlining,
  };
  ofRenditions.set(rendition, known.set(look, made));
  return made;
}

function plainLook(basic: BasicAttributes): Look {
  return { ...basic, colour: baseColour(basic), background: undefined, highlight: undefined, outlining: 0 };
}
