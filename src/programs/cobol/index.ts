// The COBOL language: translates EXEC DLI, compiles with GnuCOBOL and runs programs in a process.
export { COBC_MISSING, cobolDefect, cobolProgramIn, hasCobc, hasCobolExtension, loadCobolRuntime } from './language.ts';
export { type ProgramSummary, summaryOf } from './source/outline.ts';
