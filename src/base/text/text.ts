// Small text helpers: counts, word lists, wrapping, generic names, and escaping for a terminal, JSON or markup.

const CONTROLS = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

const NOT_XML = /\p{Cs}|[\uFFFE\uFFFF]/gu;

/** Such as "1 segment" or "12,500 segments". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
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
