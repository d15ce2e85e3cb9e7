import type { CodePage } from '../../base/codec/index.ts';
import { printable } from '../../base/text/index.ts';
import type { BasicAttributes, Colour, Highlight, Rendition } from './attributes.ts';
import { colourOfByte, decodeAttribute, GRAPHIC_SET, highlightOfByte, PLAIN } from './attributes.ts';
import { type Position, positionOf, type ScreenSize } from './connection.ts';
import { CHARACTER } from './data-stream.ts';
import type { ScreenBuffer } from './screen-buffer.ts';

export interface Cell {
  /** Safe to print. A blank for a null, a control, an attribute and anything in a dark field. */
  readonly character: string;
  readonly isAttribute: boolean;
  /** Neighbours that look alike mostly share one object. An attribute's cell has no highlight. */
  readonly look: Appearance;
}

/** Neighbouring cells that look alike, with a character of `text` for each. It may continue on the next row. */
export interface CellRun extends Omit<Cell, 'character'> {
  readonly address: number;
  readonly text: string;
}

/** The address and position are those of the first character, one past the attribute. */
export interface Field extends Appearance, Position {
  readonly address: number;
  readonly length: number;
  /** As shown: `length` characters, all blank if the field is dark. */
  readonly text: string;
}

/** How a field or a cell looks: its basic attributes, with the extended ones resolved. */
export interface Appearance extends BasicAttributes {
  /** As a 3279 shows it: the extended colour, or else the base colour. */
  readonly colour: Colour;
  readonly background: Colour | undefined;
  readonly highlight: Highlight | undefined;
  /** Bits of `OUTLINE`. */
  readonly outlining: number;
}

/** X'F0' is normal highlighting, which takes the place of the field's. */
const NO_HIGHLIGHT: Rendition = { ...PLAIN, highlight: 0xf0 };

// biome-ignore format: a table
/** The line drawing and common signs of code page 310. Its APL operators show as blanks. */
const GRAPHIC_GLYPHS: Readonly<Record<number, string>> = {
  197: '┌', 215: '┬', 213: '┐', 198: '├', 211: '┼', 214: '┤', 196: '└', 199: '┴', 212: '┘',
  162: '─', 133: '│', 145: '▌', 146: '▐', 147: '▀', 148: '▄', 149: '█', 195: '■', 163: '•',
  138: '↑', 139: '↓', 143: '→', 159: '←', 140: '≤', 174: '≥', 190: '≠', 158: '±', 182: '×', 184: '÷',
  173: '[', 189: ']', 161: '°',
};

const SOFT_HYPHEN = '\u00ad';

/** What an operator sees. It is valid until the terminal next changes, and works out each part on first use. */
export class ScreenView {
  readonly size: ScreenSize;
  readonly cursor: Position;
  readonly cursorAddress: number;
  readonly #buffer: ScreenBuffer;
  readonly #glyphs: readonly string[];
  readonly #fieldsRead = new Map<number, Field>();
  #characters: string | undefined;
  #runs: readonly CellRun[] | undefined;
  #cells: readonly Cell[] | undefined;
  #rows: readonly string[] | undefined;
  #fields: readonly Field[] | undefined;

  constructor(buffer: ScreenBuffer, codePage: CodePage) {
    this.size = buffer.size;
    this.cursor = positionOf(buffer.cursor, buffer.size);
    this.cursorAddress = buffer.cursor;
    this.#buffer = buffer;
    this.#glyphs = glyphsOf(codePage);
  }

  /** The whole screen in order. There are far fewer of them than of cells. */
  get runs(): readonly CellRun[] {
    this.#runs ??= this.#readRuns();
    return this.#runs;
  }

  /** Indexed by address. */
  get cells(): readonly Cell[] {
    this.#cells ??= this.runs.flatMap(({ text, isAttribute, look }) =>
      text.split('').map((character) => ({ character, isAttribute, look })),
    );
    return this.#cells;
  }

  /** Each as wide as the screen. */
  get rows(): readonly string[] {
    const { rows, columns } = this.size;
    this.#rows ??= Array.from({ length: rows }, (_, row) => this.#shown.slice(row * columns, (row + 1) * columns));
    return this.#rows;
  }

  /** The rows without their trailing blanks, one to a line. */
  get text(): string {
    return this.rows.map((row) => row.trimEnd()).join('\n');
  }

  /** In the order of their attributes. None on an unformatted screen. */
  get fields(): readonly Field[] {
    this.#fields ??= this.#buffer.attributes().map((attribute) => this.#fieldOf(attribute));
    return this.#fields;
  }

  /** The field that a cell belongs to. An attribute belongs to the field that it starts. */
  fieldAt(address: number): Field | undefined {
    const attribute = this.#buffer.attributeBefore(address);
    return attribute === undefined ? undefined : this.#fieldOf(attribute);
  }

  /** The same character as in `cells`, without reading the whole screen. */
  characterAt(address: number): string {
    const attribute = this.#buffer.attributeBefore(address);
    return attribute === address ? ' ' : this.#textOf(address, address + 1, attribute);
  }

  /** One character for each cell. */
  get #shown(): string {
    if (this.#characters !== undefined) return this.#characters;
    const texts: string[] = [];
    this.#eachField((start, end, attribute) => texts.push(this.#textOf(start, end, attribute)));
    this.#characters = texts.join(' ');
    return this.#characters;
  }

  #fieldOf(attribute: number): Field {
    const field = this.#fieldsRead.get(attribute) ?? this.#readField(attribute);
    this.#fieldsRead.set(attribute, field);
    return field;
  }

  #readField(attribute: number): Field {
    const buffer = this.#buffer;
    const address = buffer.step(attribute);
    const length = buffer.step(buffer.attributeAfter(attribute) ?? address, -address);
    const wrapped = Math.max(0, address + length - buffer.length);
    const text = this.#textOf(address, address + length - wrapped, attribute) + this.#textOf(0, wrapped, attribute);
    const { row, column } = positionOf(address, this.size);
    return { address, row, column, length, text, ...this.#lookOfField(attribute) };
  }

  /** The text of some cells of one field, so that echoing a key need not read the whole screen. */
  #textOf(start: number, end: number, attribute: number | undefined): string {
    if (this.#characters !== undefined) return this.#characters.slice(start, end);
    if (this.#lookOfField(attribute).intensity === 'dark') return ' '.repeat(end - start);
    const buffer = this.#buffer;
    const fieldSet = attribute === undefined ? 0 : buffer.renditionAt(attribute).characterSet;
    const units: number[] = [];
    for (let address = start; address < end; address++) {
      const byte = buffer.byteAt(address);
      const isGraphic = (buffer.renditionAt(address).characterSet || fieldSet) === GRAPHIC_SET;
      units.push(((isGraphic ? GRAPHIC_GLYPHS[byte] : this.#glyphs[byte]) ?? ' ').charCodeAt(0));
    }
    return String.fromCharCode(...units);
  }

  #readRuns(): CellRun[] {
    const buffer = this.#buffer;
    const runs: CellRun[] = [];
    const add = (address: number, end: number, look: Appearance, isAttribute: boolean): void => {
      runs.push({ address, text: this.#shown.slice(address, end), look, isAttribute });
    };
    this.#eachField((start, end, attribute) => {
      const look = this.#lookOfField(attribute);
      if (attribute === start - 1) add(attribute, start, withRendition(look, NO_HIGHLIGHT), true);
      for (let from = start, to = start; from < end; from = to) {
        const rendition = buffer.renditionAt(from);
        while (to < end && buffer.renditionAt(to) === rendition) to++;
        add(from, to, withRendition(look, rendition), false);
      }
    });
    return runs;
  }

  /** Visits the characters before the first attribute, and then those after each. `end` is one past the last. */
  #eachField(visit: (start: number, end: number, attribute: number | undefined) => void): void {
    const { length } = this.#buffer;
    const attributes = this.#buffer.attributes();
    visit(0, attributes[0] ?? length, attributes.at(-1));
    for (const [i, attribute] of attributes.entries()) visit(attribute + 1, attributes[i + 1] ?? length, attribute);
  }

  #lookOfField(attribute: number | undefined): Appearance {
    if (attribute === undefined) return lookOfAttribute(0);
    return withRendition(lookOfAttribute(this.#buffer.byteAt(attribute)), this.#buffer.renditionAt(attribute));
  }
}

// A screen is read again after each key, and its appearances barely change. They are cached, so that a client can
// also cache its own style for each by identity.
const looksByAttribute: Appearance[] = [];
const looksByRendition = new WeakMap<Rendition, WeakMap<Appearance, Appearance>>();

function lookOfAttribute(byte: number): Appearance {
  looksByAttribute[byte] ??= plainLook(decodeAttribute(byte));
  return looksByAttribute[byte];
}

function withRendition(look: Appearance, rendition: Rendition): Appearance {
  if (rendition === PLAIN) return look;
  const known = looksByRendition.get(rendition) ?? new WeakMap<Appearance, Appearance>();
  const found = known.get(look);
  if (found) return found;
  const made = {
    ...look,
    colour: colourOfByte(rendition.colour) ?? look.colour,
    background: colourOfByte(rendition.background) ?? look.background,
    highlight: rendition.highlight === 0 ? look.highlight : highlightOfByte(rendition.highlight),
    outlining: rendition.outlining || look.outlining,
  };
  looksByRendition.set(rendition, known.set(look, made));
  return made;
}

/** How a 3279 shows a field that has no extended attributes. */
function plainLook(basic: BasicAttributes): Appearance {
  const [normal, bright] = basic.protected ? (['blue', 'white'] as const) : (['green', 'red'] as const);
  const colour = basic.intensity === 'bright' ? bright : normal;
  return { ...basic, colour, background: undefined, highlight: undefined, outlining: 0 };
}

const tables = new WeakMap<CodePage, readonly string[]>();

/** What each byte looks like on the screen. None is a control character. */
function glyphsOf(codePage: CodePage): readonly string[] {
  const glyphs = tables.get(codePage) ?? Array.from({ length: 256 }, (_, byte) => glyphOf(byte, codePage));
  tables.set(codePage, glyphs);
  return glyphs;
}

function glyphOf(byte: number, codePage: CodePage): string {
  if (byte === CHARACTER.dup) return '*';
  if (byte === CHARACTER.fieldMark) return ';';
  return printable(codePage.characterOf(byte).replace(SOFT_HYPHEN, '-'), ' ');
}
