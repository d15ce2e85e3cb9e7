import type { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands } from '../../cards/operands.ts';
import type { Operand, Statement } from '../../cards/statement.ts';
import type { Block } from './blocks.ts';
import type { ControlTable, ControlTest } from './definition.ts';
import { COMPARISONS, CONTROL_FUNCTIONS, definitionName } from './shared-operands.ts';

const FUNCTIONS = [...CONTROL_FUNCTIONS, 'PAGEREQ', 'NOFUNC'] as const;
/** `DATA,=,'X',NEXTPP` and `DATA='X',NEXTPP` mean the same, so the commas are optional. */
const TEST = /^(?:DATA,?([^,']+),?'(.*)'|LENGTH,?([^,\d]+),?(\d+))(?:,([^,']*))?$/s;

export function compileTable({ head, body }: Block, diagnostics: Diagnostics): ControlTable {
  const name = definitionName(new Operands(head, diagnostics, { keywords: [], positional: Number.POSITIVE_INFINITY }));
  const labels = body.map(({ label }) => label?.toUpperCase());
  const tests = body.flatMap((statement, index) => compileTest(statement, labels, index, diagnostics) ?? []);
  return { name, tests, at: head.at };
}

function compileTest(
  { operands, at }: Statement,
  labels: readonly (string | undefined)[],
  index: number,
  diagnostics: Diagnostics,
): ControlTest | undefined {
  const [, onData, text, onLength, length, target = 'NOFUNC'] = TEST.exec(operands.map(asWritten).join(',')) ?? [];
  const comparison = COMPARISONS.get(onData ?? onLength);
  const action = FUNCTIONS.find((name) => name === target) ?? labels.indexOf(target, index + 1);
  if (comparison && action !== -1) return { value: text ?? Number(length), comparison, action };
  if (comparison) diagnostics.error(at, `${target} is neither a control function nor the label of a later IF.`);
  else
    diagnostics.error(
      at,
      'IF needs a test and a function.',
      "Write, say, IF DATA,=,'+',NEXTLP or IF LENGTH,>,0,PAGEREQ.",
    );
  return undefined;
}

function asWritten({ keyword, value }: Operand): string {
  const prefix = keyword ? `${keyword}=` : '';
  if (value.kind === 'list') return prefix;
  return prefix + (value.kind === 'word' ? value.text.toUpperCase() : `${value.prefix}'${value.text}'`);
}
