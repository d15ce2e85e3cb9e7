import type { Device, FieldAttributes, Inbound } from '../../dc/terminal/index.ts';
import { cellCount, DEFAULT_SIZE, OutboundRecord } from '../../dc/terminal/index.ts';

/** Where a field's first character goes. Both count from 1, as in MFS; the attribute takes the cell before. */
export type Place = readonly [row: number, column: number];

const CELLS = cellCount(DEFAULT_SIZE);
/** The cursor skips a field that is both protected and numeric. */
export const SKIPPED = { protected: true, numeric: true };

export const addressAt = ([row, column]: Place): number => (row - 1) * DEFAULT_SIZE.columns + column - 1;
const cellBefore = (address: number): number => (address + CELLS - 1) % CELLS;

/** Lays out a whole 24x80 screen for a dialog. */
export class Screen {
  readonly #record: OutboundRecord;
  readonly #starts = new Set<number>();
  readonly #inputEnds: number[] = [];

  constructor(device: Device, { alarm = false } = {}) {
    this.#record = new OutboundRecord(device, 'eraseWrite', { unlock: true, resetModified: true, alarm });
  }

  /** Protected text, cut at the end of its row. */
  text(place: Place, text: string, attributes: FieldAttributes = {}): this {
    this.#start(place, { ...SKIPPED, ...attributes }).text(text.slice(0, DEFAULT_SIZE.columns + 1 - place[1]));
    return this;
  }

  input(place: Place, length: number, text = '', attributes: FieldAttributes = {}): this {
    this.#start(place, attributes).text(text.slice(0, length));
    this.#inputEnds.push((addressAt(place) + length) % CELLS);
    return this;
  }

  cursor(place: Place): this {
    this.#record.at(addressAt(place)).cursor();
    return this;
  }

  toRecord(): Buffer {
    for (const end of this.#inputEnds) if (!this.#starts.has(end)) this.#record.at(end).field(SKIPPED);
    return this.#record.toBuffer();
  }

  #start(place: Place, attributes: FieldAttributes): OutboundRecord {
    const address = cellBefore(addressAt(place));
    this.#starts.add(address);
    return this.#record.at(address).field(attributes);
  }
}

/** What was typed into the field at `place`. Undefined if it was not touched. */
export function typedAt(inbound: Inbound, place: Place, device: Device): string | undefined {
  const field = inbound.fields.find(({ address }) => address === addressAt(place));
  return field && device.codePage.decode(field.data);
}

export function cursorPlace({ cursor }: Inbound): Place | undefined {
  const { columns } = DEFAULT_SIZE;
  if (cursor === undefined || cursor >= CELLS) return undefined;
  return [Math.floor(cursor / columns) + 1, (cursor % columns) + 1];
}
