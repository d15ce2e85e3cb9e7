// An address counts cells from 0 at the top left, row by row. Rows and columns are 0-based too, in all of this folder.

const SIX_BITS = 0x3f;
const TWELVE_BIT_FLAG = 0x40;
const TWELVE_BIT_LIMIT = 4096;

const GRAPHICS = Buffer.from(
  '40c1c2c3c4c5c6c7c8c94a4b4c4d4e4f50d1d2d3d4d5d6d7d8d95a5b5c5d5e5f' +
    '6061e2e3e4e5e6e7e8e96a6b6c6d6e6ff0f1f2f3f4f5f6f7f8f97a7b7c7d7e7f',
  'hex',
);

/** The printable byte that carries the low six bits of `bits`. Addresses, attributes and the WCC all travel so. */
export function graphicOf(bits: number): number {
  return GRAPHICS[bits & SIX_BITS] ?? 0;
}

/** The 12-bit form, which every device reads, or the 14-bit form for an address too large for it. */
export function encodeAddress(address: number): [number, number] {
  if (address >= TWELVE_BIT_LIMIT) return [(address >> 8) & SIX_BITS, address & 0xff];
  return [graphicOf(address >> 6), graphicOf(address)];
}

export function decodeAddress(high: number, low: number): number {
  const isFourteenBit = (high & (TWELVE_BIT_FLAG | 0x80)) === 0;
  return isFourteenBit ? (high << 8) | low : ((high & SIX_BITS) << 6) | (low & SIX_BITS);
}
