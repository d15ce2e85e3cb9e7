import { existsSync, type FSWatcher, readdirSync, watch } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isSearched, statsOf } from '../../base/files/index.ts';
import { withCommas } from '../../base/text/index.ts';
import type { System } from './system.ts';

/** The first screen comes before the programs are compiled. */
const COMPILE_AFTER_MS = 250;
const RETRY_MS = 500;
/** An editor saves in several steps. This long without one, it has finished. */
const SETTLE_MS = 120;
const MAX_FOLDERS = 1000;
/** After a burst of more changes than this, the operating system may have dropped some of its reports. */
const MAX_TRUSTED_CHANGES = 100;
const MAX_NAMES_SHOWN = 5;
/** Files that cannot be source, a program or part of one. */
const IRRELEVANT = /\.(?:flow|md|jsonl|csv|log|html|xml|svg|png|tmp|swp)$/i;

/** Applies each file that is saved in an application as an online change, and tells the local terminals. */
export class LiveChange {
  readonly #watcher: FolderWatcher;
  /** What has changed since the last online change was prepared. */
  #changed = new Set<string>();
  #compileTimer: NodeJS.Timeout | undefined;
  #retry: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(private readonly system: System) {
    this.#watcher = new FolderWatcher(resolve(system.control.store.folder), (paths) => this.#notice(paths));
    const folders = this.#folders();
    this.#watcher.watch(folders);
    if (folders.length > 0) this.#compileTimer = setTimeout(() => this.#compilePrograms(), COMPILE_AFTER_MS);
  }

  close(): void {
    this.#isClosed = true;
    this.#watcher.close();
    clearTimeout(this.#compileTimer);
    clearTimeout(this.#retry);
    this.system.installation.sourceFiles.save();
  }

  /** Nothing writes to the installed package, so its folders need no watching. */
  #folders(): string[] {
    const { applications } = this.system.installation;
    return applications.flatMap(({ isInPackage, sourceFolders }) => (isInPackage ? [] : sourceFolders));
  }

  /** Unless they are compiled early, there is no old version to keep when a faulty one is saved. */
  #compilePrograms(): void {
    clearTimeout(this.#compileTimer);
    this.#compileTimer = undefined;
    if (this.system.control.isUp) this.system.compilePrograms().catch(this.system.control.fail);
  }

  #notice(paths: readonly string[]): void {
    const { control, installation } = this.system;
    for (const path of paths) this.#changed.add(path);
    const sources = paths.length > MAX_TRUSTED_CHANGES ? new Set(installation.files) : undefined;
    const wasSource = (path: string): boolean => sources?.has(path) ?? installation.files.includes(path);
    // An editor's temporary file has gone again by now.
    const saved = paths.filter((path) => !IRRELEVANT.test(path) && (existsSync(path) || wasSource(path)));
    if (saved.length > 0) this.#apply(namesOf(saved)).catch(control.fail);
  }

  async #apply(names: string): Promise<void> {
    if (this.#compileTimer) this.#compilePrograms();
    clearTimeout(this.#retry);
    // An operator's online change may have brought in another folder.
    const hasNewFolders = this.#watcher.watch(this.#folders());
    const isComplete = !hasNewFolders && this.#watcher.seesAll && this.#changed.size <= MAX_TRUSTED_CHANGES;
    const changed = isComplete ? this.#changed : undefined;
    this.#changed = new Set();
    const errors = await this.system.operator.onlineChange.prepare(changed);
    const lines = errors.flatMap((error) => error.split('\n'));
    if (errors.length === 0) this.#commit(names, true);
    else this.system.announce([`The old version stays, as ${names} was saved with an error:`, ...lines]);
  }

  #commit(names: string, isFirstTry: boolean): void {
    const { onlineChange } = this.system.operator;
    if (this.#isClosed || !this.system.control.isUp || !onlineChange.pending) return;
    const [blocked] = onlineChange.commit();
    if (!blocked) {
      if (this.#watcher.watch(this.#folders())) for (const folder of this.#folders()) this.#changed.add(folder);
      this.system.announce([`Online change: ${names} ${names.includes(', ') ? 'are' : 'is'} now in use.`]);
      return;
    }
    if (isFirstTry) this.system.announce([`The change to ${blocked.name} waits: ${blocked.blockers.join(', ')}`]);
    this.#retry = setTimeout(() => this.#commit(names, false), RETRY_MS);
  }
}

function namesOf(paths: readonly string[]): string {
  const shown = paths.length > MAX_NAMES_SHOWN ? paths.slice(0, 2) : paths;
  const names = shown.map((path) => basename(path)).join(', ');
  return shown === paths ? names : `${names} and ${withCommas(paths.length - shown.length)} more files`;
}

/** Reports the paths that are saved, added or removed below some folders. */
class FolderWatcher {
  /** False if there is a folder that it could not watch. */
  seesAll = true;
  readonly #changed = new Set<string>();
  #roots: readonly string[] = [];
  #watchers = new Map<string, FSWatcher>();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly excluded: string,
    private readonly onChange: (paths: readonly string[]) => void,
  ) {}

  /** Returns whether these are other folders than before. */
  watch(roots: readonly string[]): boolean {
    if (roots.join('\0') === this.#roots.join('\0')) return false;
    this.#roots = roots;
    this.#watchAll();
    return true;
  }

  close(): void {
    clearTimeout(this.#timer);
    for (const watcher of this.#watchers.values()) watcher.close();
    this.#watchers.clear();
  }

  /** Node's own recursive watch would descend into node_modules and the data folder. */
  #watchAll(): void {
    const earlier = this.#watchers;
    const folders = new Set(this.#roots);
    this.#watchers = new Map();
    this.seesAll = true;
    for (const folder of folders) {
      if (this.#watchers.size >= MAX_FOLDERS || resolve(folder) === this.excluded) this.seesAll = false;
      else for (const inner of this.#watchOne(folder)) folders.add(inner);
    }
    for (const watcher of earlier.values()) watcher.close();
  }

  /** Returns the folders inside. One that has gone or cannot be read is passed over. */
  #watchOne(folder: string): string[] {
    try {
      const watcher = watch(folder, (_event, name) => name && isSearched(name) && this.#note(join(folder, name)));
      watcher.on('error', () => {
        this.seesAll = false;
        watcher.close();
      });
      this.#watchers.set(folder, watcher);
      const inner = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
      return inner.filter(({ name }) => isSearched(name)).map(({ name }) => join(folder, name));
    } catch {
      this.seesAll = false;
      return [];
    }
  }

  #note(path: string): void {
    this.#changed.add(path);
    if (this.#timer) this.#timer.refresh();
    else this.#timer = setTimeout(() => this.#report(), SETTLE_MS);
  }

  #report(): void {
    const paths = [...this.#changed];
    this.#changed.clear();
    const isFolder = (path: string): boolean => this.#watchers.has(path) || statsOf(path)?.isDirectory() === true;
    if (paths.length > MAX_TRUSTED_CHANGES || paths.some(isFolder)) this.#watchAll();
    this.onChange(paths);
  }
}
