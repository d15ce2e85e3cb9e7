import { Buffer } from 'node:buffer';
import type { CodePage } from '../../base/codec/code-page.ts';
import type { Fill } from '../../base/gen/mfs/definition.ts';
import type { Device } from '../terminal/connection.ts';
import { CHARACTER } from '../terminal/data-stream.ts';
import { OutboundRecord, type WriteCommand } from '../terminal/outbound-record.ts';
import { needsAlternateSize } from './choose-device.ts';
import { fillByte, HIGH_VALUE } from './fill.ts';
import { CONTROL, type FieldContent, type PageContent } from './page-content.ts';
import type { PlacedField, ScreenPlan } from './screen-plan.ts';

/** MFS sends these as nulls: backspace, tab, line feed, carriage return and new line. */
const FORMAT_EFFECTORS = '\b\t\n\r\x85';

export interface PageWrite {
  readonly plan: ScreenPlan;
  readonly content: PageContent;
  readonly codePage: CodePage;
  readonly fill: Fill;
  /** Whether the screen already holds this plan's literals. */
  readonly isOnScreen: boolean;
}

/** Turns the content of a page into a 3270 write for one terminal. */
export class PageWriter {
  readonly #device: Device;
  #translation: { readonly from: CodePage; readonly table: Uint8Array } | undefined;

  constructor(device: Device) {
    this.#device = device;
  }

  write(page: PageWrite): Buffer {
    const { plan, content } = page;
    const redraws = !page.isOnScreen || (content.control & CONTROL.forceFormat) !== 0;
    const erase: WriteCommand = needsAlternateSize(plan.device) ? 'eraseWriteAlternate' : 'eraseWrite';
    const record = new OutboundRecord(this.#device, redraws ? erase : 'write', {
      unlock: true,
      resetModified: true,
      alarm: (content.control & CONTROL.alarm) !== 0,
    });
    if (!redraws && content.control & CONTROL.eraseUnprotected) record.at(0).eraseUnprotectedTo(0);
    for (const field of plan.variableFields) this.#writeField(record, field, page, redraws);
    record.at(content.cursor ?? plan.cursor).cursor();
    return redraws ? Buffer.concat([record.toBuffer(), plan.background(this.#device)]) : record.toBuffer();
  }

  #writeField(record: OutboundRecord, field: PlacedField, page: PageWrite, isErased: boolean): void {
    const given = page.content.fields.get(field);
    const data = this.#dataOf(field, given, page.codePage);
    // A message from IMS and a password never outlast the next write, whatever the fill.
    const mustErase = field === page.plan.systemMessageField || field.isPassword;
    const padding = mustErase ? CHARACTER.null : this.#paddingOf(page.fill, data);
    record.at(field.address - 1).field(given?.attributes ?? field.attributes);
    writeData(record, field, data, given?.justify ?? 'L', isErased && padding === CHARACTER.null ? undefined : padding);
  }

  /** Undefined leaves what the screen holds. PT erases the rest of a field only after new data. */
  #paddingOf(fill: Fill, data: Uint8Array): number | undefined {
    if (fill.kind === 'tab') return data.length > 0 ? CHARACTER.null : undefined;
    return fillByte(fill, this.#device.codePage);
  }

  #dataOf(field: PlacedField, given: FieldContent | undefined, codePage: CodePage): Uint8Array {
    if (!given?.data.length) return this.#device.codePage.encode(field.literal ?? '');
    const table = this.#translationFrom(codePage);
    const { data, justify } = given;
    const length = Math.min(data.length, field.length);
    const start = justify === 'R' ? data.length - length : 0;
    const shown = Buffer.allocUnsafe(length);
    for (let i = 0; i < length; i++) shown[i] = table[data[start + i] ?? 0] ?? 0;
    return shown;
  }

  #translationFrom(codePage: CodePage): Uint8Array {
    if (this.#translation?.from !== codePage) {
      this.#translation = { from: codePage, table: translationTable(codePage, this.#device.codePage) };
    }
    return this.#translation.table;
  }
}

/** The record's address is at the start of the field. */
function writeData(
  record: OutboundRecord,
  field: PlacedField,
  data: Uint8Array,
  justify: 'L' | 'R',
  padding: number | undefined,
): void {
  const spare = field.length - data.length;
  if (justify === 'R' && spare > 0) {
    if (padding === undefined) record.at(field.address + spare);
    else record.pad(padding, spare);
  }
  record.data(data);
  if (justify === 'L' && padding !== undefined) record.pad(padding, spare);
}

function translationTable(from: CodePage, to: CodePage): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => {
    const character = from.characterOf(byte);
    if (FORMAT_EFFECTORS.includes(character)) return CHARACTER.null;
    const translated = to.byteOf(character) ?? to.byteOf('?') ?? to.blank;
    return translated === HIGH_VALUE ? to.blank : translated;
  });
}
