import { type Diagnostic, Diagnostics, type SourceLocation } from '../../base/cards/diagnostic.ts';
import { readStatements } from '../../base/cards/read-statements.ts';
import { textOfMacros } from './source/card-text.ts';
import { type Definition, titleOf } from './source/definition.ts';
import { errorsIn, type Library } from './source/library.ts';

export interface StatementFault {
  /** The index of the statement. */
  readonly at: number;
  /** The fault lies in an operand, rather than in the statement as a whole. */
  readonly isInOperand: boolean;
  readonly keyword: string | undefined;
  readonly text: string;
  /** The field or segment that the statement names, if the fault is that there is none. */
  readonly unknownName: string | undefined;
}

const UNKNOWN_NAME = / has no (?:field|segment) (\S+)\.$/;

const isAtOrAfter = (a: SourceLocation, b: SourceLocation): boolean => (a.line - b.line || a.column - b.column) >= 0;

/** The errors that the compilers find in a definition, each traced to its statement and operand. */
export function faultsIn(definition: Definition, library: Library): StatementFault[] {
  const file = titleOf(definition);
  const errors = errorsIn(library.compileWith(definition)).filter(({ at }) => at.file === file);
  const statements = readStatements({ file, text: textOfMacros(definition.macros) }, new Diagnostics());
  const traced = ({ at, message, cure = '' }: Diagnostic): StatementFault => {
    const holder = statements.findLastIndex((statement) => statement.at.line <= at.line);
    const index = Math.max(0, holder);
    const operand = statements[index]?.operands.findLast((one) => isAtOrAfter(at, one.at));
    return {
      at: index,
      isInOperand: operand !== undefined,
      keyword: operand?.keyword,
      text: `${message} ${cure}`.trim(),
      unknownName: UNKNOWN_NAME.exec(message)?.[1],
    };
  };
  return errors.map(traced);
}
