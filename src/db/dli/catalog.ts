import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import type { Dbd, Psb } from '../../base/gen/index.ts';
import { Plan } from './plan.ts';
import { Database, isIndex } from './schema/database.ts';

/** An application's DBDs. Each is resolved once, on first use, so a faulty one disables only what needs it. */
export class Catalog {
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
    const dbd = this.dbds.get(name);
    if (!dbd || dbd.organisation === 'LOGICAL' || dbd.organisation === 'GSAM') return false;
    if (!isIndex(dbd)) return true;
    const targets = this.#namedBy(name).flatMap((target) => this.dbds.get(target)?.segments ?? []);
    return targets.some((segment) => segment.indexedFields.some((field) => field.index.dbd === name));
  }

  /**
   * The databases with storage that indexes and logical relationships tie to this one, itself included, by name.
   * They refer to each other's contents, so they are reorganised and recovered together.
   */
  related(name: string): string[] {
    const found = new Set([name]);
    for (const member of found) for (const other of this.#namedBy(member)) found.add(other);
    return [...found].filter((member) => this.hasStorage(member)).sort();
  }

  /** The DBDs that one refers to. */
  #namedBy(name: string): string[] {
    return (this.dbds.get(name)?.segments ?? [])
      .flatMap(({ logicalParent, logicalChildren, sources }) => [logicalParent ?? [], logicalChildren, sources].flat())
      .map((reference) => reference.dbd);
  }
}
