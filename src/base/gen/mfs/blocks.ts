import type { Diagnostics } from '../../cards/diagnostic.ts';
import { reportUnknownOperation } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';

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

const MEMBERS: Readonly<Record<string, readonly string[]>> = {
  MSG: ['LPAGE', 'PASSWORD', 'SEG', 'DO', 'MFLD', 'ENDDO', 'MSGEND'],
  FMT: ['DEV', 'DIV', 'DPAGE', 'PPAGE', 'DO', 'RCD', 'DFLD', 'ENDDO', 'FMTEND'],
  TABLE: ['IF', 'TABLEEND'],
  PDB: ['PD', 'PDBEND'],
};
const WITHOUT_EFFECT = ['ALPHA', 'RESCAN', 'END', 'UNSTACK'];
const KNOWN = [...new Set([...Object.entries(MEMBERS).flat(2), ...WITHOUT_EFFECT, 'STACK'])];

const isHead = ({ operation }: Statement): boolean => Object.hasOwn(MEMBERS, operation);

/** A deck with no definition in it, such as a COPY member, has no blocks and no faults. */
export function blocksOf(deck: readonly Statement[], diagnostics: Diagnostics): Block[] {
  const reader = new BlockReader(diagnostics);
  if (deck.some((statement) => isHead(statement) || /^(MSG|FMT)END$/.test(statement.operation))) {
    for (const statement of deck) reader.add(statement);
  }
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
  readonly #diagnostics: Diagnostics;
  #open: Block | undefined;
  /** One error covers a run of statements that stand outside any definition. */
  #isAstray = false;

  constructor(diagnostics: Diagnostics) {
    this.#diagnostics = diagnostics;
  }

  add(statement: Statement): void {
    if (isHead(statement)) {
      this.closeUnended();
      this.#open = { head: statement, body: [], faulty: false };
      this.blocks.push(this.#open);
      this.#isAstray = false;
    } else if (!WITHOUT_EFFECT.includes(statement.operation)) {
      this.#addMember(statement);
    }
    if (this.#open && statement.faulty) this.#open.faulty = true;
    if (statement.operation === `${this.#open?.head.operation}END`) this.#open = undefined;
  }

  closeUnended(): void {
    if (!this.#open) return;
    const { operation, at } = this.#open.head;
    if (!this.#open.faulty) this.#diagnostics.warn(at, `This ${operation} has no ${operation}END.`, 'Add one.');
    this.#open = undefined;
  }

  #addMember(statement: Statement): void {
    const open = this.#open;
    if (!open || !MEMBERS[open.head.operation]?.includes(statement.operation)) this.#reject(statement);
    else if (statement.operation !== `${open.head.operation}END`) open.body.push(statement);
  }

  #reject(statement: Statement): void {
    const { operation, at } = statement;
    const owner = Object.keys(MEMBERS).find((head) => MEMBERS[head]?.includes(operation));
    if (!owner) reportUnknownOperation(statement, 'MFS', KNOWN, this.#diagnostics);
    else if (!this.#isAstray) {
      this.#diagnostics.error(at, `${operation} is not inside a ${owner}.`, `Put it between ${owner} and ${owner}END.`);
    }
    if (this.#open) this.#open.faulty = true;
    else this.#isAstray = true;
  }
}
