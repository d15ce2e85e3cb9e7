import type { Diagnostics } from './diagnostic.ts';
import type { Tally } from './macros/budget.ts';
import { Expander, type FindMember } from './macros/expander.ts';
import type { SourceFile, Statement } from './statement.ts';

/**
 * Reads assembler source. JCL, comments and listing statements are dropped; COPY, EQU, symbols and macros are resolved.
 * END comes out like any other statement, and reading goes on after it. Faults are reported, never thrown.
 */
export function readStatements(
  source: SourceFile,
  diagnostics: Diagnostics,
  findCopyMember?: FindMember,
  findMacro?: FindMember,
  tally?: Tally,
): Statement[] {
  return new Expander(diagnostics, { findCopyMember, findMacro, tally }).expand(source);
}
