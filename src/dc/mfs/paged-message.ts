import { type CodePage, LLZZ_LENGTH, type MessageContent } from '../../base/codec/index.ts';
import type { PageCondition } from '../../base/gen/index.ts';
import type { BoundMod, BoundPage } from './format-library.ts';
import { COMPARISONS } from './operands.ts';
import type { ScreenPlan } from './screen-plan.ts';

export const NO_BYTES = Buffer.alloc(0);

const PAGE_REQUEST = /^(?:(L)(?:-(\d{1,4}))?|([+-]?)(\d{1,4}))?$/i;

/** The bit of Z2 by which a program starts a new logical page. */
const NEW_PAGE = 0x40;
const Z2_OFFSET = 3;
const SEGMENT_NUMBER_LENGTH = 2;
/** Under option 3, a length and an offset stand before each field. */
export const FIELD_PREFIX_LENGTH = 4;

/** An output segment, read by the offsets of the MOD whatever its option. */
export interface OutputSegment {
  /** Shorter than `length`, or empty, where the program sent less. */
  bytesAt(offset: number, length: number): Buffer;
}

export interface MessagePage {
  readonly bound: BoundPage;
  /** By their place in the LPAGE. Option 3 may leave holes. */
  readonly segments: (OutputSegment | undefined)[];
}

/** An output message and the page of it that the operator has reached. */
export class PagedMessage {
  readonly codePage: CodePage;
  /** From 1. Only `advance` and `turnTo` change it. */
  logicalPage = 1;
  /** Within the logical page, from 1. */
  physicalPage = 1;
  readonly #pages: readonly [MessagePage, ...MessagePage[]];

  constructor(
    readonly mod: BoundMod,
    message: MessageContent,
  ) {
    this.codePage = message.codePage;
    this.#pages = splitIntoPages(mod, message);
  }

  get page(): MessagePage {
    return this.#pages[this.logicalPage - 1] ?? this.#pages[0];
  }

  get plan(): ScreenPlan {
    const { screens } = this.page.bound;
    return screens[this.physicalPage - 1] ?? screens[0];
  }

  get logicalPageCount(): number {
    return this.#pages.length;
  }

  get hasMorePhysicalPages(): boolean {
    return this.physicalPage < this.page.bound.screens.length;
  }

  /** Goes to the next physical page, which may open the next logical page. False at the end of the message. */
  advance(): boolean {
    if (!this.hasMorePhysicalPages) return this.turnTo(this.logicalPage + 1);
    this.physicalPage++;
    return true;
  }

  /** False, with no move, if the message has no such logical page. */
  turnTo(logicalPage: number): boolean {
    if (logicalPage < 1 || logicalPage > this.logicalPageCount) return false;
    this.logicalPage = logicalPage;
    this.physicalPage = 1;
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

/** Splits the segments of a message into logical pages. A message with no segments has the first LPAGE. */
export function splitIntoPages(mod: BoundMod, message: MessageContent): [MessagePage, ...MessagePage[]] {
  const tagged = mod.definition.option === 3;
  const pages: MessagePage[] = [];
  for (const bytes of message.segments) {
    const segment = tagged ? taggedSegment(bytes) : fixedSegment(bytes);
    const place = tagged ? placeOf(bytes) : undefined;
    let page = pages.at(-1);
    if (!page || (bytes[Z2_OFFSET] ?? 0) & NEW_PAGE || !hasRoom(page, place)) {
      page = { bound: choosePage(mod, segment, message.codePage), segments: [] };
      pages.push(page);
    }
    page.segments[place ?? page.segments.length] = segment;
  }
  const [first = { bound: mod.pages[0], segments: [] }, ...rest] = pages;
  return [first, ...rest];
}

function hasRoom({ bound, segments }: MessagePage, place: number | undefined): boolean {
  return place === undefined ? segments.length < bound.definition.segments.length : place >= segments.length;
}

/** The first LPAGE whose COND holds, or else the last. */
function choosePage({ pages }: BoundMod, first: OutputSegment, codePage: CodePage): BoundPage {
  const isMet = ({ offset, comparison, value }: PageCondition): boolean =>
    COMPARISONS[comparison](first.bytesAt(offset, value.length).compare(codePage.encode(value)));
  const chosen = pages.find(({ definition }) => definition.condition && isMet(definition.condition));
  return chosen ?? pages.at(-1) ?? pages[0];
}

function fixedSegment(bytes: Buffer): OutputSegment {
  return { bytesAt: (offset, length) => bytes.subarray(offset, offset + length) };
}

/** The 0-based place that an option 3 segment claims. */
function placeOf(bytes: Buffer): number {
  return bytes.length < LLZZ_LENGTH + SEGMENT_NUMBER_LENGTH ? 0 : Math.max(0, bytes.readUInt16BE(LLZZ_LENGTH) - 1);
}

function taggedSegment(bytes: Buffer): OutputSegment {
  const fields = new Map<number, Buffer>();
  let at = LLZZ_LENGTH + SEGMENT_NUMBER_LENGTH;
  while (at + FIELD_PREFIX_LENGTH <= bytes.length) {
    const length = bytes.readUInt16BE(at);
    if (length < FIELD_PREFIX_LENGTH) break;
    fields.set(bytes.readUInt16BE(at + 2), bytes.subarray(at + FIELD_PREFIX_LENGTH, at + length));
    at += length;
  }
  const within = (offset: number): Buffer => {
    const [start, data] = [...fields].find(([start, data]) => start < offset && offset < start + data.length) ?? [];
    return data?.subarray(offset - (start ?? 0)) ?? NO_BYTES;
  };
  return { bytesAt: (offset, length) => (fields.get(offset) ?? within(offset)).subarray(0, length) };
}
