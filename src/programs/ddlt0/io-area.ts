import type { CodePage } from '../../base/codec/code-page.ts';
import { LLZZ_LENGTH } from '../../base/codec/message-segment.ts';
import { LL_BYTES, padded } from '../../db/dli/view/area-format.ts';
import type { DataPart } from './script.ts';

const PATTERN_BYTES = 50;
/** The size of the I/O area, which option P fills. */
const AREA_BYTES = 32_767;

/** The bytes that a format puts before the data. */
export function prefixLength({ format }: DataPart): number {
  if (format === 'Z') return LLZZ_LENGTH;
  return format === 'V' || format === 'M' ? LL_BYTES : 0;
}

/** The I/O area that a call's DATA cards give. */
export function areaOf(parts: readonly DataPart[], codePage: CodePage): Buffer {
  return Buffer.concat(parts.map((part) => segmentOf(part, codePage)));
}

function segmentOf(part: DataPart, codePage: CodePage): Buffer {
  const prefix = Buffer.alloc(prefixLength(part));
  const bytes = part.option === 'P' ? Buffer.alloc(AREA_BYTES, part.bytes.subarray(0, PATTERN_BYTES)) : part.bytes;
  const length = part.length ?? prefix.length + bytes.length;
  if (prefix.length > 0) prefix.writeUInt16BE(Math.min(length, AREA_BYTES));
  return Buffer.concat([prefix, padded(bytes, Math.max(length - prefix.length, 0), codePage)]);
}
