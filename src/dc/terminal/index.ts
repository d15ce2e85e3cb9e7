// The 3270: its data stream, its screen and its keyboard.

export type { Colour, FieldAttributes, Highlight } from './attributes.ts';
export {
  ANSI_COLOURS,
  COLOUR_BYTES,
  colourOfByte,
  decodeAttribute,
  HIGHLIGHT_BYTES,
  highlightOfByte,
  OUTLINE,
} from './attributes.ts';
export type { AttachRequest, Device, Host, HostEnd, Model, Position, ScreenSize, TerminalEnd } from './connection.ts';
export { ALTERNATE_SIZES, addressOf, cellCount, DEFAULT_SIZE, isModel, positionOf } from './connection.ts';
export type { Aid } from './data-stream.ts';
export { AID_BYTES, aidOfKey, CHARACTER, COMMAND, DataStreamError, graphicOf, pfNumberOf, WCC } from './data-stream.ts';
export { Display } from './display.ts';
export { type Inbound, type InboundField, OutboundRecord, parseInbound, type WriteControl } from './host-records.ts';
export type { Action, KeyboardLock, KeyName } from './keyboard.ts';
export { aidOfAction, KEY_NAMES, needsReset, WAITING } from './keyboard.ts';
export { acceptsInput, restOfField, ScreenBuffer, setModified } from './screen-buffer.ts';
export { type Appearance, type Cell, type CellRun, type Field, ScreenView } from './screen-view.ts';
export { Terminal } from './terminal.ts';
