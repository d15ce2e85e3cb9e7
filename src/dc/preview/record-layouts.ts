// The segments of a MID or MOD as a program declares them, in COBOL or TypeScript.

import type { MessageDescriptor, MessageField } from '../../base/gen/index.ts';
import { zeroPadded } from '../../base/text/index.ts';
import { CURSOR_FIELD_LENGTH, type FormatLibrary } from '../mfs/index.ts';

/** One segment as a program declares it, in no particular language. */
interface RecordLayout {
  readonly message: MessageDescriptor;
  /** What distinguishes it from the message's other segments, such as `['PAGE2', 'SEG1']`. */
  readonly qualifiers: readonly string[];
  /** What a programmer must know beyond the fields. */
  readonly notes: readonly string[];
  readonly items: readonly Item[];
}

type Item = FieldItem | LoopItem;

interface FieldItem extends Pick<MessageField, 'attributeBytes' | 'hasBasicAttributes'> {
  readonly kind: 'text' | 'cursor' | 'binary';
  /** Letters and digits in upper case, and unique in its record. */
  readonly name: string;
  /** Without the attribute bytes. */
  readonly length: number;
}

interface LoopItem {
  readonly kind: 'loop';
  readonly name: string;
  readonly count: number;
  readonly items: readonly FieldItem[];
}

const SUFFIX_LENGTH = 2;
const LETTERS: Readonly<Record<string, string>> = { '#': 'N', '@': 'A', $: 'D' };

const AREA_A = ' '.repeat(7);
const COMMENT = `${' '.repeat(6)}* `;
const CLAUSE_COLUMN = 52;
const HALFWORD = 'PIC S9(4) COMP';

const BUILDERS = ['attributed', 'binary', 'bytes', 'char', 'layout', 'occurs', 'packed', 'segment', 'zoned'];
/** Attribute bytes come in pairs, of which ATTR=YES has the first. */
const PAIR_LENGTH = 2;

/** A name that every language takes: `EXT#` becomes `EXTN`. */
function plainName(name: string): string {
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
        items: new ItemBuilder(cursorFields, message.type === 'INPUT' && segment === 0).itemsOf(fields),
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

class ItemBuilder {
  /** The names that a record's prefix uses are taken from the start. */
  readonly #taken = new Set(['LL', 'ZZ']);

  constructor(
    private readonly cursorFields: ReadonlySet<string | undefined>,
    private readonly startsWithCode: boolean,
  ) {}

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
    const isCursor = this.cursorFields.has(field.deviceField) && field.length === CURSOR_FIELD_LENGTH;
    const item = { name, attributeBytes, hasBasicAttributes, length };
    if (isCursor) return [{ kind: 'cursor', ...item }];
    return [{ kind: isControlArea ? 'binary' : 'text', ...item }];
  }

  #nameByUse({ isControlArea, literal }: MessageField, isFirst: boolean): string {
    if (isControlArea) return 'SCA';
    if (literal === undefined) return 'SPARE';
    return isFirst && this.startsWithCode ? 'TRANCODE' : 'LITERAL';
  }

  #unique(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.#taken.has(name); count++) name = `${wanted}${count}`;
    this.#taken.add(name);
    return name;
  }
}

const kindOf = ({ type }: MessageDescriptor): string => (type === 'INPUT' ? 'MID' : 'MOD');

/** Fixed-form COBOL. Every name starts with that of its message, which keeps it clear of reserved words. */
export function cobolRecord({ message, qualifiers, notes, items }: RecordLayout): string {
  const prefix = [plainName(message.name), ...qualifiers.map((word) => word.replace(/(?<=^.)\D+/, ''))].join('-');
  return [
    ...[[kindOf(message), message.name, ...qualifiers].join(' '), ...notes].map((line) => COMMENT + line),
    entry(1, `${prefix}-${kindOf(message)}`),
    entry(5, `${prefix}-LL`, HALFWORD),
    entry(5, `${prefix}-ZZ`, HALFWORD),
    ...items.flatMap((item) => entriesOf(item, 5, prefix)),
    '',
  ].join('\n');
}

function entriesOf(item: Item, level: number, prefix: string): string[] {
  const name = `${prefix}-${item.name}${/^M[IO]D$/.test(item.name) ? '-DATA' : ''}`;
  if (item.kind === 'loop') {
    const members = item.items.flatMap((member) => entriesOf(member, level + 5, prefix));
    return [entry(level, name, `OCCURS ${item.count} TIMES`), ...members];
  }
  if (item.kind === 'cursor') return [entry(level, `${name}-LINE`, HALFWORD), entry(level, `${name}-COL`, HALFWORD)];
  const basic = item.hasBasicAttributes ? PAIR_LENGTH : 0;
  const parts = Object.entries({ '-ATTR': basic, '-EATT': item.attributeBytes - basic, '': item.length });
  return parts.flatMap(([suffix, length]) => (length > 0 ? entry(level, name + suffix, `PIC X(${length})`) : []));
}

function entry(level: number, name: string, clause?: string): string {
  const start = `${AREA_A}${' '.repeat(4 * Math.floor(level / 5))}${zeroPadded(level, 2)}  ${name}`;
  return clause ? `${start.padEnd(CLAUSE_COLUMN - 2)} ${clause}.` : `${start}.`;
}

/** Declarations, after the import of the builders that they use. */
export function moduleOf(declarations: readonly string[]): string {
  const body = declarations.join('\n');
  const used = BUILDERS.filter((builder) => body.includes(` ${builder}(`));
  return `import { ${used.join(', ')} } from 'imslab';\n\n${body}`;
}

const identifierOf = (name: string): string => name.toLowerCase().replace(/^\d/, '_$&');
const capitalised = (word: string): string => word.charAt(0) + word.slice(1).toLowerCase();

export function layoutDeclaration({ message, qualifiers, notes, items }: RecordLayout): string {
  const name = identifierOf(plainName(message.name)) + [message.type, ...qualifiers].map(capitalised).join('');
  const title = [kindOf(message), message.name, ...qualifiers].join(' ');
  return `/** ${[`${title}.`, ...notes].join(' ')} */\nexport const ${name} = ${layoutOf(items, '')};\n`;
}

function layoutOf(items: readonly Item[], indent: string): string {
  const lines = items.map((item) => `${indent}  ${identifierOf(item.name)}: ${builderOf(item, `${indent}  `)},\n`);
  return `layout({\n${lines.join('')}${indent}})`;
}

function builderOf(item: Item, indent: string): string {
  if (item.kind === 'loop') return `occurs(${item.count}, ${layoutOf(item.items, indent)})`;
  if (item.kind === 'cursor') return 'layout({ line: binary(2), column: binary(2) })';
  const { attributeBytes, hasBasicAttributes, length } = item;
  if (item.kind === 'binary') return `bytes(${attributeBytes + length})`;
  if (attributeBytes === 0) return `char(${length})`;
  if (!hasBasicAttributes) return `attributed(${length}, ${attributeBytes / PAIR_LENGTH}, { basic: false })`;
  const extendedPairs = attributeBytes / PAIR_LENGTH - 1;
  return extendedPairs > 0 ? `attributed(${length}, ${extendedPairs})` : `attributed(${length})`;
}
