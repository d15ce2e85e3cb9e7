import type { DeviceAttributes } from '../../../base/gen/mfs/definition.ts';
import { printable } from '../../../base/text/printable.ts';
import { OUTLINE } from '../../terminal/attributes.ts';
import type { FieldDescription, MessagePlace, ScreenDescription } from '../describe-screen.ts';

const MAX_LITERAL_SHOWN = 14;
const INTENSITY_WORDS = { normal: '', detectable: 'DET', bright: 'HI', dark: 'NODISP' } as const;
const HIGHLIGHT_WORDS = { blink: 'HBLINK', reverse: 'HREV', underline: 'HUL' } as const;
const COLOUR_WORDS: Readonly<Record<string, string>> = { turquoise: 'TURQ', white: 'NEUTRAL' };

/** A table of a screen's fields, then what reaches the input message from elsewhere, then the PF keys. */
export function fieldMapLines({ fields, otherInput, keys }: ScreenDescription): string[] {
  const others = otherInput.map((place) => [
    titleOf(place.deviceField, place.literal),
    '',
    '',
    '',
    '',
    placeText(place),
  ]);
  const keyTexts = keys.map(({ number, literal, control }) => `PF${number}`.padEnd(6) + (control ?? `'${literal}'`));
  return [
    ...table([['FIELD', 'POS', 'LTH', 'ATTRIBUTES', 'MOD', 'MID'], ...fields.map(rowOf), ...others]),
    '',
    'MOD and MID give offset+length in the segment, whose LLZZ takes offsets 0 to 3.',
    ...(keyTexts.length > 0 ? ['', ...keyTexts] : []),
  ].map((line) => printable(line));
}

function rowOf({ name, literal, line, column, length, attributes, output, input }: FieldDescription): string[] {
  const position = `(${line},${column})`;
  return [titleOf(name, literal), position, String(length), wordsOf(attributes), placeText(output), placeText(input)];
}

function titleOf(name: string | undefined, literal: string | undefined): string {
  if (name !== undefined || literal === undefined) return name ?? '(no name)';
  return `'${literal.length > MAX_LITERAL_SHOWN ? `${literal.slice(0, MAX_LITERAL_SHOWN - 2)}..` : literal}'`;
}

/** In the words of ATTR and EATTR. */
function wordsOf(attributes: DeviceAttributes): string {
  const { numeric, intensity, modified, colour, highlight, outlining } = attributes;
  return [
    attributes.protected ? 'PROT' : 'NOPROT',
    numeric && 'NUM',
    INTENSITY_WORDS[intensity],
    modified && 'MOD',
    colour && (COLOUR_WORDS[colour] ?? colour.toUpperCase()),
    highlight && HIGHLIGHT_WORDS[highlight],
    outlining && (outlining === OUTLINE.box ? 'BOX' : 'OUTL'),
  ]
    .filter(Boolean)
    .join(',');
}

function placeText(place: MessagePlace | undefined): string {
  if (!place) return '';
  const { segment, offset, length, attributeBytes, systemLiteral } = place;
  if (length === 0) return systemLiteral ?? 'literal';
  return `${segment > 1 ? `SEG${segment} ` : ''}${offset}+${length}${attributeBytes > 0 ? ' ATTR' : ''}`;
}

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0))) ?? [];
  const aligned = (cell: string, column: number): string => cell.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(aligned).join('  ').trimEnd());
}
