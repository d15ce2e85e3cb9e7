// The catalog of databases, and the plans from which it schedules PSBs.

import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import type { Dbd, DbPcbDefinition, GsamPcbDefinition, Psb } from '../../base/gen/index.ts';
import type { Work } from '../store/index.ts';
import { DbPcb } from './calls/db-pcb.ts';
import { type FastPathHost, fastPathOf } from './fast-path/fast-path-calls.ts';
import { DeferredFields } from './fast-path/field-call.ts';
import { type FileOf, GsamPcb } from './gsam.ts';
import type { DatabasePcb } from './pcb.ts';
import { Database, isIndex } from './schema.ts';
import { buildView } from './view/build-view.ts';
import { type Intent, intentOf } from './view/permissions.ts';

export interface ScheduleOptions {
  /** The path of the file that a GSAM DD name stands for. Without one, the PCB's calls give AI. */
  readonly fileOf?: FileOf | undefined;
  /** Without one, every area is available, no call gives GC, and no terminal owns an MSDB segment. */
  readonly host?: FastPathHost | undefined;
}

export interface ScheduledPsb {
  /** By index in `psb.pcbs`. Undefined for an alternate PCB. */
  readonly pcbs: readonly (DatabasePcb | undefined)[];
  /** The FLD calls since the last sync point. Apply them before a commit, and drop them after it or a backout. */
  readonly fields: DeferredFields;
  /** Closes the GSAM files. */
  close(): void;
}

interface PcbPlan {
  readonly intent: Intent;
  open(work: Work, options: ScheduleOptions, fields: DeferredFields): DatabasePcb;
}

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

/** A PSB resolved against its DBDs, as ACBGEN does it. As an Intent, it is the sum of its PCBs'. */
export class Plan implements Intent {
  readonly reads: ReadonlySet<string>;
  readonly updates: ReadonlySet<string>;
  /** By index in `psb.pcbs`. Undefined for an alternate PCB, and empty for GSAM. */
  readonly intents: readonly (Intent | undefined)[];
  readonly #pcbs: readonly (PcbPlan | undefined)[];

  constructor(catalog: Catalog, psb: Psb) {
    try {
      this.#pcbs = psb.pcbs.map((pcb) => (pcb.type === 'TP' ? undefined : planPcb(catalog, pcb)));
    } catch (fault) {
      throw fault instanceof UserError ? new UserError(`PSB ${psb.name} cannot be used: ${fault.message}`) : fault;
    }
    this.intents = this.#pcbs.map((pcb) => pcb?.intent);
    this.reads = new Set(this.intents.flatMap((intent) => [...(intent?.reads ?? [])]));
    this.updates = new Set(this.intents.flatMap((intent) => [...(intent?.updates ?? [])]));
  }

  /** Makes PCBs with no position. No database or file is opened until a call needs it. */
  schedule(work: Work, options: ScheduleOptions = {}): ScheduledPsb {
    const fields = new DeferredFields(work);
    const pcbs = this.#pcbs.map((pcb) => pcb?.open(work, options, fields));
    const close = (): void => {
      for (const pcb of pcbs) if (pcb instanceof GsamPcb) pcb.close();
    };
    return { pcbs, fields, close };
  }
}

function planPcb(catalog: Catalog, pcb: DbPcbDefinition | GsamPcbDefinition): PcbPlan {
  if (pcb.type === 'GSAM') {
    const dataset = catalog.database(pcb.dbd).dbd.gsam;
    if (!dataset) throw new UserError(`DBD ${pcb.dbd} is not a GSAM database, but its PCB has TYPE=GSAM`);
    const intent: Intent = { reads: new Set(), updates: new Set() };
    return { intent, open: (_work, { fileOf }) => new GsamPcb(dataset, pcb.procopt, catalog.codePage, fileOf) };
  }
  const view = buildView(catalog, pcb);
  const intent = intentOf(view);
  return { intent, open: (work, { host }, fields) => new DbPcb(view, intent, work, fastPathOf(view, fields, host)) };
}
