// Segments as named fields, for loading, unloading and display.

export {
  bytesOfHex,
  bytesOfText,
  decodeField,
  EXACT_DIGITS,
  emptyValue,
  encodeField,
  isNumeric,
  quote,
  withoutPadding,
} from './field-value.ts';
export type { FieldLayout, Layout, SegmentLayout } from './layout.ts';
export { catalogFor, isSameFormat, LAYOUT, layoutOf, overlap, segmentLayoutOf } from './layout.ts';
export type { GivenField, SegmentPath, StoredSegment } from './segment-format.ts';
export { SegmentFormat, treeLine, widestFirst } from './segment-format.ts';
