// Keeps passwords and other dark fields out of the trace.
import { type CodePage, LLZZ_LENGTH, type MessageContent } from '../../base/codec/index.ts';
import type { DeviceAttributes, MessageField } from '../../base/gen/index.ts';
import { hexDigits, printable } from '../../base/text/index.ts';
import type { BoundPage, OutputSegment } from '../../dc/mfs/index.ts';
import { applyAttributeBytes, isDefaultMid, isTextMod, splitIntoPages } from '../../dc/mfs/index.ts';
import type { Interaction, InteractionStart, Recorded } from '../trace/index.ts';

export const HIDDEN = '•';
/** Any run of this many characters from a typed secret is hidden, in case a program keeps only part of it. */
const FRAGMENT = 4;
const WORD = /[\p{L}\p{N}]+/gu;
/** The length of a transaction code and its blank, which IMS may remove from the front of a segment or add to it. */
const MAX_SHIFT = 9;

/** Bytes that are safe to show. A hidden one is undefined. */
export type MaskedBytes = readonly (number | undefined)[];

interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** The data of an MFLD, without its attribute bytes. The offset counts LLZZ. */
interface MappedField extends ByteRange {
  readonly name: string;
  readonly isDark: boolean;
}

interface MappedSegment {
  readonly bytes: Buffer;
  readonly codePage: CodePage;
  readonly fields: readonly MappedField[];
}

/**
 * Hides dark (non-display) fields in all that the trace shows of an interaction: by position in a message, and by value
 * everywhere. If a program filled the field, words that are also visible on the screen are not hidden, because formats
 * commonly keep the current key in a dark field.
 */
export class Redactor {
  readonly mask: Mask;
  readonly #layouts: readonly (MappedSegment & { readonly text: string })[];

  constructor(interaction: Interaction, secrets: Iterable<string>) {
    const { key, darkFields, visibleText } = interaction.start;
    const layouts = layoutsOf(interaction);
    const sent = key.format ? key.fields : [];
    const mapped = layouts.flatMap(({ bytes, codePage, fields }) =>
      fields.map(({ offset, length, isDark }) => ({ isDark, text: codePage.decode(bytes, offset, offset + length) })),
    );
    const values = [
      ...sent.map(({ address, data }) => ({ isDark: darkFields.has(address), text: key.codePage.decode(data) })),
      ...mapped,
      { isDark: false, text: visibleText },
    ];
    const words = (dark: boolean): string[] =>
      values.flatMap(({ isDark, text }) => (isDark === dark ? wordsOf(text) : []));
    const visible = new Set(words(false));
    const hidden = words(true).filter((word) => !visible.has(word));
    this.mask = new Mask(secrets, hidden);
    this.#layouts = layouts.map((each) => ({ ...each, text: dataOf(each.bytes, each.codePage) }));
  }

  /** For a message segment with its LLZZ, from MFS, a program or a queue. `fields` is empty if MFS does not map it. */
  segment(bytes: Buffer, codePage: CodePage): { cells: MaskedBytes; fields: MappedField[] } {
    const text = dataOf(bytes, codePage);
    const layout =
      this.#layouts.find((known) => known.text === text) ?? this.#layouts.find((known) => isShifted(known.text, text));
    const shift = text.length - (layout?.text.length ?? 0);
    const fields = (layout?.fields ?? [])
      .map((field) => ({ ...field, offset: field.offset + shift }))
      .filter(({ offset }) => offset >= LLZZ_LENGTH);
    const dark = fields.filter(({ isDark }) => isDark);
    return { cells: this.mask.cells(bytes, codePage, dark), fields };
  }
}

const dataOf = (segment: Buffer, codePage: CodePage): string => upperCased(codePage.decode(segment, LLZZ_LENGTH));

function isShifted(a: string, b: string): boolean {
  return Math.abs(a.length - b.length) <= MAX_SHIFT && a !== '' && b !== '' && (a.endsWith(b) || b.endsWith(a));
}

/** Upper case that keeps the length (unlike ß to SS), so that offsets in the text are offsets in the bytes. */
const upperCased = (text: string): string => text.replace(/[a-zà-öø-þ]+/g, (letters) => letters.toUpperCase());

const wordsOf = (text: string): string[] => upperCased(text).match(WORD) ?? [];

/** Hides the values of dark fields wherever they turn up, in any case and code page, as text or packed. */
export class Mask {
  readonly #fragments = new Set<string>();
  readonly #words: Set<string>;
  readonly #packed: RegExp[] = [];

  /** `words` are hidden only as whole words. */
  constructor(typed: Iterable<string>, words: Iterable<string> = []) {
    this.#words = new Set(words);
    for (const secret of Array.from(typed, upperCased)) {
      if (secret.length < FRAGMENT - 1) for (const word of wordsOf(secret)) this.#words.add(word);
      else for (const fragment of fragmentsOf(secret)) this.#fragments.add(fragment);
      if (/^\d{3,}$/.test(secret)) this.#packed.push(new RegExp(`${secret}[cdf]`, 'g'));
    }
  }

  /** `dark` are ranges that are hidden whatever they hold. */
  cells(bytes: Buffer, codePage: CodePage, dark: readonly ByteRange[] = []): MaskedBytes {
    const cells: (number | undefined)[] = [...bytes];
    for (const { offset, length } of [...dark, ...this.#rangesIn(codePage.decode(bytes)), ...this.#packedIn(bytes)]) {
      cells.fill(undefined, offset, offset + length);
    }
    return cells;
  }

  text(text: string): string {
    const characters = printable(text, ' ').split('');
    for (const { offset, length } of this.#rangesIn(text)) characters.fill(HIDDEN, offset, offset + length);
    return characters.join('');
  }

  #rangesIn(text: string): ByteRange[] {
    const upper = upperCased(text);
    const words = this.#words.size > 0 ? [...upper.matchAll(WORD)].filter(([word]) => this.#words.has(word)) : [];
    const ranges = words.map(({ index, 0: word }) => ({ offset: index, length: word.length }));
    for (let offset = 0; this.#fragments.size > 0 && offset < upper.length; offset++) {
      for (const length of [FRAGMENT - 1, FRAGMENT]) {
        if (this.#fragments.has(upper.slice(offset, offset + length))) ranges.push({ offset, length });
      }
    }
    return ranges;
  }

  #packedIn(bytes: Buffer): ByteRange[] {
    return this.#packed
      .flatMap((pattern) => [...bytes.toString('hex').matchAll(pattern)])
      .filter(({ index, 0: digits }) => (index + digits.length) % 2 === 0)
      .map(({ index, 0: digits }) => ({ offset: Math.floor(index / 2), length: Math.ceil(digits.length / 2) }));
  }
}

function fragmentsOf(secret: string): string[] {
  const starts = Array.from({ length: Math.max(secret.length - FRAGMENT, 0) + 1 }, (_, start) => start);
  return starts.map((start) => secret.slice(start, start + FRAGMENT)).filter((fragment) => fragment.trim() !== '');
}

/** One character for each byte. */
export function maskedText(cells: MaskedBytes, codePage: CodePage, control = '.'): string {
  return printable(cells.map((byte) => (byte === undefined ? HIDDEN : codePage.characterOf(byte))).join(''), control);
}

export function maskedHex(cells: MaskedBytes): string {
  return cells.map((byte) => (byte === undefined ? HIDDEN + HIDDEN : hexDigits(byte))).join('');
}

/** Text without its padding, or hexadecimal if it is not text. */
export function maskedValue(cells: MaskedBytes, codePage: CodePage): string {
  const text = maskedText(cells, codePage, '\0');
  return text.includes('\0') ? `X'${maskedHex(cells)}'` : squeezed(text);
}

export const squeezed = (text: string): string => text.trim().replace(/ +/g, ' ');

const isDark = (attributes: DeviceAttributes | undefined): boolean => attributes?.intensity === 'dark';

/** The position of each MFLD in the messages of an interaction. */
function layoutsOf(interaction: Interaction): MappedSegment[] {
  const { start, events } = interaction;
  return [
    ...events.flatMap((event) => (event.kind === 'input' ? inputLayout(event, start) : [])),
    ...outputsOf(interaction).flatMap((message) => outputLayout(message, start)),
  ];
}

function mappedField(field: MessageField, offset: number, length: number, isDark: boolean): MappedField {
  const name = field.deviceField ?? field.label ?? (field.literal === undefined ? '(filler)' : '(literal)');
  return { name, offset: offset + field.attributeBytes, length: length - field.attributeBytes, isDark };
}

/** Leaves out a segment that option 3 or FILL=NULL has compressed, as its fields have no fixed offsets. */
function inputLayout(input: Recorded<'input'>, { key, libraries }: InteractionStart): MappedSegment[] {
  const { mid, segments, codePage } = input;
  const { format } = key;
  if (!mid || !format || isDefaultMid(mid) || libraries.formats.findMid(mid)?.option === 3) return [];
  const places = [
    ...format.otherInput.map((place) => ({ place, isDark: false })),
    ...format.fields.flatMap(({ input: place, attributes }) => (place ? { place, isDark: isDark(attributes) } : [])),
  ].sort((a, b) => a.place.offset - b.place.offset);
  return segments.flatMap((bytes, index) => {
    const own = places.filter(({ place }) => place.segment === index + 1);
    const fields = own.map(({ place, isDark }) => mappedField(place, place.offset, place.length, isDark));
    const end = Math.max(...fields.map(({ offset, length }) => offset + length));
    return end === bytes.length ? [{ bytes, codePage, fields }] : [];
  });
}

/** The messages that were shown, and those that programs have inserted, which may not have reached a screen yet. */
function outputsOf({ events, start }: Interaction): MessageContent[] {
  const { format } = start.key;
  const usualMod = start.libraries.formats.findMid(format?.mid ?? '')?.pages[0]?.next;
  const messages: MessageContent[] = events.filter((event) => event.kind === 'output');
  const open = new Map<string, Buffer[]>();
  const insert = ({ func, region, pcbIndex, ioArea, extra, codePage }: Recorded<'call'>): void => {
    const pcb = `${region} ${pcbIndex}`;
    if (func === 'PURG') open.delete(pcb);
    if (!ioArea || (func !== 'ISRT' && func !== 'PURG')) return;
    const segments = open.get(pcb) ?? [];
    if (segments.push(ioArea) === 1) messages.push({ mod: modIn(extra, codePage) ?? usualMod, segments, codePage });
    open.set(pcb, segments);
  };
  for (const event of events) {
    if (event.kind === 'commit' || event.kind === 'backout') open.clear();
    if (event.kind === 'call' && !event.dbd && !event.isSpa) insert(event);
  }
  return messages;
}

export function modIn([name]: readonly Buffer[], codePage: CodePage): string | undefined {
  return name && (codePage.decode(name, 0, 8).trim() || undefined);
}

function outputLayout(message: MessageContent, { key, libraries }: InteractionStart): MappedSegment[] {
  const name = message.mod?.trimEnd() ?? '';
  const mod = isTextMod(name) ? undefined : libraries.formats.bind(name, key.model);
  if (!mod) return [];
  // Each segment gets its own ArrayBuffer, so that a field's `byteOffset` is its offset in the segment.
  const segments = message.segments.map((bytes) => Buffer.from(new Uint8Array(bytes).buffer));
  const { codePage } = message;
  return splitIntoPages(mod, { ...message, segments }).flatMap((page) =>
    page.segments.flatMap((segment, index) => (segment ? outputSegment(segment, index, page.bound, codePage) : [])),
  );
}

function outputSegment(segment: OutputSegment, index: number, page: BoundPage, codePage: CodePage): MappedSegment[] {
  const filled = (page.definition.segments[index]?.fields ?? [])
    .map((field) => ({ field, data: segment.bytesAt(field.offset, field.length) }))
    .filter(({ field, data }) => data.length > field.attributeBytes && data.byteOffset >= LLZZ_LENGTH);
  const fields = filled.map(({ field, data }) => {
    const target = page.screens.map(({ byName }) => byName.get(field.deviceField)).find(Boolean);
    const shown = target && applyAttributeBytes(target.attributes, data.subarray(0, field.attributeBytes), codePage);
    return mappedField(field, data.byteOffset, data.length, isDark(shown?.attributes));
  });
  return filled.slice(0, 1).map(({ data }) => ({ bytes: Buffer.from(data.buffer), codePage, fields }));
}
