import type { OperandValue } from '../../cards/operands.ts';

export interface Size {
  readonly rows: number;
  readonly columns: number;
}

/** The symbolic names that IBM recommends for models 2 to 5. */
const SIZES: ReadonlyMap<number, Size> = new Map([
  [2, { rows: 24, columns: 80 }],
  [3, { rows: 32, columns: 80 }],
  [4, { rows: 43, columns: 80 }],
  [7, { rows: 27, columns: 132 }],
]);

export const DISPLAY_SIZES: readonly Size[] = [...SIZES.values()];

/**
 * The screen that a DEV's TYPE names. `local` is a 3270-An whose size each installation sets for itself, and
 * undefined is anything but a display of model 2 to 5.
 */
export function sizeOfType(type: OperandValue): Size | 'local' | undefined {
  const name = type.item(0).text ?? '';
  if (name === '3270-2') return SIZES.get(2);
  if (name === '3270') return Number(type.item(1).text ?? 2) === 2 ? SIZES.get(2) : undefined;
  const [, number] = /^3270-A(\d{1,2})$/.exec(name) ?? [];
  return number === undefined ? undefined : (SIZES.get(Number(number)) ?? 'local');
}
