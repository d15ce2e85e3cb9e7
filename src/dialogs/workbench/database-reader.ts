import { UserError } from '../../base/errors/user-error.ts';
import type { Dbd } from '../../base/gen/dbd/definition.ts';
import type { DbPcbDefinition } from '../../base/gen/psb/definition.ts';
import type { Catalog } from '../../db/dli/catalog.ts';
import type { DatabasePcb } from '../../db/dli/pcb.ts';
import { isSuccess } from '../../db/dli/status-codes.ts';
import { SegmentFormat } from '../../db/fields/segment-format.ts';
import type { UnitOfWork } from '../../db/store/unit-of-work.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { areaLayoutOf } from './area-layout.ts';

export interface ReadSegment {
  readonly level: number;
  readonly data: Buffer;
  readonly format: SegmentFormat;
}

/** Reads any database in hierarchic order, with PROCOPT=GO. It takes no lock, and between reads it holds nothing. */
export class DatabaseReader {
  readonly #tm: TransactionManager;
  readonly #unit: UnitOfWork;
  readonly #pcb: DatabasePcb | undefined;
  readonly #databases: readonly string[];
  readonly #formats = new Map<string, SegmentFormat>();
  /** The last read met the end of the database. */
  isAtEnd = false;

  constructor(tm: TransactionManager, catalog: Catalog, dbd: Dbd) {
    const pcb = pcbForAllOf(dbd);
    const plan = catalog.plan({ name: 'BROWSE', pcbs: [pcb], compatible: false, at: dbd.at });
    this.#tm = tm;
    this.#databases = [...plan.reads];
    this.#unit = tm.store.begin({ program: 'BROWSE', batch: true });
    [this.#pcb] = plan.schedule(this.#unit).pcbs;
    for (const { name } of dbd.segments) {
      const layout = areaLayoutOf(name, pcb, catalog.dbds);
      if (layout) this.#formats.set(name, new SegmentFormat(layout, catalog.codePage));
    }
  }

  formatOf(segment: string): SegmentFormat | undefined {
    return this.#formats.get(segment);
  }

  /** Goes on from the last read, or with `start`, from what GU finds with those SSAs. */
  async read(count: number, start?: readonly Buffer[]): Promise<ReadSegment[]> {
    await this.#requireService();
    const segments: ReadSegment[] = [];
    try {
      for (let ssas = start; segments.length < count; ssas = undefined) {
        const result = await this.#pcb?.call(ssas ? 'GU' : 'GN', undefined, ssas ?? []);
        const format = this.#formats.get(result?.segment ?? '');
        if (!result?.data || !format || !isSuccess(result.status)) break;
        segments.push({ level: result.level, data: result.data, format });
      }
    } finally {
      if (this.#tm.isRunning) this.#unit.backOut();
    }
    this.isAtEnd = segments.length < count;
    return segments;
  }

  close(): void {
    this.#unit.end();
  }

  async #requireService(): Promise<void> {
    const { databases, resources } = this.#tm;
    await databases.allocate(this.#databases);
    for (const name of this.#databases) {
      const obstacle = databases.obstacle(name, 'read');
      const database = resources.databases.get(name);
      const cure = database?.has('STOPPED')
        ? `/START DATABASE ${name} starts it.`
        : (database?.allocationFailure ?? '');
      if (obstacle) throw new UserError(`Database ${name} ${obstacle}. ${cure}`);
    }
  }
}

function pcbForAllOf({ name: dbd, segments, at }: Dbd): DbPcbDefinition {
  return {
    type: 'DB',
    name: undefined,
    listed: true,
    dbd,
    procopt: 'GO',
    keyLength: 0,
    multiplePositioning: false,
    processingSequence: undefined,
    segments: segments.map(({ name, parent }) => ({ name, parent, procopt: undefined, indices: [], fields: [], at })),
    at,
  };
}
