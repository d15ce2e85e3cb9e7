import type { SourceLocation } from '../diagnostic.ts';
import type { Expression } from './expression.ts';

export interface Branch {
  /** A sequence symbol, in upper case and with its period. */
  readonly target: string;
  readonly at: SourceLocation;
}

const SEQUENCE_SYMBOL = /\.[A-Za-z@#$_][\w@#$]*/y;

/** `AIF (condition).A,(condition).B` takes the first branch whose condition holds. */
export function conditionalBranch(operands: Expression): Branch | undefined {
  do {
    const holds = bracketedNumber(operands) !== 0;
    const branch = readBranch(operands);
    if (holds) return branch;
  } while (operands.skip(','));
  operands.expectEnd();
  return undefined;
}

/** `AGO .A`, or `AGO (n).A,.B`, which takes the nth branch if there is one. */
export function unconditionalBranch(operands: Expression): Branch | undefined {
  const position = operands.sees('(') ? bracketedNumber(operands) : 1;
  const branches = [readBranch(operands)];
  while (operands.skip(',')) branches.push(readBranch(operands));
  return branches[position - 1];
}

function bracketedNumber(operands: Expression): number {
  operands.expect('(');
  const value = operands.number();
  operands.match(/ */y);
  operands.expect(')');
  return value;
}

function readBranch(operands: Expression): Branch {
  const at = operands.source.locate(operands.offset);
  const target = operands.match(SEQUENCE_SYMBOL)?.toUpperCase();
  if (!target)
    throw operands.fault('Expected a sequence symbol here.', 'Write one such as .LOOP, with no blank before it.');
  return { target, at };
}
