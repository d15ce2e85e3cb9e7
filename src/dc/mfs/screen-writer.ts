// Writes formatted pages and system messages as 3270 records.
import { Buffer } from 'node:buffer';
import type { CodePage } from '../../base/codec/index.ts';
import type { Clock } from '../../base/events/index.ts';
import { CHARACTER, type Device, OutboundRecord, type WriteControl } from '../terminal/index.ts';
import { fillByte, HIGH_VALUE } from './operands.ts';
import { CONTROL, type FieldContent, PageContent, STATUS_FIELD } from './page-content.ts';
import type { PagedMessage } from './paged-message.ts';
import { needsAlternateSize, type PlacedField } from './screen-plan.ts';

export interface ScreenWriterOptions {
  readonly device: Device;
  readonly lterm: string;
  readonly clock: Clock;
  /** Whether more output is queued for this terminal. LTMSG and the default formats show it. */
  readonly isMessageWaiting?: (() => boolean) | undefined;
}

/** MFS sends these as nulls: backspace, tab, line feed, carriage return and new line. */
const FORMAT_EFFECTORS = '\b\t\n\r\x85';

/** Writes the records for one screen, and remembers what they have put on it. */
export class ScreenWriter {
  /** Undefined while the screen is unformatted, or holds what MFS did not draw. */
  shown: PageContent | undefined;
  readonly #device: Device;
  #hasNotice = false;
  #translation: { readonly from: CodePage; readonly table: Uint8Array } | undefined;

  constructor(private readonly options: ScreenWriterOptions) {
    this.#device = options.device;
  }

  /** Draws the page that `message` has reached. `sequence` is for LTSEQ. */
  draw(message: PagedMessage, sequence: number): Buffer {
    const { clock, lterm, isMessageWaiting } = this.options;
    const page = new PageContent(message, { time: clock.now(), lterm, sequence, isMessageWaiting });
    const { plan, control } = page;
    const redraws = this.shown?.plan !== plan || (control & CONTROL.forceFormat) !== 0;
    this.shown = page;
    this.#hasNotice = false;

    const erase = needsAlternateSize(plan.device) ? 'eraseWriteAlternate' : 'eraseWrite';
    const wcc = { unlock: true, resetModified: true, alarm: (control & CONTROL.alarm) !== 0 };
    const record = new OutboundRecord(this.#device, redraws ? erase : 'write', wcc);
    if (!redraws && control & CONTROL.eraseUnprotected) record.at(0).eraseUnprotectedTo(0);
    for (const field of plan.variableFields) this.#writeField(record, field, page, redraws);
    record.at(page.cursor ?? plan.cursor).cursor();
    return redraws ? Buffer.concat([record.toBuffer(), plan.background(this.#device)]) : record.toBuffer();
  }

  /** Puts text in the SYSMSG field and disturbs nothing else. Undefined if there is none, or it is too short. */
  systemMessage(text: string): Buffer | undefined {
    const field = this.shown?.plan.systemMessageField;
    if (!field || text.length > field.length) return undefined;
    this.#hasNotice = false;
    return this.#overwrite(field, text, { unlock: true, alarm: true });
  }

  notice(text: string): Buffer | undefined {
    const field = this.#noticeField;
    this.#hasNotice = field !== undefined;
    return field && this.#overwrite(field, text, {});
  }

  /** Restores what a notice has covered. Modified tags stay on, so that the next Enter still sends what was typed. */
  unlock(): Buffer {
    const field = this.#hasNotice ? this.#noticeField : undefined;
    this.#hasNotice = false;
    if (field && this.shown) return this.#overwrite(field, this.shown.textOf(field), { unlock: true });
    return new OutboundRecord(this.#device, 'write', { unlock: true }).toBuffer();
  }

  /** Leaves the screen unformatted, with nothing on it but `text`. */
  clear(text = ''): Buffer {
    this.shown = undefined;
    return new OutboundRecord(this.#device, 'eraseWrite', { unlock: true, resetModified: true }).text(text).toBuffer();
  }

  get #noticeField(): PlacedField | undefined {
    return this.shown?.plan.systemMessageField ?? this.shown?.plan.byName.get(STATUS_FIELD);
  }

  #overwrite(field: PlacedField, text: string, control: WriteControl): Buffer {
    const record = new OutboundRecord(this.#device, 'write', control);
    return record.at(field.address).text(text.padEnd(field.length, '\0'), field.length).toBuffer();
  }

  #writeField(record: OutboundRecord, field: PlacedField, page: PageContent, isErased: boolean): void {
    const given = page.fields.get(field);
    const data = this.#dataOf(field, given, page.codePage);
    const fill = this.#fillOf(field, page, data);
    const padding = isErased && fill === CHARACTER.null ? undefined : fill;
    const spare = field.length - data.length;
    const isRightJustified = given?.justify === 'R';
    record.at(field.address - 1).field(given?.attributes ?? field.attributes);
    if (isRightJustified && spare > 0) {
      if (padding === undefined) record.at(field.address + spare);
      else record.pad(padding, spare);
    }
    record.data(data);
    if (!isRightJustified && padding !== undefined) record.pad(padding, spare);
  }

  /** The byte for the rest of a field. Undefined leaves what the screen holds. PT erases only after new data. */
  #fillOf(field: PlacedField, { plan, mod }: PageContent, data: Uint8Array): number | undefined {
    // A message from IMS and a password never outlast the next write, whatever the fill.
    if (field === plan.systemMessageField || field.isPassword) return CHARACTER.null;
    const fill = plan.page.fill ?? mod.definition.fill;
    if (fill.kind === 'tab') return data.length > 0 ? CHARACTER.null : undefined;
    return fillByte(fill, this.#device.codePage);
  }

  #dataOf(field: PlacedField, given: FieldContent | undefined, codePage: CodePage): Uint8Array {
    if (!given?.data.length) return this.#device.codePage.encode(field.literal ?? '');
    if (this.#translation?.from !== codePage) {
      this.#translation = { from: codePage, table: translationTable(codePage, this.#device.codePage) };
    }
    const { table } = this.#translation;
    const { data, justify } = given;
    const length = Math.min(data.length, field.length);
    const start = justify === 'R' ? data.length - length : 0;
    const bytes = Buffer.allocUnsafe(length);
    for (let i = 0; i < length; i++) bytes[i] = table[data[start + i] ?? 0] ?? 0;
    return bytes;
  }
}

function translationTable(from: CodePage, to: CodePage): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => {
    const character = from.characterOf(byte);
    if (FORMAT_EFFECTORS.includes(character)) return CHARACTER.null;
    const translated = to.byteOf(character) ?? to.byteOf('?') ?? to.blank;
    return translated === HIGH_VALUE ? to.blank : translated;
  });
}
