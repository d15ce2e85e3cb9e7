// DBRC's registry, the RECON. Its records are a stored format: see docs/storage.md. Times in them are milliseconds
// since 1970.

import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { UserError } from '../../../base/errors/index.ts';
import { namesIn, replaceFile } from '../disk.ts';
import { FORMAT_VERSION, parseJsonObject, refuseNewerFormat } from '../format.ts';
import type { History } from '../history.ts';
import type { StoreParts } from '../store.ts';
import { copyFolder, type DataSetLabel, DataSetWriter, UNFINISHED_SUFFIX } from './data-set.ts';

/** The image copies that are kept of each database, which IMS calls GENMAX. */
export const GENERATIONS = 3;
const KEPT_LOADS = 50;
const EMPTY: ReconContent = { lastCopy: 0, copies: [], loads: [] };

/** As in IMS, the registry is kept twice. The first is written first, so it is never the older. */
export const RECON_FILES = ['recon1.json', 'recon2.json'];

/** A file in the `copies` folder, with the size and checksum that identify it. */
export interface DataSet {
  readonly file: string;
  readonly bytes: number;
  readonly entries: number;
  readonly sha256: string;
}

/** A data set that brings a database to the state in which the frames before `position` left it. */
export interface SavedDataSet {
  readonly position: number;
  readonly time: number;
  readonly dataSet: DataSet;
}

export interface CopyRecord extends SavedDataSet {
  readonly database: string;
  /** From 1. Databases that were copied together share it. */
  readonly number: number;
  readonly description: string;
  /** The net changes since the copy. */
  readonly accumulation?: SavedDataSet | undefined;
}

export interface Recovered {
  /** The new file holds what the database held at this log position. */
  readonly position: number;
  /** The moment that it went back to. A full recovery has none. */
  readonly time?: number | undefined;
}

/** A database got a new file, by a load, a reorganisation or a recovery. */
export interface LoadRecord {
  readonly database: string;
  readonly loadId: string;
  /** The position of the frame that logged it. */
  readonly position: number;
  /** Absent for a load that the registry did not see. */
  readonly time?: number | undefined;
  readonly recovered?: Recovered | undefined;
}

/** Each list is oldest first. */
interface ReconContent {
  readonly lastCopy: number;
  readonly copies: readonly CopyRecord[];
  readonly loads: readonly LoadRecord[];
}

/** DBRC's registry of image copies, accumulations, loads and recoveries. Every change is on disk when it returns. */
export class Recon {
  #content: ReconContent;
  #isWhole: boolean;
  #lastUtility: Promise<unknown> = Promise.resolve();

  /** It only reads, so that a folder which is refused stays untouched. */
  constructor(private readonly parts: StoreParts) {
    const { content, isWhole } = readRecon(parts.folder, parts.control.content.id);
    this.#content = content;
    this.#isWhole = isWhole;
  }

  get content(): ReconContent {
    return this.#content;
  }

  /** The log position from which the registered copies need the log. */
  get keepFrom(): number | undefined {
    return this.#content.copies[0]?.position;
  }

  /** Runs one utility at a time, so that none deletes a data set that another reads. */
  exclusively<T>(utility: () => Promise<T>): Promise<T> {
    const done = this.#lastUtility.then(utility, utility);
    this.#lastUtility = done;
    return done;
  }

  /** Oldest first. */
  copiesOf(database: string): CopyRecord[] {
    return this.#content.copies.filter((copy) => copy.database === database);
  }

  /** Oldest first. */
  loadsOf(database: string): LoadRecord[] {
    return this.#content.loads.filter((load) => load.database === database);
  }

  /** A copy is registered once the log before it is on disk, so a log that ends earlier has lost committed work. */
  refuseOldLog({ tail }: History): void {
    const later = this.#content.copies.findLast((copy) => (copy.accumulation ?? copy).position > (tail?.end ?? 0));
    if (!later) return;
    throw new UserError(
      `The log in ${this.parts.folder} ends before the work in image copy ${later.number} of ${later.database}, ` +
        'so it is an old one. Going on would lose committed work. Put back the right log and control.json, or the ' +
        'whole data folder.',
    );
  }

  /** Whether a recovery to a time has taken a database back to before the frame at a position. */
  wasUndone(database: string, position: number): boolean {
    let state = Number.POSITIVE_INFINITY;
    for (const load of this.loadsOf(database).reverse()) {
      if (load.position >= state) continue;
      if (load.position < position || !load.recovered) return false;
      if (load.recovered.position <= position) return true;
      state = load.recovered.position;
    }
    return false;
  }

  /** Reconciles the registry with the log: drops a load that a crash cut short, and adds loads that it lacks. */
  agreeWith({ databases, tail }: History): void {
    const end = tail?.end ?? 0;
    const logged = this.#content.loads.filter(({ position }) => position < end);
    const missed = databases
      .filter(({ version }) => !logged.some(({ loadId }) => loadId === version.loadId))
      .map(({ version: { name, loadId, position } }) => ({ database: name, loadId, position }));
    const agreed = { ...this.#content, loads: [...logged, ...missed] };
    if (!this.#isWhole || JSON.stringify(agreed) !== JSON.stringify(this.#content)) this.#save(agreed);
    for (const name of namesIn(copyFolder(this.parts.folder))) if (name.endsWith(UNFINISHED_SUFFIX)) this.#delete(name);
  }

  /** Call it just before the loads are logged. */
  addLoads(added: readonly LoadRecord[]): void {
    const all = [...this.#content.loads, ...added];
    const loads = newestOf(all, KEPT_LOADS);
    // Without the record of a load, a copy from before it would look usable.
    const forgotten = all.filter((load) => !loads.includes(load));
    const isCutOff = (copy: CopyRecord): boolean =>
      forgotten.some(({ database, position }) => database === copy.database && position >= copy.position);
    this.#save({ ...this.#content, loads, copies: this.#content.copies.filter((copy) => !isCutOff(copy)) });
  }

  newDataSet(label: DataSetLabel): DataSetWriter {
    this.parts.health.check();
    return new DataSetWriter(this.parts, label);
  }

  /** Registers copies that were taken together, and deletes the generations that they push out. */
  addCopies(added: readonly CopyRecord[]): void {
    const copies = newestOf([...this.#content.copies, ...added], GENERATIONS);
    const lastCopy = Math.max(this.#content.lastCopy, ...added.map(({ number }) => number));
    this.#save({ ...this.#content, lastCopy, copies });
  }

  /** Registers an accumulation in the place of any that the copy had. */
  addAccumulation(base: CopyRecord, accumulation: SavedDataSet): void {
    const copies = this.#content.copies.map((copy) => (copy === base ? { ...copy, accumulation } : copy));
    this.#save({ ...this.#content, copies });
  }

  #save(content: ReconContent): void {
    const { health, disk, folder, control } = this.parts;
    const stored = { format: FORMAT_VERSION, id: control.content.id, checksum: checksumOf(content), content };
    const text = JSON.stringify(stored, undefined, 2);
    const kept = new Set(filesOf(content));
    health.writing("DBRC's registry", () => {
      for (const name of RECON_FILES) replaceFile(disk, join(folder, name), Buffer.from(`${text}\n`));
      for (const file of filesOf(this.#content)) if (!kept.has(file)) this.#delete(file);
    });
    this.#content = content;
    this.#isWhole = true;
  }

  #delete(file: string): void {
    rmSync(join(copyFolder(this.parts.folder), file), { force: true });
  }
}

function filesOf({ copies }: ReconContent): string[] {
  return copies.flatMap((copy) => [copy.dataSet.file, copy.accumulation?.dataSet.file ?? []].flat());
}

/** The last `count` records of each database, in their order. */
function newestOf<T extends { readonly database: string }>(records: readonly T[], count: number): T[] {
  const seen = new Map<string, number>();
  const isAmongNewest = ({ database }: T): boolean => {
    const rank = (seen.get(database) ?? 0) + 1;
    seen.set(database, rank);
    return rank <= count;
  };
  return records.toReversed().filter(isAmongNewest).reverse();
}

const checksumOf = (content: unknown): number => crc32(JSON.stringify(content ?? null));

/** The registry, and whether both its files are in order. */
function readRecon(folder: string, id: string): { content: ReconContent; isWhole: boolean } {
  const paths = RECON_FILES.map((name) => join(folder, name)).filter((path) => existsSync(path));
  const sound = paths.flatMap((path) => contentOf(path, id) ?? []);
  if (paths.length > 0 && sound.length === 0) {
    throw new UserError(
      `DBRC's registry (${paths.join(' and ')}) is damaged, or is from another data folder. Put back a good copy. ` +
        'Or delete it and take new image copies, as the old ones are of no use without it.',
    );
  }
  const [content, second] = sound;
  return { content: content ?? EMPTY, isWhole: checksumOf(content) === checksumOf(second) };
}

function contentOf(path: string, folderId: string): ReconContent | undefined {
  const { format, id, checksum, content } = parseJsonObject(readFileSync(path, 'utf8'));
  if (typeof format === 'number') refuseNewerFormat(path, format);
  // The checksum and the format version show that the content has this type.
  return id === folderId && checksum === checksumOf(content) ? (content as ReconContent) : undefined;
}
