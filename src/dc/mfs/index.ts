// MFS at run time: maps messages to screens, and screens to messages.

export { isDefaultMid, isTextMod, linesOf, wrapLine } from './default-formats.ts';
export { describeScreen, type FieldDescription, type MessagePlace, type ScreenDescription } from './describe-screen.ts';
export { type BoundPage, FormatLibrary } from './format-library.ts';
export { FormattedDevice } from './formatted-device.ts';
export type { DeviceInput, MessageInput } from './input-message.ts';
export { applyAttributeBytes, CURSOR_FIELD_LENGTH } from './page-content.ts';
export { type MessagePage, type OutputSegment, PagedMessage, splitIntoPages } from './paged-message.ts';
export { ScreenWriter } from './screen-writer.ts';
