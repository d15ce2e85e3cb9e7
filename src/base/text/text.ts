// Small text helpers: counts, digits, word lists, wrapping, generic names, and escaping for a terminal, JSON or markup.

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
