import { readCardFile } from '../../base/cards/text-file.ts';
import { messageOf } from '../../base/errors/user-error.ts';
import { COBC_MISSING, hasCobc } from '../cobol/build/installed.ts';
import { unsupportedExec } from '../cobol/source/outline.ts';
import { cobolText } from '../cobol/source/source-text.ts';
import { tokensOf } from '../cobol/source/tokens.ts';
import { hasCobolExtension, sourceProgramIn } from './source-program.ts';

/** Why the program in `file` cannot run here, as far as that shows without compiling it. It has no final full stop. */
export function programDefect(file: string): string | undefined {
  const source = sourceProgramIn(file);
  if (source?.language === 'PL/I') return `${file}:${source.line}: PL/I is not supported, only COBOL and TypeScript`;
  if (!source && !hasCobolExtension(file)) return undefined;
  return cobolDefect(file) ?? (hasCobc() ? undefined : COBC_MISSING);
}

function cobolDefect(file: string): string | undefined {
  try {
    const decoded = readCardFile(file);
    const fault = /\bEXEC/i.test(decoded.text) ? unsupportedExec(tokensOf(cobolText(file, decoded))) : undefined;
    return fault?.message;
  } catch (error) {
    return messageOf(error).replace(/\.$/, '');
  }
}
