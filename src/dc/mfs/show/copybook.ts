import { type FieldItem, type Item, plainName, type RecordLayout } from './record-layouts.ts';

const AREA_A = ' '.repeat(7);
const COMMENT = `${' '.repeat(6)}* `;
const CLAUSE_COLUMN = 52;
const HALFWORD = 'PIC S9(4) COMP';
const BASIC_ATTRIBUTE_BYTES = 2;

/** Fixed-form COBOL. Every name starts with that of its message, which keeps it clear of reserved words. */
export function copybookOf(layouts: readonly RecordLayout[]): string {
  return layouts.map(recordOf).join('\n');
}

function recordOf({ message, qualifiers, notes, items }: RecordLayout): string {
  const prefix = [plainName(message.name), ...qualifiers.map((word) => word.replace(/(?<=^.)\D+/, ''))].join('-');
  const kind = message.type === 'INPUT' ? 'MID' : 'MOD';
  return [
    ...[[kind, message.name, ...qualifiers].join(' '), ...notes].map((line) => COMMENT + line),
    entry(1, `${prefix}-${kind}`),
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
  return partsOf(item).map(([suffix, length]) => entry(level, name + suffix, `PIC X(${length})`));
}

function partsOf({ attributeBytes, hasBasicAttributes, length }: FieldItem): (readonly [string, number])[] {
  const basic = hasBasicAttributes ? BASIC_ATTRIBUTE_BYTES : 0;
  const parts = [
    ['-ATTR', basic],
    ['-EATT', attributeBytes - basic],
    ['', length],
  ] as const;
  return parts.filter(([, bytes]) => bytes > 0);
}

function entry(level: number, name: string, clause?: string): string {
  const start = `${AREA_A}${' '.repeat(4 * Math.floor(level / 5))}${String(level).padStart(2, '0')}  ${name}`;
  return clause ? `${start.padEnd(CLAUSE_COLUMN - 2)} ${clause}.` : `${start}.`;
}
