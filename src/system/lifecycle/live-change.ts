import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { FolderWatcher } from './folder-watcher.ts';
import type { System } from './system.ts';

const RETRY_MS = 500;
/** Files that cannot be source, a program or part of one. */
const IRRELEVANT = /\.(?:flow|md|jsonl|csv|log|html|xml|svg|png|tmp|swp)$/i;

/** Applies each file that is saved in a user's application as an online change, and tells the local terminals. */
export class LiveChange {
  readonly #system: System;
  readonly #watcher: FolderWatcher;
  #retry: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(system: System) {
    const { tm, installation } = system;
    const folders = installation.applications.flatMap(({ isBundled, sourceFolders }) =>
      isBundled ? [] : sourceFolders,
    );
    this.#system = system;
    this.#watcher = new FolderWatcher(folders, tm.store.folder, (files) => {
      // An editor's temporary file has gone again by now.
      const lasting = files.filter((file) => existsSync(file) || system.installation.files.includes(file));
      const names = lasting.filter((file) => !IRRELEVANT.test(file)).map((file) => basename(file));
      if (names.length > 0) this.#apply(names.join(', ')).catch(tm.fail);
    });
    // Unless they are compiled now, there is no old version to keep when a faulty one is saved.
    if (folders.length > 0) system.compilePrograms().catch(tm.fail);
  }

  close(): void {
    this.#isClosed = true;
    this.#watcher.close();
    clearTimeout(this.#retry);
  }

  async #apply(names: string): Promise<void> {
    clearTimeout(this.#retry);
    const errors = await this.#system.operator.onlineChange.prepare();
    if (errors.length === 0) this.#commit(names, true);
    else
      this.#tell([
        `The old version stays, as ${names} was saved with an error:`,
        ...errors.flatMap((e) => e.split('\n')),
      ]);
  }

  #commit(names: string, isFirstTry: boolean): void {
    const { onlineChange } = this.#system.operator;
    if (this.#isClosed || !this.#system.tm.isRunning || !onlineChange.pending) return;
    const [blocked] = onlineChange.commit();
    if (!blocked) {
      this.#tell([`Online change: ${names} ${names.includes(', ') ? 'are' : 'is'} now in use.`]);
      return;
    }
    if (isFirstTry) this.#tell([`The change to ${blocked.name} waits: ${blocked.blockers.join(', ')}`]);
    this.#retry = setTimeout(() => this.#commit(names, false), RETRY_MS);
  }

  #tell(lines: readonly string[]): void {
    const { console, resources } = this.#system.tm;
    console.post(...lines);
    for (const lterm of resources.lterms.values()) {
      if (lterm !== resources.master && !lterm.session?.remoteAddress) lterm.session?.announce(lines);
    }
  }
}
