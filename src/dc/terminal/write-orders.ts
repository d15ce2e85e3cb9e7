import { ATTRIBUTE_TYPE, GRAPHIC_SET, PLAIN, type Rendition, withAttribute } from './attributes.ts';
import { CHARACTER, ORDER, type RecordReader } from './data-stream.ts';
import { acceptsInput, fieldIs, nextInput, restOfField, type ScreenBuffer } from './screen-buffer.ts';

/** FF, CR, NL, EM, Dup, Field Mark, SUB and EO count as orders, but take a cell. An unknown order is skipped. */
const FORMAT_CONTROLS = new Set([0x0c, 0x0d, 0x15, 0x19, 0x1c, 0x1e, 0x3f, 0xff]);

/** Carries out the orders and data of one write. After a `DataStreamError`, what came before it stays on the screen. */
export function writeOrders(buffer: ScreenBuffer, reader: RecordReader): void {
  const write = new Write(buffer, reader);
  while (!reader.atEnd) write.next();
}

class Write {
  #address: number;
  /** What Set Attribute has chosen for the characters that follow. */
  #rendition = PLAIN;
  /** Whether a Program Tab here would null the rest of its field. */
  #tabErases = false;

  constructor(
    private readonly buffer: ScreenBuffer,
    private readonly reader: RecordReader,
  ) {
    this.#address = buffer.cursor;
  }

  next(): void {
    const byte = this.reader.byte('an order');
    const isCharacter = byte >= CHARACTER.blank || byte === CHARACTER.null || byte === ORDER.graphicEscape;
    if (isCharacter || FORMAT_CONTROLS.has(byte)) {
      this.buffer.setCharacter(this.#advance(), ...this.#character(byte));
      this.#tabErases = !FORMAT_CONTROLS.has(byte);
    } else if (byte === ORDER.programTab) {
      this.#programTab();
    } else {
      this.#order(byte);
      this.#tabErases = false;
    }
  }

  #order(order: number): void {
    switch (order) {
      case ORDER.setBufferAddress:
        this.#address = this.reader.address('an SBA address', this.buffer.length);
        break;
      case ORDER.startField:
        this.buffer.setAttribute(this.#advance(), this.reader.byte('a field attribute'));
        break;
      case ORDER.startFieldExtended:
        this.buffer.setAttribute(this.#advance(), ...this.#readPairs(0, PLAIN));
        break;
      case ORDER.modifyField:
        this.#modifyField();
        break;
      case ORDER.setAttribute:
        this.#rendition = withAttribute(this.#rendition, ...this.#readPair());
        break;
      case ORDER.insertCursor:
        this.buffer.cursor = this.#address;
        break;
      case ORDER.repeatToAddress:
        this.#repeat();
        break;
      case ORDER.eraseUnprotectedToAddress:
        this.buffer.erase(this.#advanceTo('an EUA address').filter((cell) => acceptsInput(this.buffer, cell)));
        break;
    }
  }

  #character(first: number): [number, Rendition] {
    if (first !== ORDER.graphicEscape) return [first, this.#rendition];
    return [this.reader.byte('a graphic character'), { ...this.#rendition, characterSet: GRAPHIC_SET }];
  }

  #repeat(): void {
    const cells = this.#advanceTo('an RA address');
    const [byte, rendition] = this.#character(this.reader.byte('the character to repeat'));
    for (const cell of cells) this.buffer.setCharacter(cell, byte, rendition);
  }

  #modifyField(): void {
    const { buffer } = this;
    const changed = this.#readPairs(buffer.byteAt(this.#address), buffer.renditionAt(this.#address));
    if (buffer.isAttribute(this.#address)) buffer.setAttribute(this.#advance(), ...changed);
  }

  /** The search stops at the end of the screen. If it was erasing then, a second tab goes on erasing from the top. */
  #programTab(): void {
    const { buffer } = this;
    const from = this.#address;
    if (buffer.isAttribute(from) && !fieldIs(buffer, from, 'protected')) {
      this.#advance();
      this.#tabErases = false;
      return;
    }
    const next = nextInput(buffer, from);
    this.#address = next < from ? 0 : next;
    const erases = this.#tabErases && from !== this.#address;
    if (erases) buffer.erase(restOfField(buffer, from).filter((cell) => cell >= from));
    this.#tabErases &&= this.#address === 0;
  }

  #readPairs(attribute: number, rendition: Rendition): [number, Rendition] {
    const result: [number, Rendition] = [attribute, rendition];
    for (let count = this.reader.byte('a count of attributes'); count > 0; count--) {
      const [type, value] = this.#readPair();
      if (type === ATTRIBUTE_TYPE.field) result[0] = value;
      else if (type !== ATTRIBUTE_TYPE.all) result[1] = withAttribute(result[1], type, value);
    }
    return result;
  }

  #readPair(): [number, number] {
    return [this.reader.byte('an attribute type'), this.reader.byte('an attribute value')];
  }

  /** Moves on one cell, and returns the address that it left. */
  #advance(): number {
    const address = this.#address;
    this.#address = this.buffer.step(address);
    return address;
  }

  /** Moves to the address that comes next in the record, and returns the cells in between. */
  #advanceTo(what: string): number[] {
    const start = this.#address;
    this.#address = this.reader.address(what, this.buffer.length);
    return this.buffer.range(start, this.#address);
  }
}
