// Turns text and numbers into bytes and back: code pages, packed and zoned decimal, and message segments.
export {
  CODE_PAGE_NAMES,
  CodePage,
  type CodePageName,
  codePageNamed,
  DEFAULT_CODE_PAGE,
  EBCDIC_CODE_PAGES,
  transcode,
} from './code-page.ts';
export type { Input, MessageContent } from './message-segment.ts';
export {
  LLZZ_LENGTH,
  SPA_CODE_OFFSET,
  SPA_WORK_OFFSET,
  setSpaCode,
  spaCode,
  withLlzz,
  withoutLlzz,
} from './message-segment.ts';
export { decodeBinary, decodePacked, decodeZoned, encodeBinary, encodePacked, encodeZoned } from './numbers.ts';
