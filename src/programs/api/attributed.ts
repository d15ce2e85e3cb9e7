import { type Field, readText } from './fields.ts';

const COLOURS = { blue: 0xf1, red: 0xf2, pink: 0xf3, green: 0xf4, turquoise: 0xf5, yellow: 0xf6, white: 0xf7 };
const HIGHLIGHTS = { none: 0x00, blink: 0xf1, reverse: 0xf2, underline: 0xf4 };
const FLAGS = { replace: 0x40, protected: 0x20, numeric: 0x10, bright: 0x08, dark: 0x04, modified: 0x01 };
const CURSOR_HERE = 0xc0;
const ALWAYS_ON = 0x80;
const REPLACE_HIGHLIGHT = 0xc1;
const REPLACE_COLOUR = 0xc2;
const PAIR_LENGTH = 2;

/** The text of a screen field, and how this one message changes the attributes that its DFLD gives it. */
export interface AttributedText {
  readonly text?: string;
  readonly cursor?: boolean;
  /** Drops the DFLD's attributes in place of adding to them. */
  readonly replace?: boolean;
  readonly protected?: boolean;
  readonly numeric?: boolean;
  readonly bright?: boolean;
  readonly dark?: boolean;
  /** The field comes back with the next input even if nobody types in it. */
  readonly modified?: boolean;
  /** Needs an extended pair. */
  readonly colour?: keyof typeof COLOURS;
  /** Needs an extended pair. */
  readonly highlight?: keyof typeof HIGHLIGHTS;
}

function attributeBytes(value: AttributedText): number[] {
  let flags = ALWAYS_ON;
  for (const [name, bit] of Object.entries(FLAGS)) if (value[name as keyof typeof FLAGS]) flags |= bit;
  return [value.cursor ? CURSOR_HERE : 0, flags];
}

function asksForBasic(value: AttributedText): boolean {
  const [cursor, flags] = attributeBytes(value);
  return cursor !== 0 || flags !== ALWAYS_ON;
}

function extendedPairs({ colour, highlight }: AttributedText): number[] {
  return [
    ...(colour ? [REPLACE_COLOUR, COLOURS[colour]] : []),
    ...(highlight ? [REPLACE_HIGHLIGHT, HIGHLIGHTS[highlight]] : []),
  ];
}

/**
 * An MFLD with `ATTR=YES`, or with `ATTR=(YES,pairs)`. `length` counts the text alone, so LTH is
 * `length + 2 + 2 * pairs`. With `basic: false` it is `ATTR=(,pairs)`, which lacks the first two bytes. As on the
 * screen, longer text is cut.
 */
export function attributed(length: number, pairs = 0, { basic = true } = {}): Field<string, string | AttributedText> {
  const prefix = PAIR_LENGTH * (Number(basic) + pairs);
  return {
    length: prefix + length,
    readAt: (area, offset, codePage) => readText(area, offset + prefix, length, codePage),
    writeAt(given = '', area, offset, codePage, name) {
      const value = typeof given === 'string' ? { text: given } : given;
      if (!basic && asksForBasic(value)) {
        throw new RangeError(`${name} can take only a colour or a highlight, as its MFLD lacks ATTR=YES`);
      }
      const attributes = [...(basic ? attributeBytes(value) : []), ...extendedPairs(value)];
      if (attributes.length > prefix) {
        throw new RangeError(`${name} needs one extended pair for a colour and one for a highlight, but has ${pairs}`);
      }
      const text = (value.text ?? '').slice(0, length);
      // X'00', not blanks, follows the text, so that the user has room to insert.
      area.fill(0, offset, offset + prefix + length).set(attributes, offset);
      area.set(codePage.encode(text), offset + prefix);
    },
  };
}
