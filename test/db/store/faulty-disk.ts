import { readFileSync, writeFileSync } from 'node:fs';
import { type Disk, type DiskFile, systemDisk } from '../../../src/db/store/disk.ts';
import type { Random } from './seeded.ts';

const SECTOR = 64;

interface Tracked {
  path: string;
  /** What the device is sure to hold. */
  synced: Buffer;
  syncs: number;
}

/** A disk that can fail at a chosen operation, and lose or tear whatever was not synced. */
export class FaultyDisk implements Disk {
  syncs = 0;
  readonly #real = systemDisk(false);
  readonly #files = new Set<Tracked>();
  #failure: { after: number; code: string; only: string | undefined } | undefined;

  /** Lets so many operations pass, and fails all later ones. A write that fails is half made. */
  failAfter(operations: number, code = 'EIO', only?: 'write' | 'sync' | 'rename') {
    this.#failure = { after: operations, code, only };
  }

  /** Each sector that was written since its file's last sync holds the old bytes or the new, in any mixture. */
  losePower(random: Random) {
    this.failAfter(0);
    for (const { path, synced } of this.#files) {
      const written = readIfThere(path);
      if (!written || written.equals(synced)) continue;
      const left = Buffer.alloc(random(2) ? Math.max(written.length, synced.length) : synced.length);
      synced.copy(left);
      const percentKept = random(101);
      for (let at = 0; at < Math.min(left.length, written.length); at += SECTOR) {
        if (random(100) < percentKept) written.copy(left, at, at, at + SECTOR);
      }
      writeFileSync(path, left);
    }
  }

  open(path: string, mode: 'create' | 'update'): DiskFile {
    this.#step('open');
    const file = this.#real.open(path, mode);
    const tracked = this.#tracked(path) ?? { path, synced: readFileSync(path), syncs: 0 };
    // LMDB writes the database files, so only the store's own files are tracked.
    if (!path.endsWith('.load')) this.#files.add(tracked);
    const startSync = () => {
      const [content, turn] = [readFileSync(tracked.path), ++tracked.syncs];
      return () => {
        this.#step('sync');
        this.syncs++;
        if (turn === tracked.syncs) tracked.synced = content;
      };
    };
    return {
      write: (bytes, offset) => {
        this.#step('write', () => file.write(bytes.subarray(0, bytes.length >> 1), offset));
        file.write(bytes, offset);
      },
      truncate: (length) => {
        this.#step('truncate');
        file.truncate(length);
      },
      sync: async () => {
        const finish = startSync();
        await new Promise(setImmediate);
        finish();
      },
      syncNow: () => startSync()(),
      close: () => file.close(),
    };
  }

  rename(from: string, to: string) {
    this.#step('rename');
    this.#real.rename(from, to);
    const [replaced, moved] = [this.#tracked(to), this.#tracked(from)];
    if (replaced) this.#files.delete(replaced);
    if (moved) moved.path = to;
  }

  syncFolder() {
    this.#step('syncFolder');
  }

  #tracked(path: string) {
    return [...this.#files].find((file) => file.path === path);
  }

  #step(operation: string, partly?: () => void) {
    const failure = this.#failure;
    if (!failure || (failure.only && failure.only !== operation) || failure.after-- > 0) return;
    if (failure.after === -1) partly?.();
    throw Object.assign(new Error(`${failure.code}: ${operation}`), { code: failure.code });
  }
}

function readIfThere(path: string) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}
