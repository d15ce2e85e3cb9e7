// What the FILL and comparison operands do at run time.
import { type CodePage, DEFAULT_CODE_PAGE } from '../../base/codec/index.ts';
import type { Comparison, Fill } from '../../base/gen/index.ts';
import { CHARACTER } from '../terminal/index.ts';

export const HIGH_VALUE = 0xff;

/** Whether each comparison holds for an `order` that is negative, zero or positive, as from `Buffer.compare`. */
export const COMPARISONS: Readonly<Record<Comparison, (order: number) => boolean>> = {
  EQ: (order) => order === 0,
  NE: (order) => order !== 0,
  GT: (order) => order > 0,
  GE: (order) => order >= 0,
  LT: (order) => order < 0,
  LE: (order) => order <= 0,
};

/** The byte that a fill pads with. Undefined for NULL and PT, which have none. */
export function fillByte(fill: Fill, codePage: CodePage): number | undefined {
  if (fill.kind === 'character') return codePage.byteOf(fill.character) ?? codePage.blank;
  if (fill.kind !== 'byte') return undefined;
  // X'40' means a blank and X'F0' a zero to an ASCII program too.
  const isGraphic = fill.byte >= CHARACTER.blank && fill.byte !== HIGH_VALUE;
  return isGraphic && !codePage.isEbcdic ? codePage.byteOf(DEFAULT_CODE_PAGE.characterOf(fill.byte)) : fill.byte;
}
