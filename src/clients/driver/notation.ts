import type { Position } from '../../dc/terminal/screen-size.ts';
import type { FieldLocator, Match, ScreenPlace } from './api.ts';

/** A quote, a backslash that would be read as an escape, and the `$` of what would be read as a variable. */
const NEEDS_ESCAPE = /"|\\(?=["\\$]|$)|\$(?=\{)/g;

/** A terminal counts rows and columns from 0, and a flow from 1. */
export const placeOf = ({ row, column }: Position): ScreenPlace => ({ row: row + 1, column: column + 1 });

/** A terminal's position as a flow would write it. */
export const placeText = (position: Position): string => quoted(placeOf(position));

/** Text, a pattern or a place as a flow would write it. */
export function quoted(value: Match | FieldLocator): string {
  if (typeof value === 'string') return `"${value.replace(NEEDS_ESCAPE, '\\$&')}"`;
  return value instanceof RegExp ? String(value) : `${value.row},${value.column}`;
}
