import { Diagnostics, type SourceLocation, type Statement } from '../../cards/index.ts';
import type { Task } from '../../events/index.ts';
import { type Candidate, type Overrides, Registry, warnOfMissing } from '../registry.ts';
import {
  type DatabaseDefinition,
  defaultProgram,
  type LtermDefinition,
  type ProgramDefinition,
  type SystemDefinition,
  type TransactionDefinition,
} from './definition.ts';

/** What one stage 1 deck defines, or all the CREATE commands. It is plain data. */
export type Stage1 = Omit<Stage1Builder, 'diagnostics' | 'compiled' | 'watch' | 'addTransactions'>;

/** A `Stage1` while it is being compiled. */
export class Stage1Builder {
  imsId: string | undefined;
  readonly databases: Candidate<DatabaseDefinition>[] = [];
  readonly programs: Candidate<ProgramDefinition>[] = [];
  readonly transactions: Candidate<TransactionDefinition>[] = [];
  readonly lterms = new Map<string, LtermDefinition>();
  /** The program that each leads to. */
  readonly routingCodes = new Map<string, string>();

  constructor(readonly diagnostics: Diagnostics) {}

  get compiled(): Stage1 {
    const { imsId, databases, programs, transactions, lterms, routingCodes } = this;
    return { imsId, databases, programs, transactions, lterms, routingCodes };
  }

  addTransactions(codes: readonly string[], model: TransactionDefinition, isValid: boolean): void {
    for (const code of codes) this.transactions.push({ name: code, definition: { ...model, code }, isValid });
  }

  /** Returns a function that tells whether the statement has drawn no error since. */
  watch(statement: Statement): () => boolean {
    const errorsBefore = this.diagnostics.errorCount;
    return () => !statement.faulty && this.diagnostics.errorCount === errorsBefore;
  }
}

/** Joins the decks into one system, in which every transaction has its program. */
export function* linkStage1(
  decks: readonly Stage1[],
  overrides: Overrides,
): Task<{ system: SystemDefinition; diagnostics: Diagnostics }> {
  const diagnostics = new Diagnostics();
  const databases = new Registry<DatabaseDefinition>('database', diagnostics, overrides);
  const programs = new Registry<ProgramDefinition>('program', diagnostics, overrides);
  const transactions = new Registry<TransactionDefinition>('transaction', diagnostics, overrides);
  const lterms = new Map<string, LtermDefinition>();
  for (const [name, lterm] of decks.flatMap((deck) => [...deck.lterms])) lterms.set(name, lterms.get(name) ?? lterm);
  for (const deck of decks) {
    for (const database of deck.databases) databases.add(database);
    for (const program of deck.programs) programs.add(program);
    for (const transaction of deck.transactions) transactions.add(transaction);
    yield;
  }
  for (const { code, program, at } of definitionsIn(transactions)) {
    if (lterms.has(code)) diagnostics.warn(at, `${code} is also the name of an LTERM.`, 'Rename one.');
    if (programs.has(program)) continue;
    warnOfMissing('program', program, at, diagnostics);
    programs.add({ name: program, definition: defaultProgram(program, at), isValid: true });
  }
  const routingCodes = new Map(decks.flatMap((deck) => [...deck.routingCodes]));
  // A transaction of a Fast Path program is its own routing code. Any other needs FPATH and an RTCODE of its name.
  const routed = (transaction: TransactionDefinition): TransactionDefinition => {
    const candidates = [transaction.program, transaction.fastPath ? routingCodes.get(transaction.code) : undefined];
    const routedTo = candidates.find((name) => name && programs.valid.get(name)?.definition.fastPath);
    return routedTo ? { ...transaction, routedTo } : transaction;
  };
  const system = {
    imsId: decks.findLast(({ imsId }) => imsId)?.imsId,
    databases: definitionsIn(databases),
    programs: definitionsIn(programs),
    transactions: definitionsIn(transactions).flatMap((each) => (programs.valid.has(each.program) ? routed(each) : [])),
    lterms: [...lterms.values()],
  };
  return { system, diagnostics };
}

function definitionsIn<T extends { readonly at: SourceLocation }>({ valid }: Registry<T>): T[] {
  return Array.from(valid.values(), ({ definition }) => definition);
}
