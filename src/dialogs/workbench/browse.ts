// The workbench's Browse: the list of databases, and their segments in hierarchic order.

import { UserError } from '../../base/errors/index.ts';
import type { Dbd, DbPcbDefinition } from '../../base/gen/index.ts';
import { type Catalog, type DatabasePcb, isSuccess, NAME_BYTES, padded } from '../../db/dli/index.ts';
import { encodeField, type SegmentFormat } from '../../db/fields/index.ts';
import type { UnitOfWork } from '../../db/store/index.ts';
import type { OnlineSystem } from '../../programs/regions/index.ts';
import { hierarchyDiagram } from '../admin/index.ts';
import { type Panels, STYLE, sortedByKey, type TableRow } from '../panels/index.ts';
import { areaFormatOf } from './area-layout.ts';
import { fieldsText, hexWords, segmentDetail } from './call-report.ts';

const BATCH = 300;
const TREE_WIDTH = 14;
const RANDOMIZED = ['HDAM', 'PHDAM', 'DEDB'];

interface ReadSegment {
  readonly level: number;
  readonly data: Buffer;
  readonly format: SegmentFormat;
}

/** Lists the databases, to browse any of them as a tree. */
export async function chooseDatabase(panels: Panels, system: OnlineSystem): Promise<void> {
  await panels.show<{ catalog: Catalog; dbd: Dbd }>('dli/databases', {
    rows: () => sortedByKey([...databaseRows(system)]),
    lineCommands: {
      S: ({ catalog, dbd }) => browse(panels, new DatabaseReader(system, catalog, dbd), dbd),
      T: ({ dbd }) => panels.browse(`Hierarchy of ${dbd.name}`, hierarchyDiagram(dbd.segments)),
    },
  });
}

function* databaseRows({ resources }: OnlineSystem): Generator<TableRow<{ catalog: Catalog; dbd: Dbd }>> {
  for (const catalog of new Set(Array.from(resources.libraries.databases.values(), ({ catalog }) => catalog))) {
    for (const dbd of catalog.dbds.values()) {
      const { name, organisation } = dbd;
      if (organisation !== 'LOGICAL' && !catalog.hasStorage(name)) continue;
      const status = [...(resources.databases.get(name)?.statuses ?? [])].join(' ');
      const segments = dbd.segments.map((segment) => segment.name).join(' ');
      yield { item: { catalog, dbd }, key: name, cells: { name, access: organisation, status, segments } };
    }
  }
}

/** Shows a database in hierarchic order, a batch of segments at a time. */
async function browse(panels: Panels, reader: DatabaseReader, dbd: Dbd): Promise<void> {
  let segments: readonly ReadSegment[] = [];
  let isHex = false;
  let isNewBatch = false;
  const take = (batch: readonly ReadSegment[], ifEmpty: string): void => {
    if (batch.length === 0) panels.tell(ifEmpty);
    else [segments, isNewBatch] = [batch, true];
  };
  const first = async (): Promise<void> => take(await reader.read(BATCH, []), `${dbd.name} is empty.`);
  try {
    await first();
    await panels.show<ReadSegment>('dli/browse', {
      variables: () => ({ dbd: dbd.name, more: reader.isAtEnd ? '' : 'PF6 reads more after these.' }),
      offers: (command) => command !== 'MORE' || !reader.isAtEnd,
      rows: () => segments.map((segment) => segmentRow(segment, isHex)),
      focus() {
        const top = isNewBatch ? 0 : undefined;
        isNewBatch = false;
        return top;
      },
      lineCommands: {
        S: ({ data, format }) => panels.browse(`Segment ${format.layout.name}`, segmentDetail(data, format)),
      },
      commands: {
        HEX: () => {
          isHex = !isHex;
        },
        FIRST: first,
        MORE: async () => take(reader.isAtEnd ? [] : await reader.read(BATCH), 'There are no more segments.'),
        LOCATE: async (key) => take(await reader.read(BATCH, [rootSsa(reader, dbd, key)]), 'No root has such a key.'),
      },
    });
  } finally {
    reader.close();
  }
}

function segmentRow(item: ReadSegment, isHex: boolean): TableRow<ReadSegment> {
  const { level, data, format } = item;
  const name = ('  '.repeat(level - 1) + format.layout.name).padEnd(TREE_WIDTH);
  const segment = `${name} ${isHex ? hexWords(data) : fieldsText(data, format)}`;
  return { item, key: format.layout.name, cells: { segment }, style: level === 1 ? STYLE.bright : undefined };
}

/** Randomized roots are in no order, so only an equal key can be found among them. */
function rootSsa(reader: DatabaseReader, { segments: [root], organisation }: Dbd, value: string): Buffer {
  const format = reader.formats.get(root?.name ?? '');
  const key = format?.fields.find(({ sequence }) => sequence);
  if (!format || !key) throw new UserError('The root of this database has no key.');
  const { codePage, layout } = format;
  const operator = RANDOMIZED.includes(organisation) ? 'EQ' : 'GE';
  const head = `${layout.name.padEnd(NAME_BYTES)}(${key.name.padEnd(NAME_BYTES)}${operator}`;
  const keyBytes = padded(encodeField(key, value, codePage), key.bytes, codePage);
  return Buffer.concat([codePage.encode(head), keyBytes, codePage.encode(')')]);
}

/** Reads any database in hierarchic order, with PROCOPT=GO. It takes no lock, and between reads it holds nothing. */
class DatabaseReader {
  /** By segment name. */
  readonly formats: ReadonlyMap<string, SegmentFormat | undefined>;
  readonly #unit: UnitOfWork;
  readonly #pcb: DatabasePcb | undefined;
  readonly #databases: readonly string[];
  /** The last read met the end of the database. */
  isAtEnd = false;

  constructor(
    private readonly system: OnlineSystem,
    catalog: Catalog,
    dbd: Dbd,
  ) {
    const pcb = pcbForAllOf(dbd);
    const plan = catalog.plan({ name: 'BROWSE', pcbs: [pcb], compatible: false, at: dbd.at });
    this.#databases = [...plan.reads];
    this.#unit = system.control.store.begin({ program: 'BROWSE', batch: true });
    [this.#pcb] = plan.schedule(this.#unit).pcbs;
    this.formats = new Map(dbd.segments.map(({ name }) => [name, areaFormatOf(name, pcb, catalog)]));
  }

  /** Continues from the last read. With `start`, it begins with a GU that has those SSAs. */
  async read(count: number, start?: readonly Buffer[]): Promise<ReadSegment[]> {
    await this.#requireAvailable();
    const segments: ReadSegment[] = [];
    try {
      for (let ssas = start; segments.length < count; ssas = undefined) {
        const result = await this.#pcb?.call(ssas ? 'GU' : 'GN', undefined, ssas ?? []);
        const format = this.formats.get(result?.segment ?? '');
        if (!result?.data || !format || !isSuccess(result.status)) break;
        segments.push({ level: result.level, data: result.data, format });
      }
    } finally {
      if (this.system.control.isUp) this.#unit.backOut();
    }
    this.isAtEnd = segments.length < count;
    return segments;
  }

  close(): void {
    this.#unit.end();
  }

  async #requireAvailable(): Promise<void> {
    const { databases, resources } = this.system;
    await databases.allocate(this.#databases);
    for (const name of this.#databases) {
      const obstacle = databases.obstacle(name, 'read');
      const database = resources.databases.get(name);
      const remedy = database?.has('STOPPED') ? `/START DATABASE ${name} starts it.` : database?.allocationFailure;
      if (obstacle) throw new UserError(`Database ${name} ${obstacle}. ${remedy ?? ''}`);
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
