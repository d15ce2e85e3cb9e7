import { type MessageContent, withoutLlzz } from '../../base/codec/index.ts';
import { printable } from '../../base/text/index.ts';

export const DEFAULT_MOD = {
  systemLine: 'DFSMO1',
  programOutput: 'DFSMO2',
  blockError: 'DFSMO3',
  systemLines: 'DFSMO5',
} as const;

const LINE_LENGTH = 79;
/** X'15' is EBCDIC's new line, and ASCII programs write that byte too. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these controls are what it looks for
const NEW_LINE = /\r\n|[\n\x85\x15]/;

const TEXT_MODS: ReadonlySet<string | undefined> = new Set([undefined, ...Object.values(DEFAULT_MOD)]);

/** Whether a message with this MOD name is lines of text, not fields. */
export function isTextMod(name: string | undefined): boolean {
  return TEXT_MODS.has(name);
}

/** These MIDs build plain typed text, like input from a cleared screen. */
export function isDefaultMid(name: string): boolean {
  return name.startsWith('DFSMI');
}

/** A segment starts a line, and so does a new-line character inside one. */
export function linesOf({ segments, codePage }: MessageContent): string[] {
  return segments.flatMap((segment) => {
    const text = codePage.decode(withoutLlzz(segment));
    const lines = text.split(NEW_LINE).map((line) => printable(line, ' ').trimEnd());
    return lines.length > 1 && lines.at(-1) === '' ? lines.slice(0, -1) : lines;
  });
}

/** Breaks a line that is wider than the screen, at a blank if its second half has one. */
export function wrapLine(line: string): string[] {
  const rows: string[] = [];
  let rest = line;
  while (rest.length > LINE_LENGTH) {
    const blank = rest.lastIndexOf(' ', LINE_LENGTH);
    const atBlank = blank > LINE_LENGTH / 2;
    rows.push(rest.slice(0, atBlank ? blank : LINE_LENGTH));
    rest = rest.slice(atBlank ? blank + 1 : LINE_LENGTH);
  }
  return [...rows, rest];
}
