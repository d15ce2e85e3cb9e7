// Reads text files and assembler cards: encodings, continuations, operands, macros and diagnostics.

export { COLUMNS_READ, CONTINUE_COLUMN, cardImage, END_COLUMN, expandTabs } from './card-image.ts';
export { type Diagnostic, Diagnostics, formatDiagnostic, formatLocation, type SourceLocation } from './diagnostic.ts';
export { inStreamData, isJcl, type JobStep, jobSteps, type NumberedLine } from './jcl.ts';
export { parseTerms, type Term } from './keyword-syntax.ts';
export { LocatedText } from './located-text.ts';
export { Tally } from './macros/budget.ts';
export type { OperandRules } from './operands.ts';
export { ANY_POSITIONALS, MACRO_REMEDY, Operands, OperandValue, reportUnknownOperation } from './operands.ts';
export { commaSeparated, isBracketed, KEYWORD, reportImbalance } from './parse-operands.ts';
export { type Card, LISTING_OPERATIONS, readCards } from './read-cards.ts';
export { readStatements } from './read-statements.ts';
export type { Operand, SourceFile, Statement, Value, Word } from './statement.ts';
export type { DecodedText, TextEncoding } from './text-file.ts';
export {
  decodeText,
  detectEncoding,
  linesOf,
  originalByte,
  readCardFile,
  readTextFile,
  readTextHead,
  refusePipe,
  unreadable,
} from './text-file.ts';
