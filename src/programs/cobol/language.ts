// What can be said of a COBOL file without loading the runtime.
import { spawnSync } from 'node:child_process';
import { extname } from 'node:path';
import { type DecodedText, readCardFile } from '../../base/cards/index.ts';
import { messageOf } from '../../base/errors/index.ts';
import type { CobolOptions, CobolRuntime } from './cobol-runtime.ts';
import { nameOf, programIds, unsupportedExec } from './source/outline.ts';
import { cobolText, tokensOf } from './source/tokens.ts';

export const COBC_MISSING =
  'COBOL programs need GnuCOBOL 3, and its cobc command was not found. Install it with "apt install gnucobol3" on ' +
  'Debian, Ubuntu or WSL, or "brew install gnucobol" on macOS';

const COBOL_EXTENSION = /^\.(?:cbl|cob|cobol|cb2)$/i;
/** A search that fails is not repeated for each of many programs. */
const SEARCH_AGAIN_MS = 2000;

let wasFound = false;
let nextSearch = 0;

export const hasCobolExtension = (path: string): boolean => COBOL_EXTENSION.test(extname(path));

/** This only searches the path, and does not run the compiler. */
export function hasCobc(): boolean {
  if (wasFound || performance.now() < nextSearch) return wasFound;
  wasFound = spawnSync('/bin/sh', ['-c', 'command -v cobc'], { stdio: 'ignore' }).status === 0;
  nextSearch = performance.now() + SEARCH_AGAIN_MS;
  return wasFound;
}

/** The PROGRAM-ID in the start of a file. Undefined for a copybook, and for any other kind of file. */
export function cobolProgramIn(head: DecodedText, path: string): { name: string; line: number } | undefined {
  if (!/\bPROGRAM-ID\b/i.test(head.text) || !/\bDIVISION\b/i.test(head.text)) return undefined;
  const text = cobolText(path, head);
  const row = text.lines.findIndex((line) => /^\s*(?:ID\w* +DIVISION *\. *)?PROGRAM-ID\b/i.test(line.text));
  const [id] = row < 0 ? [] : programIds(tokensOf({ ...text, lines: text.lines.slice(row, row + 2) }));
  return id && { name: nameOf(id), line: id.at.line };
}

/** Why the program cannot run here, as far as that shows without compiling it. */
export function cobolDefect(file: string): string | undefined {
  try {
    const decoded = readCardFile(file);
    const mayBeUnsupported = /\bEXEC/i.test(decoded.text) && /\b(?:SQL|CICS)/i.test(decoded.text);
    const fault = mayBeUnsupported ? unsupportedExec(tokensOf(cobolText(file, decoded))) : undefined;
    return fault?.message ?? (hasCobc() ? undefined : COBC_MISSING);
  } catch (error) {
    return messageOf(error).replace(/\.$/, '');
  }
}

export async function loadCobolRuntime(options: CobolOptions): Promise<CobolRuntime> {
  return new (await import('./cobol-runtime.ts')).CobolRuntime(options);
}
