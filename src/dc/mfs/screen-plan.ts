import type { DeviceField, DeviceFormat, DevicePage } from '../../base/gen/index.ts';
import type { Device, FieldAttributes, Model, ScreenSize } from '../terminal/index.ts';
import { ALTERNATE_SIZES, addressOf, cellCount, DEFAULT_SIZE, OutboundRecord } from '../terminal/index.ts';

export interface PlacedField extends DeviceField {
  /** Of its first character. */
  readonly address: number;
}

/** What MFS puts after a field that a gap follows. */
const GAP: FieldAttributes = { protected: true, numeric: true, intensity: 'dark' };
const COMMAND_AND_WCC = 2;

/** The address of a line and column as MFS counts them, from 1. */
export function addressAt(line: number, column: number, size: ScreenSize): number {
  return addressOf({ row: line - 1, column: column - 1 }, size);
}

/** One physical page of a format, with all that does not depend on a message worked out once. */
export class ScreenPlan {
  /** In screen order. */
  readonly fields: readonly PlacedField[];
  /** The fields that every write sets: all but plain literals. */
  readonly variableFields: readonly PlacedField[];
  readonly byName: ReadonlyMap<string | undefined, PlacedField>;
  readonly byAddress: ReadonlyMap<number, PlacedField>;
  readonly systemMessageField: PlacedField | undefined;
  readonly cursor: number;
  readonly cursorField: string | undefined;
  readonly #backgrounds = new Map<string, Buffer>();

  constructor(
    readonly device: DeviceFormat,
    readonly page: DevicePage,
    physicalPage: number,
  ) {
    this.fields = page.fields
      .filter((field) => field.physicalPage === physicalPage)
      .map((field) => ({ ...field, address: addressAt(field.line, field.column, device) }))
      .sort((a, b) => a.address - b.address);
    this.variableFields = this.fields.filter(isVariable);
    this.byName = new Map(this.fields.filter(({ name }) => name !== undefined).map((field) => [field.name, field]));
    this.byAddress = new Map(this.fields.map((field) => [field.address, field]));
    this.systemMessageField = this.byName.get(device.systemMessageField);
    const cursor = page.cursors[physicalPage - 1];
    this.cursor = addressAt(cursor?.line ?? 1, cursor?.column ?? 2, device);
    this.cursorField = cursor?.field;
  }

  /** The orders that draw the literals and close the gaps, without a command. */
  background(terminal: Device): Buffer {
    const key = `${terminal.codePage.name} ${terminal.extended} ${terminal.model}`;
    const orders = this.#backgrounds.get(key) ?? this.#drawBackground(terminal);
    this.#backgrounds.set(key, orders);
    return orders;
  }

  #drawBackground(terminal: Device): Buffer {
    const record = new OutboundRecord(terminal, 'write');
    const cells = cellCount(needsAlternateSize(this.device) ? ALTERNATE_SIZES[terminal.model] : DEFAULT_SIZE);
    for (const field of this.fields) {
      const { address, length, attributes, literal = '' } = field;
      const attributeAt = address - 1;
      if (!isVariable(field)) record.at(attributeAt).field(attributes).text(literal);
      const end = (address + length) % cells;
      if (!this.byAddress.has(end + 1)) record.at(end).field(GAP);
    }
    return record.toBuffer().subarray(COMMAND_AND_WCC);
  }
}

/** A literal with ATTR=MOD counts, since each write turns its modified tag off. */
function isVariable(field: DeviceField): boolean {
  return field.name !== undefined || field.literal === undefined || field.attributes.modified;
}

export function planScreens(device: DeviceFormat, page: DevicePage): [ScreenPlan, ...ScreenPlan[]] {
  const count = page.fields.reduce((most, field) => Math.max(most, field.physicalPage), 1);
  const later = Array.from({ length: count - 1 }, (_, index) => new ScreenPlan(device, page, index + 2));
  return [new ScreenPlan(device, page, 1), ...later];
}

/** A format's addresses are still right on a screen with more rows, but not on one with a different width. */
function fitsOn(format: ScreenSize, screen: ScreenSize): boolean {
  return format.columns === screen.columns && format.rows <= screen.rows;
}

/** The largest DEV that a model can show. Among those of one size, the one whose FEAT agrees with the MOD's SOR. */
export function chooseDevice(
  devices: readonly DeviceFormat[],
  model: Model,
  ignoresFeatures: boolean,
): DeviceFormat | undefined {
  const agrees = (device: DeviceFormat): number => Number(device.ignoresFeatures === ignoresFeatures);
  return devices
    .filter((device) => fitsOn(device, DEFAULT_SIZE) || fitsOn(device, ALTERNATE_SIZES[model]))
    .sort((a, b) => cellCount(b) - cellCount(a) || agrees(b) - agrees(a))[0];
}

export function needsAlternateSize(format: DeviceFormat): boolean {
  return !fitsOn(format, DEFAULT_SIZE);
}
