import type { Diagnostics, SourceLocation } from '../diagnostic.ts';
import { commaSeparated } from '../nesting.ts';

/** A generation goes on after return code 4, and stops at 8. */
const LEAST_ERROR_SEVERITY = 5;

/** `MNOTE severity,'text'`. With `*`, 0 or no severity it is only a comment in the listing. */
export function reportMnote(operands: string, at: SourceLocation, diagnostics: Diagnostics): void {
  const [severity = '', quoted] = commaSeparated(operands);
  if (quoted === undefined) return;
  const level = severity === '' ? 1 : Number(severity);
  const message = `MNOTE ${level}: ${quoted.replace(/^'|'$/g, '').replace(/(['&])\1/g, '$1')}`;
  if (level >= LEAST_ERROR_SEVERITY) diagnostics.error(at, message);
  else if (level > 0) diagnostics.warn(at, message);
}
