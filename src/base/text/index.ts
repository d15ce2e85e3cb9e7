// Text helpers, and the one renderer of text tables.

const CONTROLS = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

const NOT_XML = /\p{Cs}|[\uFFFE\uFFFF]/gu;

/** A name as IMS and JCL spell them: 1 to 8 letters, digits, @, # or $, and no digit first. */
export const IMS_NAME = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;

export const withCommas = (number: number): string => number.toLocaleString('en-US');

/** Such as "1 segment" or "12,500 segments". */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export const zeroPadded = (value: number | bigint, width: number): string => String(value).padStart(width, '0');

/** Upper-case hexadecimal, with at least `width` digits. */
export const hexDigits = (value: number, width = 2): string => value.toString(16).toUpperCase().padStart(width, '0');

/** Upper-case hexadecimal, two digits for each byte. */
export const hexOf = (bytes: Buffer): string => bytes.toString('hex').toUpperCase();

/** One byte or several as the assembler writes them: X'C1F0'. */
export const hexLiteral = (bytes: Buffer | number): string =>
  `X'${typeof bytes === 'number' ? hexDigits(bytes) : hexOf(bytes)}'`;

/** The first `length` characters, followed by `ellipsis` if there were more. */
export function truncated(text: string, length: number, ellipsis = '...'): string {
  return text.length > length ? text.slice(0, length) + ellipsis : text;
}

/** A list that is written as text, with blanks or line ends between its words. */
export const words = (text: string): readonly string[] => text.trim().split(/\s+/);

/** Breaks at blanks, and inside a word only if that is wider than `width`. */
export function wrapped(text: string, width: number): string[] {
  const piece = new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, 'g');
  return (text.match(piece) ?? []).map((line) => line.trimEnd());
}

/** Replaces each control character, so that users' data cannot steer the terminal that shows it. */
export function printable(text: string, replacement = '.'): string {
  return text.replace(CONTROLS, replacement);
}

/** JSON that cannot steer a terminal: `JSON.stringify` alone lets the controls from X'7F' up through. */
export function safeJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (character) =>
    printable(character) === character ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Text that stays text in XML and HTML, also inside an attribute's quotes. Line ends are kept. */
export function escaped(text: string): string {
  const lines = text.split('\n').map((line) => printable(line).replace(NOT_XML, '.'));
  return lines.join('\n').replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export const GENERIC_NAME = /^[A-Z0-9@#$*%]{1,16}$/;

/** A test of names against a pattern, in which `*` stands for any run of characters and `%` for any one. */
export function matcherOf(pattern: string): (name: string) => boolean {
  if (!GENERIC_NAME.test(pattern)) return () => false;
  const generic = new RegExp(`^${pattern.replaceAll('$', '\\$').replace(/\*+/g, '.*').replaceAll('%', '.')}$`);
  return (name) => generic.test(name);
}

export interface ColumnLayout {
  /** Default: that of the widest cell. A cell that is wider is not cut, and moves the rest of its row to the right. */
  readonly width?: number | undefined;
  readonly align?: 'left' | 'right' | undefined;
  /** The blanks before the column. Default: none before the first, and two before the others. */
  readonly margin?: number | undefined;
}

type Rows = readonly (readonly string[])[];

const GAP = 2;

/** A line for each row, with no blanks at its end. */
export function tableLines(rows: Rows, columns: readonly ColumnLayout[] = []): string[] {
  return paddedCells(rows, columns).map((cells) => cells.join('').trimEnd());
}

/** Each cell with its margin and padding, for a caller that styles the cells one by one. */
export function paddedCells(rows: Rows, columns: readonly ColumnLayout[] = []): string[][] {
  const widest: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widest[i] = Math.max(widest[i] ?? 0, cell.length);
  return rows.map((row) =>
    widest.map((fitting, i) => {
      const { width = fitting, align, margin = i === 0 ? 0 : GAP } = columns[i] ?? {};
      const cell = row[i] ?? '';
      return ' '.repeat(margin) + (align === 'right' ? cell.padStart(width) : cell.padEnd(width));
    }),
  );
}
