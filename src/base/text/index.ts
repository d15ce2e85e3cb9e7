// Text helpers, and the one renderer of text tables.

export { type ColumnLayout, paddedCells, tableLines } from './table.ts';
export {
  counted,
  escaped,
  GENERIC_NAME,
  hexDigits,
  hexLiteral,
  hexOf,
  IMS_NAME,
  matcherOf,
  printable,
  safeJson,
  truncated,
  withCommas,
  words,
  wrapped,
  zeroPadded,
} from './text.ts';
