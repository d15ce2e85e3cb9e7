import type { CodePage } from '../../base/codec/code-page.ts';
import type { BoundMod } from './format-library.ts';
import { type MessagePage, splitIntoPages } from './logical-pages.ts';
import type { OutputMessage } from './message.ts';
import type { ScreenPlan } from './screen-plan.ts';

const PAGE_REQUEST = /^(?:(L)(?:-(\d{1,4}))?|([+-]?)(\d{1,4}))?$/i;

/** An output message and the page of it that the operator has reached. */
export class PagedMessage {
  readonly mod: BoundMod;
  readonly codePage: CodePage;
  readonly #pages: readonly [MessagePage, ...MessagePage[]];
  #logical = 0;
  #physical = 0;

  constructor(mod: BoundMod, message: OutputMessage) {
    this.mod = mod;
    this.codePage = message.codePage;
    this.#pages = splitIntoPages(mod, message);
  }

  get page(): MessagePage {
    return this.#pages[this.#logical] ?? this.#pages[0];
  }

  get plan(): ScreenPlan {
    const { screens } = this.page.bound;
    return screens[this.#physical] ?? screens[0];
  }

  /** From 1. */
  get logicalPage(): number {
    return this.#logical + 1;
  }

  get logicalPageCount(): number {
    return this.#pages.length;
  }

  /** Within the logical page, from 1. */
  get physicalPage(): number {
    return this.#physical + 1;
  }

  get hasMorePhysicalPages(): boolean {
    return this.physicalPage < this.page.bound.screens.length;
  }

  get hasMorePages(): boolean {
    return this.hasMorePhysicalPages || this.logicalPage < this.logicalPageCount;
  }

  /** Goes to the next physical page, which may open the next logical page. False at the end of the message. */
  advance(): boolean {
    if (!this.hasMorePhysicalPages) return this.turnTo(this.logicalPage + 1);
    this.#physical++;
    return true;
  }

  /** False, with no move, if the message has no such logical page. */
  turnTo(logicalPage: number): boolean {
    if (logicalPage < 1 || logicalPage > this.logicalPageCount) return false;
    this.#logical = logicalPage - 1;
    this.#physical = 0;
    return true;
  }

  /** The logical page that the text after `=` asks for: nothing, `n`, `+n`, `-n`, `L` or `L-n`. */
  requestedPage(request: string): number | undefined {
    const match = PAGE_REQUEST.exec(request);
    if (!match) return undefined;
    const [, last, back = '0', sign, count] = match;
    if (last) return this.logicalPageCount - Number(back);
    if (count === undefined) return this.logicalPage + 1;
    return sign ? this.logicalPage + Number(sign + count) : Number(count);
  }
}
