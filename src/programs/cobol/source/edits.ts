import type { NumberedLine } from '../../../base/cards/index.ts';
import { AREA_A, type CobolText, type Token } from './tokens.ts';

/** A place between two characters. */
interface Position {
  /** An index into the text's lines. */
  readonly row: number;
  /** 0-based. */
  readonly offset: number;
}

/** Puts lines in the place of a stretch of text, which may be empty. */
export interface Edit {
  readonly start: Position;
  readonly end: Position;
  readonly lines: readonly string[];
}

const startOf = ({ row, at }: Token): Position => ({ row, offset: at.column - 1 });
const endOf = ({ row, at, text }: Token): Position => ({ row, offset: at.column - 1 + text.length });
const compare = (a: Position, b: Position): number => a.row - b.row || a.offset - b.offset;

export function replacing(first: Token, lines: readonly string[], last = first): Edit {
  return { start: startOf(first), end: endOf(last), lines };
}

export function insertingBefore(token: Token, lines: readonly string[]): Edit {
  return { start: startOf(token), end: startOf(token), lines };
}

export function insertingAfter(token: Token, lines: readonly string[]): Edit {
  return { start: endOf(token), end: endOf(token), lines };
}

/**
 * What follows an edit goes on a new line in its old columns, so a literal that is continued still reaches the margin.
 * Each line keeps the number of the one that it came from.
 */
export function edited({ lines }: CobolText, edits: readonly Edit[]): NumberedLine[] {
  const result = [...lines];
  for (const { start, end, lines: added } of outermost(edits).toReversed()) {
    const [first, last] = [result[start.row], result[end.row]];
    if (!first || !last) continue;
    const before = { ...first, text: first.text.slice(0, start.offset) };
    const inserted = added.map((text) => ({ ...first, text: ' '.repeat(AREA_A) + text }));
    const after = { ...last, text: ' '.repeat(end.offset) + last.text.slice(end.offset) };
    result.splice(start.row, end.row - start.row + 1, before, ...inserted, after);
  }
  return result.filter(({ text }) => text.trim() !== '');
}

/** In the order of the text, without those that fall within another. Insertions at one place keep their order. */
function outermost(edits: readonly Edit[]): Edit[] {
  const kept: Edit[] = [];
  for (const edit of edits.toSorted((a, b) => compare(a.start, b.start) || compare(a.end, b.end))) {
    const previous = kept.at(-1);
    if (!previous || compare(previous.end, edit.start) <= 0) kept.push(edit);
  }
  return kept;
}
