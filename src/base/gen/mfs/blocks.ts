// The structure of MFS source: its definitions and their sections, STACK and UNSTACK, and DO loops.

import { type Diagnostics, Operands, reportUnknownOperation, type Statement } from '../../cards/index.ts';
import { MAX_DO_COUNT, MAX_UNSTACKED } from '../../limits/index.ts';
import { counted, zeroPadded } from '../../text/index.ts';

/** A MSG, FMT, TABLE or PDB with the statements that belong to it. */
export interface Block {
  readonly head: Statement;
  readonly body: Statement[];
  /** An error in it has been reported already. */
  faulty: boolean;
}

/** Statements under one heading, such as a SEG. The heading is undefined where the source leaves it implied. */
export interface Section {
  readonly head: Statement | undefined;
  readonly body: Statement[];
}

/** A range of statements. A stack that is still on has no end. */
type Stack = { start: number; end?: number };

const MEMBERS: Readonly<Record<string, readonly string[]>> = {
  MSG: ['LPAGE', 'PASSWORD', 'SEG', 'DO', 'MFLD', 'ENDDO', 'MSGEND'],
  FMT: ['DEV', 'DIV', 'DPAGE', 'PPAGE', 'DO', 'RCD', 'DFLD', 'ENDDO', 'FMTEND'],
  TABLE: ['IF', 'TABLEEND'],
  PDB: ['PD', 'PDBEND'],
};
const WITHOUT_EFFECT = ['ALPHA', 'RESCAN', 'END', 'UNSTACK'];
const KNOWN = [...new Set([...Object.entries(MEMBERS).flat(2), ...WITHOUT_EFFECT, 'STACK'])];

const STACK_RULES = { keywords: [], positional: 2 };
const STEM_LENGTH = 6;
const LOOP_ENDS = ['ENDDO', 'FMTEND', 'MSGEND'];

const isHead = ({ operation }: Statement): boolean => Object.hasOwn(MEMBERS, operation);

/** A deck with no definition in it, such as a COPY member, has no blocks and no faults. */
export function blocksOf(deck: readonly Statement[], diagnostics: Diagnostics): Block[] {
  if (!deck.some((statement) => isHead(statement) || /^(MSG|FMT)END$/.test(statement.operation))) return [];
  const reader = new BlockReader(diagnostics);
  for (const statement of deck) reader.add(statement);
  reader.closeUnended();
  return reader.blocks;
}

/** Cuts statements at each `operation`. There is always at least one section. */
export function sectionsOf(statements: readonly Statement[], operation: string): Section[] {
  const sections: Section[] = statements[0]?.operation === operation ? [] : [{ head: undefined, body: [] }];
  for (const statement of statements) {
    if (statement.operation === operation) sections.push({ head: statement, body: [] });
    else sections.at(-1)?.body.push(statement);
  }
  return sections;
}

class BlockReader {
  readonly blocks: Block[] = [];
  #open: Block | undefined;
  /** One error covers a run of statements that stand outside any definition. */
  #isOutside = false;

  constructor(private readonly diagnostics: Diagnostics) {}

  add(statement: Statement): void {
    const { operation } = statement;
    const isEnd = operation === `${this.#open?.head.operation}END`;
    if (isHead(statement)) {
      this.closeUnended();
      this.#open = { head: statement, body: [], faulty: false };
      this.blocks.push(this.#open);
      this.#isOutside = false;
    } else if (this.#open && MEMBERS[this.#open.head.operation]?.includes(operation)) {
      if (!isEnd) this.#open.body.push(statement);
    } else if (!WITHOUT_EFFECT.includes(operation)) {
      this.#reject(statement);
    }
    if (this.#open && statement.faulty) this.#open.faulty = true;
    if (isEnd) this.#open = undefined;
  }

  closeUnended(): void {
    if (!this.#open) return;
    const { operation, at } = this.#open.head;
    if (!this.#open.faulty) this.diagnostics.warn(at, `This ${operation} has no ${operation}END.`, 'Add one.');
    this.#open = undefined;
  }

  #reject(statement: Statement): void {
    const { operation, at } = statement;
    const owner = Object.keys(MEMBERS).find((head) => MEMBERS[head]?.includes(operation));
    if (!owner) reportUnknownOperation(statement, 'MFS', KNOWN, this.diagnostics);
    else if (!this.#isOutside) {
      this.diagnostics.error(at, `${operation} is not inside a ${owner}.`, `Put it between ${owner} and ${owner}END.`);
    }
    if (this.#open) this.#open.faulty = true;
    else this.#isOutside = true;
  }
}

/** Carries out STACK and UNSTACK. Stacked statements take effect where they stand, and again at each UNSTACK. */
export function expandStacks(deck: readonly Statement[], diagnostics: Diagnostics): Statement[] {
  const statements: Statement[] = [];
  const stacks = new Map<string, Stack>();
  let latest: Stack | undefined;
  let unstacked = 0;

  function stack(operands: Operands): void {
    const isOff = operands.at(0, 'STACK').oneOf(['ON', 'OFF']) === 'OFF';
    if (latest) latest.end = statements.length;
    latest = isOff ? undefined : { start: statements.length };
    if (latest) stacks.set(operands.at(1, 'The id').word() ?? '', latest);
  }

  function unstack(operands: Operands): undefined {
    const id = operands.at(0, 'The id').word() ?? '';
    const found = stacks.get(id);
    if (operands.at(1, 'The second operand').oneOf(['KEEP', 'DELETE']) !== 'KEEP') stacks.delete(id);
    if (!found) {
      const remedy = 'Start it with STACK ON, and write KEEP on each UNSTACK but the last.';
      return fail(operands, `There is no ${id ? `stack ${id}` : 'unnamed stack'}.`, remedy);
    }
    unstacked += (found.end ?? statements.length) - found.start;
    if (unstacked <= MAX_UNSTACKED) for (const each of statements.slice(found.start, found.end)) statements.push(each);
    else fail(operands, `UNSTACK has made more than ${counted(MAX_UNSTACKED, 'statement')}.`, 'Split the file.');
  }

  /** The faulty statement stays in the deck, so that the definition around it is left out. */
  function fail({ statement }: Operands, message: string, remedy: string): undefined {
    diagnostics.error(statement.at, message, remedy);
    statements.push({ ...statement, faulty: true });
  }

  for (const statement of deck) {
    if (statement.operation === 'STACK') stack(new Operands(statement, diagnostics, STACK_RULES));
    else if (statement.operation === 'UNSTACK') unstack(new Operands(statement, diagnostics, STACK_RULES));
    else statements.push(statement);
  }
  return statements;
}

/** Cuts fields into runs: those of one DO, with the DO as head, and those outside any. */
export function loopsOf(statements: readonly Statement[], diagnostics: Diagnostics): Section[] {
  const sections: Section[] = [{ head: undefined, body: [] }];
  for (const statement of statements) {
    const { operation, at } = statement;
    const isInLoop = sections.at(-1)?.head !== undefined;
    if (operation === 'DO' && isInLoop) diagnostics.error(at, 'A DO cannot be inside another.', 'Add ENDDO before it.');
    if (operation === 'ENDDO' && !isInLoop) diagnostics.warn(at, 'This ENDDO has no DO.', 'Remove it.');
    if (operation === 'DO') sections.push({ head: statement, body: [] });
    else if (operation === 'ENDDO') sections.push({ head: undefined, body: [] });
    else sections.at(-1)?.body.push(statement);
  }
  const unended = sections.at(-1)?.head;
  if (unended) diagnostics.warn(unended.at, 'This DO has no ENDDO.', 'Add one after the last field to repeat.');
  return sections;
}

/** How many statements there are once each DO is written out. */
export function unrolledLength(statements: readonly Statement[]): number {
  let [length, turns] = [0, 1];
  for (const { operation, operands } of statements) {
    // A count that is not a plain number is assumed to be the maximum.
    const count = operands[0]?.value.kind === 'word' ? operands[0].value.text : '';
    if (operation === 'DO') turns = /^0*[1-9]\d?$/.test(count) ? Number(count) : MAX_DO_COUNT;
    else if (LOOP_ENDS.includes(operation)) turns = 1;
    length += operation === 'DO' ? 1 : turns;
  }
  return length;
}

/** The suffix of each repetition of a DO. */
export function suffixesOf(operands: Operands): string[] {
  const count = operands.at(0, 'The count of a DO');
  if (!count.present) count.error('DO needs a count.', 'For example: DO 10.');
  const wanted = count.integer(1, MAX_DO_COUNT) ?? 1;
  const first = operands.optional('SUF').integer(0, MAX_DO_COUNT) ?? 1;
  const turns = Math.min(wanted, MAX_DO_COUNT + 1 - first);
  if (turns < wanted)
    count.warn(`Suffixes end at ${MAX_DO_COUNT}, so this DO repeats only ${turns} times.`, 'Lower SUF.');
  return Array.from({ length: turns }, (_, turn) => zeroPadded(first + turn, 2));
}

/** MFS cuts a name to six characters to make room for a suffix. */
export function withSuffix(name: string | undefined, suffix: string): string | undefined {
  return name && suffix ? name.slice(0, STEM_LENGTH) + suffix : name;
}
