import type { SegmentType } from '../schema/segment-type.ts';
import { isValidLength } from '../view/area-format.ts';

/** What is wrong with the length of a segment's data, as the end of a sentence that starts with its name. */
export function lengthFault(type: SegmentType, data: Buffer): string | undefined {
  const { length } = data;
  if (!type.isVariable) return length === type.bytes ? undefined : `has ${length} bytes, not ${type.bytes}`;
  if (!isValidLength(type, length)) return `has ${length} bytes, but must hold its key and have ${type.bytes} at most`;
  const stated = data.readUInt16BE(0);
  return stated === length ? undefined : `has ${length} bytes, but its LL says ${stated}`;
}
