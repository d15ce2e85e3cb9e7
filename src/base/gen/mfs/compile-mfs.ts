import { ANY_POSITIONALS, type Diagnostics, type Operand, Operands, type Statement } from '../../cards/index.ts';
import { MAX_MFS_STATEMENTS } from '../../limits/index.ts';
import { counted } from '../../text/index.ts';
import { type NamedDefinition, type Packed, pack } from '../packed.ts';
import type { Candidate } from '../registry.ts';
import { type Block, blocksOf, expandStacks, unrolledLength } from './blocks.ts';
import { type CompiledFormat, compileFormat } from './compile-format.ts';
import { compileMessage } from './compile-message.ts';
import { CONTROL_FUNCTIONS, type ControlTable, type ControlTest, type MessageDescriptor } from './definition.ts';
import { COMPARISONS, definitionName } from './shared-operands.ts';

const TABLE_FUNCTIONS = [...CONTROL_FUNCTIONS, 'PAGEREQ', 'NOFUNC'] as const;
/** `DATA,=,'X',NEXTPP` and `DATA='X',NEXTPP` mean the same, so the commas are optional. */
const IF_OPERANDS = /^(?:DATA,?([^,']+),?'(.*)'|LENGTH,?([^,\d]+),?(\d+))(?:,([^,']*))?$/s;
const IF_EXAMPLES = "For example: IF DATA,=,'+',NEXTLP or IF LENGTH,>,0,PAGEREQ.";

export type PackedMessage = Packed<MessageDescriptor, 'type' | 'format'>;

/** What one run of MFS statements defines, before its references are checked. */
export interface CompiledMfs {
  /** Its statements, with each DO and UNSTACK written out. Undefined if there was no room for them. */
  readonly length: number | undefined;
  readonly tables: readonly Candidate<Packed<ControlTable>>[];
  readonly formats: readonly Candidate<Packed<CompiledFormat>>[];
  readonly messages: readonly Candidate<PackedMessage>[];
}

/** `room` is what is left of the limit on the statements in all MFS source. */
export function compileMfs(deck: readonly Statement[], room: number, diagnostics: Diagnostics): CompiledMfs {
  const statements = expandStacks(deck, diagnostics);
  const length = unrolledLength(statements);
  if (length > room) {
    const limit = `the limit of ${counted(MAX_MFS_STATEMENTS, 'statement')}`;
    const message = `With each DO and UNSTACK written out, this file takes all the MFS source past ${limit}.`;
    if (deck[0]) diagnostics.error(deck[0].at, message, 'Lower the counts, or compile fewer files at a time.');
    return { length: undefined, tables: [], formats: [], messages: [] };
  }
  const blocks = blocksOf(statements, diagnostics);
  const blocksFor = (operation: string): Block[] => blocks.filter(({ head }) => head.operation === operation);
  for (const { head } of blocksFor('PDB'))
    diagnostics.warn(head.at, 'This PDB is skipped: screens have no partitions.');
  const compileEach = <T extends NamedDefinition>(operation: string, compile: (block: Block) => T): Candidate<T>[] =>
    blocksFor(operation).map((block) => {
      const errorsBefore = diagnostics.errorCount;
      const definition = compile(block);
      return { name: definition.name, definition, isValid: !block.faulty && diagnostics.errorCount === errorsBefore };
    });
  return {
    length,
    tables: compileEach('TABLE', (block) => pack(compileTable(block, diagnostics))),
    formats: compileEach('FMT', (block) => pack(compileFormat(block, diagnostics))),
    messages: compileEach('MSG', (block) => pack(compileMessage(block, diagnostics), 'type', 'format')),
  };
}

function compileTable({ head, body }: Block, diagnostics: Diagnostics): ControlTable {
  const name = definitionName(new Operands(head, diagnostics, ANY_POSITIONALS));
  const labels = body.map(({ label }) => label?.toUpperCase());
  const tests = body.flatMap(({ operands, at }, index): ControlTest | [] => {
    const written = operands.map(asWritten).join(',');
    const [, onData, text, onLength, length, target = 'NOFUNC'] = IF_OPERANDS.exec(written) ?? [];
    const comparison = COMPARISONS.get(onData ?? onLength);
    const action = TABLE_FUNCTIONS.find((name) => name === target) ?? labels.indexOf(target, index + 1);
    if (comparison && action !== -1) return { value: text ?? Number(length), comparison, action };
    if (comparison) diagnostics.error(at, `${target} is neither a control function nor the label of a later IF.`);
    else diagnostics.error(at, 'IF needs a test and a function.', IF_EXAMPLES);
    return [];
  });
  return { name, tests, at: head.at };
}

function asWritten({ keyword, value }: Operand): string {
  const prefix = keyword ? `${keyword}=` : '';
  if (value.kind === 'list') return prefix;
  return prefix + (value.kind === 'word' ? value.text.toUpperCase() : `${value.prefix}'${value.text}'`);
}
