import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../../base/errors/user-error.ts';
import { namesIn } from '../disk.ts';
import type { History } from '../history.ts';
import type { LogParts } from '../log/log.ts';
import { copyFolder, type DataSetLabel, DataSetWriter, UNFINISHED_SUFFIX } from './data-set.ts';
import { readRecon, writeRecon } from './recon-files.ts';
import type { CopyRecord, LoadRecord, ReconContent, Saved } from './records.ts';

/** The image copies that are kept of each database, which IMS calls GENMAX. */
export const GENERATIONS = 3;
const KEPT_LOADS = 50;
const EMPTY: ReconContent = { lastCopy: 0, copies: [], loads: [] };

/** DBRC's registry of image copies, accumulations, loads and recoveries. Every change is on disk when it returns. */
export class Recon {
  #content: ReconContent;
  #isWhole: boolean;
  #lastUtility: Promise<unknown> = Promise.resolve();

  /** It only reads, so that a folder which is refused stays untouched. */
  constructor(private readonly parts: LogParts) {
    const { content = EMPTY, isWhole } = readRecon(parts.folder, parts.control.content.id);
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
      `The log in ${this.parts.folder} ends before the work in image copy ${later.number} of ` +
        `${later.database}, so it ` +
        'is an old one. Going on would lose committed work. Put back the right log and control.json, or the whole ' +
        'data folder.',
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

  /** Forgets a load that a crash cut short, and notes loads that it missed. */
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
  addAccumulation(base: CopyRecord, accumulation: Saved): void {
    const copies = this.#content.copies.map((copy) => (copy === base ? { ...copy, accumulation } : copy));
    this.#save({ ...this.#content, copies });
  }

  #save(content: ReconContent): void {
    const { health, disk, folder, control } = this.parts;
    const kept = new Set(filesOf(content));
    health.writing("DBRC's registry", () => {
      writeRecon(disk, folder, control.content.id, content);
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
