import type { CodePage } from '../../base/codec/code-page.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { Dbd } from '../../base/gen/dbd/definition.ts';
import type { Psb } from '../../base/gen/psb/definition.ts';
import { Plan } from './plan.ts';
import { Database, hasStorage, relatedDatabases, type Schema } from './schema/database.ts';

/** An application's DBDs. Each is resolved once, on first use, so a faulty one disables only what needs it. */
export class Catalog implements Schema {
  readonly #databases = new Map<string, Database>();
  readonly #plans = new WeakMap<Psb, Plan>();

  constructor(
    readonly dbds: ReadonlyMap<string, Dbd>,
    readonly codePage: CodePage,
  ) {}

  /** Throws a UserError that names what the PSB needs and is missing or unusable. */
  plan(psb: Psb): Plan {
    const plan = this.#plans.get(psb) ?? new Plan(this, psb);
    this.#plans.set(psb, plan);
    return plan;
  }

  /** Throws a UserError if there is no such DBD. */
  database(name: string): Database {
    const known = this.#databases.get(name);
    if (known) return known;
    const dbd = this.dbds.get(name);
    if (!dbd) throw new UserError(`DBD ${name} is not defined`);
    const database = new Database(this, dbd);
    this.#databases.set(name, database);
    return database;
  }

  /** Whether a DBD has a table of its own. Logical and GSAM DBDs and primary indexes have none. */
  hasStorage(name: string): boolean {
    return hasStorage(this.dbds, name);
  }

  /**
   * The databases with storage that indexes and logical relationships tie to this one, itself included, by name.
   * They refer to each other's contents, so they are reorganised and recovered together.
   */
  related(name: string): string[] {
    return relatedDatabases(this.dbds, name);
  }
}
