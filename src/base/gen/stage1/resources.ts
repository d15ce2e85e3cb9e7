import type { Diagnostics } from '../../cards/diagnostic.ts';
import type { Statement } from '../../cards/statement.ts';
import type { Dbd } from '../dbd/definition.ts';
import type { Psb } from '../psb/definition.ts';
import { type Overrides, Registry } from '../registry.ts';
import {
  type DatabaseDefinition,
  defaultProgram,
  type LtermDefinition,
  type ProgramDefinition,
  type SystemDefinition,
  type TransactionDefinition,
} from './definition.ts';

/** Gathers what all stage 1 decks and CREATE commands define. */
export class Resources {
  imsId: string | undefined;
  readonly diagnostics: Diagnostics;
  readonly databases: Registry<DatabaseDefinition>;
  readonly programs: Registry<ProgramDefinition>;
  readonly transactions: Registry<TransactionDefinition>;
  readonly lterms = new Map<string, LtermDefinition>();
  /** The program for each routing code. */
  readonly routingCodes = new Map<string, string>();

  constructor(diagnostics: Diagnostics, overrides: Overrides) {
    this.diagnostics = diagnostics;
    this.databases = new Registry('database', diagnostics, overrides);
    this.programs = new Registry('program', diagnostics, overrides);
    this.transactions = new Registry('transaction', diagnostics, overrides);
  }

  /** Returns a function that tells whether the statement is still free of errors. */
  watch(statement: Statement): () => boolean {
    const errorsBefore = this.diagnostics.errorCount;
    return () => !statement.faulty && this.diagnostics.errorCount === errorsBefore;
  }

  /** Every transaction in the result has its program. */
  link(dbds: Registry<Dbd>, psbs: Registry<Psb>): SystemDefinition {
    for (const { code, program, at } of this.transactions.sound.values()) {
      if (this.lterms.has(code)) this.diagnostics.warn(at, `${code} is also the name of an LTERM.`, 'Rename one.');
      if (this.programs.has(program)) continue;
      this.programs.refer(program, at);
      this.programs.add(program, defaultProgram(program, at), true);
    }
    const [databases, programs] = [[...this.databases.sound.values()], [...this.programs.sound.values()]];
    for (const { name, at } of databases) dbds.refer(name, at);
    for (const { name, at, generatedPsb } of programs) if (!generatedPsb) psbs.refer(name, at);
    const transactions = [...this.transactions.sound.values()]
      .filter(({ program }) => this.programs.sound.has(program))
      .map((transaction) => this.#routed(transaction));
    return { imsId: this.imsId, databases, programs, transactions, lterms: [...this.lterms.values()] };
  }

  /** A transaction of a Fast Path program is its own routing code. Any other needs FPATH and an RTCODE of its name. */
  #routed(transaction: TransactionDefinition): TransactionDefinition {
    const { code, program, fastPath } = transaction;
    const candidates = [program, fastPath ? this.routingCodes.get(code) : undefined];
    const routedTo = candidates.find((name) => name && this.programs.sound.get(name)?.fastPath);
    return routedTo ? { ...transaction, routedTo } : transaction;
  }
}
