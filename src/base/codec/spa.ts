import type { CodePage } from './code-page.ts';

/** A scratchpad area is LL, four bytes that belong to IMS, a transaction code, and the program's work area. */
export const SPA_CODE_OFFSET = 6;
export const SPA_WORK_OFFSET = 14;

/** The transaction that gets the next input. Empty if the conversation is to end. */
export function spaCode(spa: Buffer, codePage: CodePage): string {
  return codePage.decode(spa, SPA_CODE_OFFSET, SPA_WORK_OFFSET).trimEnd();
}

export function setSpaCode(spa: Buffer, code: string, codePage: CodePage): void {
  spa.set(codePage.encode(code, SPA_WORK_OFFSET - SPA_CODE_OFFSET), SPA_CODE_OFFSET);
}
