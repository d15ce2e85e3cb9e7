import type { MessageDescriptor, MessageField } from '../../../base/gen/mfs/definition.ts';
import type { FormatLibrary } from '../format-library.ts';
import { CURSOR_FIELD_LENGTH } from '../page-content.ts';

/** One segment as a program declares it, in no particular language. */
export interface RecordLayout {
  readonly message: MessageDescriptor;
  /** What tells it from the message's other segments, such as `['PAGE2', 'SEG1']`. */
  readonly qualifiers: readonly string[];
  /** What a programmer must know beyond the fields. */
  readonly notes: readonly string[];
  readonly items: readonly Item[];
}

export type Item = FieldItem | LoopItem;

export interface FieldItem extends Pick<MessageField, 'attributeBytes' | 'hasBasicAttributes'> {
  readonly kind: 'text' | 'cursor' | 'binary';
  /** Letters and digits in upper case, and unique in its record. */
  readonly name: string;
  /** Without the attribute bytes. */
  readonly length: number;
}

export interface LoopItem {
  readonly kind: 'loop';
  readonly name: string;
  readonly count: number;
  readonly items: readonly FieldItem[];
}

const SUFFIX_LENGTH = 2;
const LETTERS: Readonly<Record<string, string>> = { '#': 'N', '@': 'A', $: 'D' };

/** A name that every language takes: `EXT#` becomes `EXTN`. */
export function plainName(name: string): string {
  return name.replace(/[#@$]/g, (character) => LETTERS[character] ?? '');
}

/** The segments of a MOD, then those of the MIDs that follow it. */
export function recordLayoutsOf(mod: MessageDescriptor, library: FormatLibrary): RecordLayout[] {
  const mids = [...new Set(mod.pages.map(({ next }) => next))].flatMap((name) => library.findMid(name ?? '') ?? []);
  return [mod, ...mids].flatMap((message) => {
    const pages = library.findFormat(message.format)?.devices.flatMap((device) => device.pages) ?? [];
    const cursorFields = new Set(pages.flatMap(({ cursors }) => cursors.flatMap(({ field }) => field ?? [])));
    return message.pages.flatMap(({ segments }, page) =>
      segments.map(({ fields }, segment) => ({
        message,
        qualifiers: [...numbered('PAGE', page, message.pages), ...numbered('SEG', segment, segments)],
        notes: notesOn(message, fields),
        items: new ItemNamer(cursorFields, message.type === 'INPUT' && segment === 0).itemsOf(fields),
      })),
    );
  });
}

function numbered(word: string, index: number, among: readonly unknown[]): string[] {
  return among.length > 1 ? [`${word}${index + 1}`] : [];
}

function notesOn({ type, option }: MessageDescriptor, fields: readonly MessageField[]): string[] {
  if (option === 3) return ['OPT=3: fields travel with a length and an offset each.'];
  const hasNullFill = type === 'INPUT' && fields.some(({ fill }) => fill.kind === 'null');
  return hasNullFill ? ['FILL=NULL: short or missing data moves later fields left.'] : [];
}

class ItemNamer {
  readonly #cursorFields: ReadonlySet<string | undefined>;
  readonly #startsWithCode: boolean;
  /** The names that a record's prefix uses are taken from the start. */
  readonly #taken = new Set(['LL', 'ZZ']);

  constructor(cursorFields: ReadonlySet<string | undefined>, startsWithCode: boolean) {
    this.#cursorFields = cursorFields;
    this.#startsWithCode = startsWithCode;
  }

  itemsOf(fields: readonly MessageField[]): Item[] {
    return fields.flatMap((field, index): Item[] => {
      const { loop } = field;
      if (!loop) return this.#fieldItems(field, field.deviceField, index === 0);
      if (loop.start !== index) return [];
      const all = fields.filter((other) => other.loop === loop);
      const firstTurn = all.slice(0, all.length / loop.count);
      const items = firstTurn.flatMap((one) => this.#fieldItems(one, one.deviceField?.slice(0, -SUFFIX_LENGTH), false));
      return items.length > 0 ? [{ kind: 'loop', name: this.#unique('ROWS'), count: loop.count, items }] : [];
    });
  }

  /** None for a literal of a MOD, which takes no bytes. */
  #fieldItems(field: MessageField, deviceName: string | undefined, isFirst: boolean): FieldItem[] {
    if (field.length === 0) return [];
    const { attributeBytes, hasBasicAttributes, isControlArea } = field;
    const length = field.length - attributeBytes;
    const name = this.#unique(plainName(field.label ?? deviceName ?? this.#nameByUse(field, isFirst)));
    const isCursor = this.#cursorFields.has(field.deviceField) && field.length === CURSOR_FIELD_LENGTH;
    const item = { name, attributeBytes, hasBasicAttributes, length };
    if (isCursor) return [{ kind: 'cursor', ...item }];
    return [{ kind: isControlArea ? 'binary' : 'text', ...item }];
  }

  #nameByUse({ isControlArea, literal }: MessageField, isFirst: boolean): string {
    if (isControlArea) return 'SCA';
    if (literal === undefined) return 'SPARE';
    return isFirst && this.#startsWithCode ? 'TRANCODE' : 'LITERAL';
  }

  #unique(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.#taken.has(name); count++) name = `${wanted}${count}`;
    this.#taken.add(name);
    return name;
  }
}
