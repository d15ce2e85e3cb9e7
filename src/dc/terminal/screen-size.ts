import type { Model } from './connection.ts';

export interface ScreenSize {
  readonly rows: number;
  readonly columns: number;
}

export interface Position {
  readonly row: number;
  readonly column: number;
}

/** What Erase/Write selects on every model. */
export const DEFAULT_SIZE: ScreenSize = { rows: 24, columns: 80 };

/** What Erase/Write Alternate selects. */
export const ALTERNATE_SIZES: Readonly<Record<Model, ScreenSize>> = {
  2: DEFAULT_SIZE,
  3: { rows: 32, columns: 80 },
  4: { rows: 43, columns: 80 },
  5: { rows: 27, columns: 132 },
};

export function isModel(value: number): value is Model {
  return value in ALTERNATE_SIZES;
}

export function cellCount({ rows, columns }: ScreenSize): number {
  return rows * columns;
}

export function addressOf({ row, column }: Position, size: ScreenSize): number {
  return row * size.columns + column;
}

export function positionOf(address: number, size: ScreenSize): Position {
  return { row: Math.floor(address / size.columns), column: address % size.columns };
}
