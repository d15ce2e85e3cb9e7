import { type FSWatcher, readdirSync, watch } from 'node:fs';
import { join, resolve } from 'node:path';

/** An editor saves in several steps. This long without one, it has finished. */
const SETTLE_MS = 120;
const MAX_FOLDERS = 1000;

const isWatched = (name: string): boolean => !/^\.|~$|^node_modules$/.test(name);

/** Reports the files that are saved, added or removed below some folders. */
export class FolderWatcher {
  readonly #roots: readonly string[];
  readonly #excluded: string;
  readonly #onChange: (files: readonly string[]) => void;
  readonly #changed = new Set<string>();
  #watchers: FSWatcher[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(roots: readonly string[], excluded: string, onChange: (files: readonly string[]) => void) {
    this.#roots = roots;
    this.#excluded = resolve(excluded);
    this.#onChange = onChange;
    this.#watchAll();
  }

  close(): void {
    clearTimeout(this.#timer);
    for (const watcher of this.#watchers.splice(0)) watcher.close();
  }

  /** Node's own recursive watch would descend into node_modules and the data folder. */
  #watchAll(): void {
    const earlier = this.#watchers;
    const folders = [...this.#roots];
    this.#watchers = [];
    for (const folder of folders) {
      if (this.#watchers.length < MAX_FOLDERS && resolve(folder) !== this.#excluded)
        folders.push(...this.#watch(folder));
    }
    for (const watcher of earlier) watcher.close();
  }

  /** Returns the folders inside. One that has gone or cannot be read is passed over. */
  #watch(folder: string): string[] {
    try {
      const watcher = watch(folder, (_event, name) => name && isWatched(name) && this.#note(join(folder, name)));
      this.#watchers.push(watcher.on('error', () => watcher.close()));
      const entries = readdirSync(folder, { withFileTypes: true });
      return entries
        .filter((entry) => entry.isDirectory() && isWatched(entry.name))
        .map(({ name }) => join(folder, name));
    } catch {
      return [];
    }
  }

  #note(file: string): void {
    this.#changed.add(file);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      const files = [...this.#changed];
      this.#changed.clear();
      this.#watchAll();
      this.#onChange(files);
    }, SETTLE_MS);
  }
}
