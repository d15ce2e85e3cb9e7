// Finds fields and places on a screen by the names that flows use, and writes a screen as text.

export { type DescribeScreen, FieldFinder, isHiddenText, PHRASE } from './field-finder.ts';
export type { FieldLocator, Key, Match, ScreenPlace } from './notation.ts';
export { actionOfKey, placeOf, placeText, quoted, sends, verbOfKey, worksWhileLocked } from './notation.ts';
export type { Mark, Screenshot } from './screenshot.ts';
export {
  AbendFailure,
  drawScreenshot,
  failureAt,
  inRows,
  markedAddresses,
  needsLocalSystem,
  rowTexts,
  StepFailure,
  screenshotOf,
} from './screenshot.ts';
