// The prefixes of a message segment and of a scratchpad area.
import type { CodePage } from './code-page.ts';

/** A message segment starts with LL, a big-endian length that counts itself, and the two flag bytes Z1 and Z2. */
export const LLZZ_LENGTH = 4;

/** A scratchpad area is LL, four bytes that belong to IMS, a transaction code, and the program's work area. */
export const SPA_CODE_OFFSET = 6;
export const SPA_WORK_OFFSET = 14;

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

/** The transaction that gets the next input. Empty if the conversation is to end. */
export function spaCode(spa: Buffer, codePage: CodePage): string {
  return codePage.decode(spa, SPA_CODE_OFFSET, SPA_WORK_OFFSET).trimEnd();
}

export function setSpaCode(spa: Buffer, code: string, codePage: CodePage): void {
  spa.set(codePage.encode(code, SPA_WORK_OFFSET - SPA_CODE_OFFSET), SPA_CODE_OFFSET);
}
