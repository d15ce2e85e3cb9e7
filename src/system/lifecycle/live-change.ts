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
    const { control, installation } = system;
    const folders = installation.applications.flatMap(({ isBundled, sourceFolders }) =>
      isBundled ? [] : sourceFolders,
    );
    this.#system = system;
    this.#watcher = new FolderWatcher(folders, control.store.folder, (files) => {
      // An editor's temporary file has gone again by now.
      const lasting = files.filter((file) => existsSync(file) || system.installation.files.includes(file));
      const names = lasting.filter((file) => !IRRELEVANT.test(file)).map((file) => basename(file));
      if (names.length > 0) this.#apply(names.join(', ')).catch(control.fail);
    });
    // Unless they are compiled now, there is no old version to keep when a faulty one is saved.
    if (folders.length > 0) system.compilePrograms().catch(control.fail);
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
      this.#system.announce([
        `The old version stays, as ${names} was saved with an error:`,
        ...errors.flatMap((e) => e.split('\n')),
      ]);
  }

  #commit(names: string, isFirstTry: boolean): void {
    const { onlineChange } = this.#system.operator;
    if (this.#isClosed || !this.#system.control.isUp || !onlineChange.pending) return;
    const [blocked] = onlineChange.commit();
    if (!blocked) {
      this.#system.announce([`Online change: ${names} ${names.includes(', ') ? 'are' : 'is'} now in use.`]);
      return;
    }
    if (isFirstTry) this.#system.announce([`The change to ${blocked.name} waits: ${blocked.blockers.join(', ')}`]);
    this.#retry = setTimeout(() => this.#commit(names, false), RETRY_MS);
  }
}
