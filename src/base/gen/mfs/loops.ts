import type { Diagnostics } from '../../cards/diagnostic.ts';
import type { Operands } from '../../cards/operands.ts';
import type { Statement, Value } from '../../cards/statement.ts';
import { MAX_DO_COUNT } from '../../limits/limits.ts';
import type { Section } from './blocks.ts';

const STEM_LENGTH = 6;
const LOOP_ENDS = ['ENDDO', 'FMTEND', 'MSGEND'];

/** Cuts fields into runs: those of one DO, with the DO as head, and those outside any. */
export function loopsOf(statements: readonly Statement[], diagnostics: Diagnostics): Section[] {
  const sections: Section[] = [{ head: undefined, body: [] }];
  for (const statement of statements) {
    const { operation, at } = statement;
    const isInLoop = sections.at(-1)?.head !== undefined;
    if (operation === 'DO' && isInLoop) diagnostics.error(at, 'A DO cannot be inside another.', 'Add ENDDO before it.');
    if (operation === 'ENDDO' && !isInLoop) diagnostics.warn(at, 'This ENDDO has no DO.', 'Remove it.');
    if (operation === 'DO' || operation === 'ENDDO') {
      sections.push({ head: operation === 'DO' ? statement : undefined, body: [] });
    } else sections.at(-1)?.body.push(statement);
  }
  const unended = sections.at(-1)?.head;
  if (unended) diagnostics.warn(unended.at, 'This DO has no ENDDO.', 'Add one after the last field to repeat.');
  return sections;
}

/** How many statements there are once each DO is written out. */
export function unrolledLength(statements: readonly Statement[]): number {
  let [length, turns] = [0, 1];
  for (const { operation, operands } of statements) {
    if (operation === 'DO') turns = turnsOf(operands[0]?.value);
    else if (LOOP_ENDS.includes(operation)) turns = 1;
    length += operation === 'DO' ? 1 : turns;
  }
  return length;
}

/** A count that is not plain may be anything up to the most. */
function turnsOf(count: Value | undefined): number {
  return count?.kind === 'word' && /^0*[1-9]\d?$/.test(count.text) ? Number(count.text) : MAX_DO_COUNT;
}

/** The suffix of each turn of a DO. */
export function suffixesOf(operands: Operands): string[] {
  const count = operands.at(0, 'The count of a DO');
  if (!count.present) count.error('DO needs a count.', 'Write, say, DO 10.');
  const wanted = count.integer(1, MAX_DO_COUNT) ?? 1;
  const first = operands.optional('SUF').integer(0, MAX_DO_COUNT) ?? 1;
  const turns = Math.min(wanted, MAX_DO_COUNT + 1 - first);
  if (turns < wanted)
    count.warn(`Suffixes end at ${MAX_DO_COUNT}, so this DO makes only ${turns} turns.`, 'Lower SUF.');
  return Array.from({ length: turns }, (_, turn) => String(first + turn).padStart(2, '0'));
}

/** MFS cuts a name to six characters to make room for the suffix. */
export function withSuffix(name: string | undefined, suffix: string): string | undefined {
  return name && name.slice(0, STEM_LENGTH) + suffix;
}
