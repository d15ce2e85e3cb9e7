import type { Device, FieldAttributes, Inbound, InboundField, ScreenBuffer } from '../../../dc/terminal/index.ts';
import {
  acceptsInput,
  CHARACTER,
  cellCount,
  colourOfByte,
  DataStreamError,
  DEFAULT_SIZE,
  Display,
  decodeAttribute,
  highlightOfByte,
  OutboundRecord,
  restOfField,
  ScreenView,
  setModified,
} from '../../../dc/terminal/index.ts';

/** What a terminal's screen would hold if the tutor had drawn nothing on it. */
export class ScreenCopy {
  readonly #display: Display;

  constructor(readonly device: Device) {
    this.#display = new Display(device);
  }

  get buffer(): ScreenBuffer {
    return this.#display.buffer;
  }

  get view(): ScreenView {
    return new ScreenView(this.buffer, this.device.codePage);
  }

  get isFormatted(): boolean {
    return this.buffer.attributeBefore(0) !== undefined;
  }

  write(record: Buffer): void {
    try {
      this.#display.execute(record);
    } catch (error) {
      if (!(error instanceof DataStreamError)) throw error;
    }
  }

  /** Copies what was typed into the buffer. */
  read(inbound: Inbound): void {
    const { aid, cursor, unformatted } = inbound;
    if (aid === 'clear') this.#display.sendAid(aid);
    if (cursor === undefined) return;
    const { buffer } = this;
    if (cursor < buffer.length) buffer.cursor = cursor;
    if (!this.isFormatted) this.#fill(buffer.range(0, 0), unformatted);
    for (const { address, data } of this.openFieldsIn(inbound)) {
      this.#fill(restOfField(buffer, address), data);
      setModified(buffer, address, true);
    }
  }

  /** The input fields that are not dark. The tutor neither reads nor keeps what is typed into any other. */
  openFieldsIn({ fields }: Inbound): InboundField[] {
    const { buffer } = this;
    return fields.filter(({ address }) => {
      const start = address < buffer.length ? buffer.attributeBefore(address) : undefined;
      return start !== undefined && acceptsInput(buffer, address) && this.attributesAt(start).intensity !== 'dark';
    });
  }

  attributesAt(attribute: number): FieldAttributes {
    const { colour, highlight, outlining } = this.buffer.renditionAt(attribute);
    const basic = decodeAttribute(this.buffer.byteAt(attribute));
    return { ...basic, colour: colourOfByte(colour), highlight: highlightOfByte(highlight), outlining };
  }

  /** Adds the orders that put these cells back. */
  paint(record: OutboundRecord, start: number, end: number): OutboundRecord {
    const { buffer } = this;
    record.at(start);
    for (let address = start; address < end; address++) {
      if (buffer.isAttribute(address)) record.field(this.attributesAt(address));
      else record.data(Uint8Array.of(buffer.byteAt(address)));
    }
    return record;
  }

  /** The whole screen, with the keyboard free. */
  toRecord(): Buffer {
    const { length, cursor } = this.buffer;
    const command = length === cellCount(DEFAULT_SIZE) ? 'eraseWrite' : 'eraseWriteAlternate';
    const record = new OutboundRecord(this.device, command, { unlock: true });
    return this.paint(record, 0, length).at(cursor).cursor().toBuffer();
  }

  #fill(addresses: readonly number[], data: Buffer): void {
    for (const [i, address] of addresses.entries()) this.buffer.setCharacter(address, data[i] ?? CHARACTER.null);
  }
}
