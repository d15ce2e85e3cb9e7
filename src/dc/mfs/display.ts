import type { Clock } from '../../base/events/clock.ts';
import type { Device } from '../terminal/connection.ts';
import { OutboundRecord, type WriteControl } from '../terminal/outbound-record.ts';
import { DEFAULT_MOD, pageCaption, STATUS_FIELD, WAITING_CAPTION } from './default-formats.ts';
import type { BoundMod, BoundPage } from './format-library.ts';
import { mapOutput, type PageContent, textContent } from './page-content.ts';
import { PageWriter } from './page-writer.ts';
import type { PagedMessage } from './paged-message.ts';
import type { PlacedField, ScreenPlan } from './screen-plan.ts';

export interface DisplayOptions {
  readonly device: Device;
  readonly lterm: string;
  readonly clock: Clock;
  /** Whether more output is queued for this terminal. LTMSG and the default formats show it. */
  readonly isMessageWaiting?: (() => boolean) | undefined;
}

/** The page on the screen, with the very definitions that drew it. */
export interface ShownPage {
  readonly mod: BoundMod;
  readonly bound: BoundPage;
  readonly plan: ScreenPlan;
  readonly content: PageContent;
  readonly logicalPage: number;
  readonly physicalPage: number;
}

/** Writes the records for one screen, and remembers what they have put on it. */
export class Display {
  readonly #options: DisplayOptions;
  readonly #writer: PageWriter;
  #shown: ShownPage | undefined;
  /** Where a notice goes, and the text that comes back when it is over. */
  #noticePlace: { readonly field: PlacedField; readonly text: string } | undefined;
  #hasNotice = false;

  constructor(options: DisplayOptions) {
    this.#options = options;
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
    return new OutboundRecord(this.#options.device, 'write', { unlock: true }).toBuffer();
  }

  /** Leaves the screen unformatted. */
  clear(): Buffer {
    this.forget();
    return new OutboundRecord(this.#options.device, 'eraseWrite', { unlock: true, resetModified: true }).toBuffer();
  }

  /** Text on an unformatted screen: the last resort, for a library without the default formats. */
  plainText(text: string): Buffer {
    this.forget();
    const record = new OutboundRecord(this.#options.device, 'eraseWrite', { unlock: true, resetModified: true });
    return record.text(text).toBuffer();
  }

  forget(): void {
    this.#shown = undefined;
    this.#noticePlace = undefined;
    this.#hasNotice = false;
  }

  #contentOf(message: PagedMessage, sequence: number): PageContent {
    const { mod, page, plan, codePage, logicalPage, logicalPageCount } = message;
    const { clock, lterm, isMessageWaiting = () => false } = this.#options;
    const isLastPage = logicalPage === logicalPageCount;
    const circumstances = { time: clock.now(), lterm, sequence, logicalPage, isLastPage, isMessageWaiting };
    const content = mapOutput({ page, plan, codePage, circumstances, endsAtNull: mod.definition.option !== 3 });

    const status = plan.byName.get(STATUS_FIELD);
    const keys = status && content.fields.get(status);
    if (status && keys) {
      const caption = pageCaption(logicalPage, logicalPageCount) || (isMessageWaiting() ? WAITING_CAPTION : '');
      content.fields.set(status, textContent(status, caption + codePage.decode(keys.data), codePage));
    }
    return content;
  }

  #overwrite(field: PlacedField, text: string, control: WriteControl): Buffer {
    const record = new OutboundRecord(this.#options.device, 'write', control);
    return record.at(field.address).text(text.padEnd(field.length, '\0'), field.length).toBuffer();
  }
}
