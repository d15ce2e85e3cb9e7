import type { Statement } from '../../cards/statement.ts';
import { kindOf, type SourceKind } from '../operations.ts';

/** One DBD, one PSB, or a run of MFS or stage 1 statements. It has no END. */
export interface Unit {
  readonly kind: SourceKind;
  readonly statements: Statement[];
}

/** These start a unit even in the middle of one of another kind. Any other stranger is a fault of the unit it is in. */
const OPENERS = ['DBD', 'PCB', 'MSG', 'FMT', 'APPLCTN', 'DATABASE'];
const CLOSERS = ['DBDGEN', 'FINISH', 'PSBGEN', 'END'];

export function splitUnits(statements: readonly Statement[]): Unit[] {
  const units: Unit[] = [];
  let unplaced: Statement[] = [];
  let isClosed = true;
  for (const statement of statements) {
    const { operation } = statement;
    const kind = kindOf(operation);
    const current = units.at(-1);
    if (kind && startsUnit(operation, kind, current, isClosed)) {
      units.push({ kind, statements: unplaced });
      unplaced = [];
      isClosed = false;
    }
    const owner = units.at(-1)?.statements ?? unplaced;
    if (operation !== 'END') owner.push(statement);
    else if (statement.faulty) markLast(owner, statement);
    isClosed ||= CLOSERS.includes(operation);
  }
  return units;
}

function startsUnit(operation: string, kind: SourceKind, current: Unit | undefined, isClosed: boolean): boolean {
  if (!current || operation === 'DBD') return true;
  if (isClosed) return kind !== current.kind || operation === 'PCB' || operation === 'PSBGEN' || isRun(kind);
  return kind !== current.kind && OPENERS.includes(operation);
}

function isRun(kind: SourceKind): boolean {
  return kind === 'mfs' || kind === 'stage1';
}

function markLast(statements: Statement[], { incomplete }: Statement): void {
  const last = statements.pop();
  if (last) statements.push({ ...last, faulty: true, ...(incomplete && { incomplete }) });
}
