// Messages as segments, and the prefixes of a segment and of a scratchpad area.
import type { CodePage } from './code-page.ts';

/** A message segment starts with LL, a big-endian length that counts itself, and the two flag bytes Z1 and Z2. */
export const LLZZ_LENGTH = 4;

/** A scratchpad area is LL, four bytes that belong to IMS, a transaction code, and the program's work area. */
export const SPA_CODE_OFFSET = 6;
export const SPA_WORK_OFFSET = 14;

/** What a message says, apart from where it comes from and goes. */
export interface MessageContent {
  /** The name of the format that is to show it. Undefined for plain text. */
  readonly mod: string | undefined;
  /** Each with its LLZZ. With none, the format is shown as it is, as for /FORMAT. */
  readonly segments: readonly Buffer[];
  /** The application's, which need not be the device's. */
  readonly codePage: CodePage;
  /** From IMS itself and not from a program, so it may go to the SYSMSG field of the format on the screen. */
  readonly system?: boolean | undefined;
}

/** A message as a client submits it. */
export interface Input {
  /** Each with its LLZZ, and not upper-cased. */
  readonly segments: readonly Buffer[];
  readonly codePage: CodePage;
  /** The start of the message as text, whose first word is the command or the destination. */
  readonly text: string;
  /** The MID's option or 0, which the program gets in Z2. Under 3 the segments hold no transaction code to remove. */
  readonly option: 0 | 1 | 2 | 3;
  /** The MOD for a reply that names none: the MID's NXT. */
  readonly nextMod?: string | undefined;
  /** Whether any of it is, or may be, a secret such as a password. */
  readonly hasDarkInput?: boolean | undefined;
  /** The segments with a to z in upper case, except in binary parts and GRAPHIC=NO segments. */
  upperCased(): Buffer[];
}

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
