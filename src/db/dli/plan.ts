import { UserError } from '../../base/errors/index.ts';
import type { DbPcbDefinition, GsamPcbDefinition, Psb } from '../../base/gen/index.ts';
import type { Work } from '../store/index.ts';
import { DbPcb } from './calls/db-pcb.ts';
import type { Catalog } from './catalog.ts';
import { DeferredFields } from './fast-path/deferred-fields.ts';
import { type FastPathHost, fastPathOf } from './fast-path/fast-path-calls.ts';
import type { FileOf } from './gsam.ts';
import { GsamPcb } from './gsam.ts';
import type { DatabasePcb } from './pcb.ts';
import { buildView } from './view/build-view.ts';
import { type Intent, intentOf } from './view/intent.ts';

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
