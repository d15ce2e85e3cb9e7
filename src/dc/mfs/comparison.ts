import type { Comparison } from '../../base/gen/mfs/definition.ts';

const TESTS: Readonly<Record<Comparison, (order: number) => boolean>> = {
  EQ: (order) => order === 0,
  NE: (order) => order !== 0,
  GT: (order) => order > 0,
  GE: (order) => order >= 0,
  LT: (order) => order < 0,
  LE: (order) => order <= 0,
};

/** `order` is negative, zero or positive, as from `Buffer.compare`. */
export function holds(comparison: Comparison, order: number): boolean {
  return TESTS[comparison](order);
}
