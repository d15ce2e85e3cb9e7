import { Buffer } from 'node:buffer';
import type { CodePage } from '../../../base/codec/index.ts';
import type { SegmentType } from '../schema.ts';
import { failWith } from '../status-codes.ts';

export const LL_BYTES = 2;

/** A segment has one part. A concatenated segment has two: the logical child and the destination parent. */
export interface Part {
  readonly type: SegmentType;
  readonly bytes: number;
  /** False where SOURCE says KEY. */
  readonly isShown: boolean;
}

export interface Taken {
  /** The data for each part, in buffers of their own. Undefined for one that the I/O area does not hold. */
  readonly parts: readonly (Buffer | undefined)[];
  /** How much of the I/O area they took up. */
  readonly length: number;
}

/** How a sensitive segment appears in the I/O area. Both methods may fail with a status code. */
export interface AreaFormat {
  /** Returns a new buffer. */
  show(parts: readonly Buffer[]): Buffer;
  /** Reads a segment from the start of `area`. `old` is what it is to replace. A short area counts as blank-padded. */
  take(area: Buffer, old?: readonly Buffer[]): Taken;
}

/** The format of a segment that has no SENFLD. */
export function wholeSegmentFormat(parts: readonly Part[], codePage: CodePage): AreaFormat {
  const isPlain = parts.length === 1 && parts[0]?.isShown;
  return {
    show: (data) => (isPlain && data[0] ? copyOf(data[0]) : Buffer.concat(data.filter((_, i) => parts[i]?.isShown))),
    take(area) {
      let length = 0;
      const taken = parts.map((part) => {
        if (!part.isShown) return undefined;
        const rest = area.subarray(length);
        const data = padded(rest, part.type.isVariable ? statedLength(part.type, rest) : part.bytes, codePage);
        length += data.length;
        return data;
      });
      return { parts: taken, length };
    },
  };
}

function statedLength(type: SegmentType, data: Buffer): number {
  const length = data.length < LL_BYTES ? 0 : data.readUInt16BE(0);
  return isValidLength(type, length) ? length : failWith('V1');
}

/** The minimum in the DBD only reserves space. A variable-length segment need hold no more than LL and its key. */
export function isValidLength(type: SegmentType, length: number): boolean {
  return length <= type.bytes && length >= Math.max(LL_BYTES, type.keyOffset + type.keyLength);
}

/** A copy, cut or padded with blanks. */
export function padded(data: Buffer, length: number, codePage: CodePage): Buffer {
  const copy = Buffer.allocUnsafe(length);
  const copied = data.copy(copy);
  return copied < length ? copy.fill(codePage.blank, copied) : copy;
}

/** Like `padded`, but undefined if that would cut off anything but blanks. */
export function fitted(text: Buffer, length: number, codePage: CodePage): Buffer | undefined {
  return text.subarray(length).every((byte) => byte === codePage.blank) ? padded(text, length, codePage) : undefined;
}

export function copyOf(data: Buffer): Buffer {
  const copy = Buffer.allocUnsafe(data.length);
  copy.set(data);
  return copy;
}
