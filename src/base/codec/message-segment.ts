/** A message segment starts with LL, a big-endian length that counts itself, and the two flag bytes Z1 and Z2. */
export const LLZZ_LENGTH = 4;

/** Puts LLZZ before `data`. On input, Z2 holds the MFS option, or 0 if MFS did not format the segment. */
export function withLlzz(data: Uint8Array, z2 = 0): Buffer {
  const segment = Buffer.allocUnsafe(LLZZ_LENGTH + data.length);
  segment.writeUInt16BE(segment.length, 0);
  segment.writeUInt16BE(z2, 2);
  segment.set(data, LLZZ_LENGTH);
  return segment;
}

export function withoutLlzz(segment: Buffer): Buffer {
  return segment.subarray(LLZZ_LENGTH);
}
