// Writes formatted pages and system messages as 3270 records.
import { Buffer } from 'node:buffer';
import type { CodePage } from '../../base/codec/code-page.ts';
import type { Clock } from '../../base/events/clock.ts';
import type { Fill } from '../../base/gen/mfs/definition.ts';
import type { Device } from '../terminal/connection.ts';
import { CHARACTER } from '../terminal/data-stream.ts';
import { OutboundRecord, type WriteCommand, type WriteControl } from '../terminal/outbound-record.ts';
import { DEFAULT_MOD, pageCaption, STATUS_FIELD, WAITING_CAPTION } from './default-formats.ts';
import type { BoundMod, BoundPage } from './format-library.ts';
import { fillByte, HIGH_VALUE } from './operands.ts';
import { CONTROL, type FieldContent, mapOutput, type PageContent, textContent } from './page-content.ts';
import type { PagedMessage } from './paged-message.ts';
import { needsAlternateSize, type PlacedField, type ScreenPlan } from './screen-plan.ts';

export interface ScreenWriterOptions {
  readonly device: Device;
  readonly lterm: string;
  readonly clock: Clock;
  /** Whether more output is queued for this terminal. LTMSG and the default formats show it. */
  readonly isMessageWaiting?: (() => boolean) | undefined;
}

/** The page on the screen, with the exact definitions that drew it. */
export interface ShownPage {
  readonly mod: BoundMod;
  readonly bound: BoundPage;
  readonly plan: ScreenPlan;
  readonly content: PageContent;
  readonly logicalPage: number;
  readonly physicalPage: number;
}

/** MFS sends these as nulls: backspace, tab, line feed, carriage return and new line. */
const FORMAT_EFFECTORS = '\b\t\n\r\x85';

interface PageWrite {
  readonly plan: ScreenPlan;
  readonly content: PageContent;
  readonly codePage: CodePage;
  readonly fill: Fill;
  /** Whether the screen already holds this plan's literals. */
  readonly isOnScreen: boolean;
}

/** Writes the records for one screen, and remembers what they have put on it. */
export class ScreenWriter {
  readonly #writer: PageWriter;
  #shown: ShownPage | undefined;
  /** Where a notice goes, and the text that comes back when it is over. */
  #noticePlace: { readonly field: PlacedField; readonly text: string } | undefined;
  #hasNotice = false;

  constructor(private readonly options: ScreenWriterOptions) {
    this.#writer = new PageWriter(options.device);
  }

  /** Undefined while the screen is unformatted, or holds what MFS did not draw. */
  get shown(): ShownPage | undefined {
    return this.#shown;
  }

  /** Whether the screen holds nothing but one line from IMS. */
  get showsSystemLine(): boolean {
    return this.#shown?.mod.definition.name === DEFAULT_MOD.systemLine;
  }

  /** Draws the page that `message` has reached. `sequence` is for LTSEQ. */
  draw(message: PagedMessage, sequence: number): Buffer {
    const { mod, page, plan, codePage, logicalPage, physicalPage } = message;
    const content = this.#contentOf(message, sequence);
    const fill = plan.page.fill ?? mod.definition.fill;
    const record = this.#writer.write({ plan, content, codePage, fill, isOnScreen: this.#shown?.plan === plan });

    const field = plan.systemMessageField ?? plan.byName.get(STATUS_FIELD);
    const data = field && content.fields.get(field)?.data;
    this.#noticePlace = field && { field, text: data ? codePage.decode(data) : '' };
    this.#hasNotice = false;
    this.#shown = { mod, bound: page.bound, plan, content, logicalPage, physicalPage };
    return record;
  }

  /** Puts text in the SYSMSG field and disturbs nothing else. Undefined if there is none, or it is too short. */
  systemMessage(text: string): Buffer | undefined {
    const field = this.#shown?.plan.systemMessageField;
    if (!field || text.length > field.length) return undefined;
    this.#hasNotice = false;
    return this.#overwrite(field, text, { unlock: true, alarm: true });
  }

  notice(text: string): Buffer | undefined {
    if (!this.#noticePlace) return undefined;
    this.#hasNotice = true;
    return this.#overwrite(this.#noticePlace.field, text, {});
  }

  /** Modified tags stay on, so that what was typed is still sent by the next Enter. */
  unlock(): Buffer {
    const place = this.#hasNotice ? this.#noticePlace : undefined;
    this.#hasNotice = false;
    if (place) return this.#overwrite(place.field, place.text, { unlock: true });
    return new OutboundRecord(this.options.device, 'write', { unlock: true }).toBuffer();
  }

  /** Leaves the screen unformatted. */
  clear(): Buffer {
    this.forget();
    return new OutboundRecord(this.options.device, 'eraseWrite', { unlock: true, resetModified: true }).toBuffer();
  }

  /** Text on an unformatted screen: the last resort, for a library without the default formats. */
  plainText(text: string): Buffer {
    this.forget();
    const record = new OutboundRecord(this.options.device, 'eraseWrite', { unlock: true, resetModified: true });
    return record.text(text).toBuffer();
  }

  forget(): void {
    this.#shown = undefined;
    this.#noticePlace = undefined;
    this.#hasNotice = false;
  }

  #contentOf(message: PagedMessage, sequence: number): PageContent {
    const { mod, page, plan, codePage, logicalPage, logicalPageCount } = message;
    const { clock, lterm, isMessageWaiting = () => false } = this.options;
    const isLastPage = logicalPage === logicalPageCount;
    const context = { time: clock.now(), lterm, sequence, logicalPage, isLastPage, isMessageWaiting };
    const content = mapOutput({ page, plan, codePage, context, endsAtNull: mod.definition.option !== 3 });

    const status = plan.byName.get(STATUS_FIELD);
    const keys = status && content.fields.get(status);
    if (status && keys) {
      const caption = pageCaption(logicalPage, logicalPageCount) || (isMessageWaiting() ? WAITING_CAPTION : '');
      content.fields.set(status, textContent(status, caption + codePage.decode(keys.data), codePage));
    }
    return content;
  }

  #overwrite(field: PlacedField, text: string, control: WriteControl): Buffer {
    const record = new OutboundRecord(this.options.device, 'write', control);
    return record.at(field.address).text(text.padEnd(field.length, '\0'), field.length).toBuffer();
  }
}

/** Turns the content of a page into a 3270 write for one terminal. */
class PageWriter {
  #translation: { readonly from: CodePage; readonly table: Uint8Array } | undefined;

  constructor(private readonly device: Device) {}

  write(page: PageWrite): Buffer {
    const { plan, content } = page;
    const redraws = !page.isOnScreen || (content.control & CONTROL.forceFormat) !== 0;
    const erase: WriteCommand = needsAlternateSize(plan.device) ? 'eraseWriteAlternate' : 'eraseWrite';
    const record = new OutboundRecord(this.device, redraws ? erase : 'write', {
      unlock: true,
      resetModified: true,
      alarm: (content.control & CONTROL.alarm) !== 0,
    });
    if (!redraws && content.control & CONTROL.eraseUnprotected) record.at(0).eraseUnprotectedTo(0);
    for (const field of plan.variableFields) this.#writeField(record, field, page, redraws);
    record.at(content.cursor ?? plan.cursor).cursor();
    return redraws ? Buffer.concat([record.toBuffer(), plan.background(this.device)]) : record.toBuffer();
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
    return fillByte(fill, this.device.codePage);
  }

  #dataOf(field: PlacedField, given: FieldContent | undefined, codePage: CodePage): Uint8Array {
    if (!given?.data.length) return this.device.codePage.encode(field.literal ?? '');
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
      this.#translation = { from: codePage, table: translationTable(codePage, this.device.codePage) };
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
