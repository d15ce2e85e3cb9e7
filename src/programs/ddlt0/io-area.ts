// Builds a call's I/O area from its DATA cards, and compares the result with its E cards.
import type { CodePage } from '../../base/codec/code-page.ts';
import { LLZZ_LENGTH } from '../../base/codec/message-segment.ts';
import type { Feedback } from '../../db/dli/pcb.ts';
import { STATUS_OK } from '../../db/dli/status-codes.ts';
import { LL_BYTES, padded } from '../../db/dli/view/area-format.ts';
import type { DataPart, PcbCompare } from './script.ts';

const OK_STATUSES = [STATUS_OK, 'GA', 'GC', 'GK'];

const PATTERN_BYTES = 50;
/** The size of the I/O area, which option P fills. */
const AREA_BYTES = 32_767;

/** The bytes that a format puts before the data. */
function prefixLength({ format }: DataPart): number {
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

/** The parts of the PCB that are not as expected. */
export function pcbDifferences(expected: PcbCompare, actual: Feedback, codePage: CodePage): string[] {
  const { level, status, segment, keyLength, key } = expected;
  const isEqual = {
    level: level === undefined || level === actual.level,
    status: status === 'XX' || (status === 'OK' ? OK_STATUSES : [status]).includes(actual.status),
    segment: segment === undefined || segment === actual.segment,
    'key length': keyLength === undefined || keyLength === actual.key.length,
    key: !key || firstDifference(keyLength === undefined ? key : key.subarray(0, keyLength), actual.key, codePage) < 0,
  };
  return Object.entries(isEqual).flatMap(([part, equal]) => (equal ? [] : [part]));
}

/** Where the I/O area is not as expected, in words. Blanks and what lies past the end count as the same. */
export function dataDifferences(parts: readonly DataPart[], area: Buffer | undefined, codePage: CodePage): string[] {
  if (!area) return ['data: the call returned none'];
  let start = 0;
  for (const part of parts) {
    const prefix = prefixLength(part);
    const stated = prefix > 0 && start + prefix <= area.length ? area.readUInt16BE(start) : undefined;
    if (part.option === 'L' && prefix > 0 && stated !== part.length) return [`length: LL is ${stated ?? 'missing'}`];
    const compared = part.length === undefined ? part.bytes.length : Math.max(part.length - prefix, 0);
    const actual = area.subarray(
      start + prefix,
      start + Math.min(prefix + compared, stated ?? Number.POSITIVE_INFINITY),
    );
    const at = firstDifference(part.bytes.subarray(0, compared), actual, codePage);
    if (at >= 0) return [`data, from byte ${start + prefix + at + 1}`];
    start += stated ?? prefix + compared;
  }
  return [];
}

/** From 0, or -1. The shorter is padded with blanks. */
function firstDifference(expected: Buffer, actual: Buffer, codePage: CodePage): number {
  const length = Math.max(expected.length, actual.length);
  const other = padded(actual, length, codePage);
  return padded(expected, length, codePage).findIndex((byte, index) => byte !== other[index]);
}
