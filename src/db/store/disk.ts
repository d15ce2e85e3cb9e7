import {
  closeSync,
  fdatasync,
  fdatasyncSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  writeSync,
} from 'node:fs';
import { platform } from 'node:os';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { systemErrorCode } from '../../base/errors/index.ts';
import { FileGoneError } from './errors.ts';

export interface DiskFile {
  /** Writes all of the bytes, or throws. */
  write(bytes: Buffer, offset: number): void;
  truncate(length: number): void;
  /** Resolves when all that was written before the call is on disk. */
  sync(): Promise<void>;
  syncNow(): void;
  close(): void;
}

/** The writes that the store makes itself, behind an interface so that tests can lose, tear and refuse them. */
export interface Disk {
  open(path: string, mode: 'create' | 'update'): DiskFile;
  /** Renames within a folder, and syncs the folder so that the new name is durable. */
  rename(from: string, to: string): void;
  /** Makes a folder's entries durable. */
  syncFolder(folder: string): void;
}

const syncInBackground = promisify(fdatasync);

/** The real disk. Unless it is `durable`, nothing waits for the device. */
export function systemDisk(durable: boolean): Disk {
  const syncFolder = (folder: string): void => {
    // Windows cannot open a folder, and journals names by itself.
    if (durable && platform() !== 'win32') withDescriptor(folder, 'r', fsyncSync);
  };
  return {
    open: (path, mode) => systemFile(path, openSync(path, mode === 'create' ? 'w' : 'r+'), durable),
    rename(from, to) {
      renameSync(from, to);
      syncFolder(dirname(to));
    },
    syncFolder,
  };
}

function systemFile(path: string, descriptor: number, durable: boolean): DiskFile {
  let syncing: Promise<void> | undefined;
  // Writes to a deleted file succeed, and are lost when it is closed.
  const refuseDeleted = (): void => {
    if (fstatSync(descriptor).nlink === 0) throw new FileGoneError(`${path} has been deleted or replaced`);
  };
  return {
    write(bytes, offset) {
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
      }
    },
    truncate: (length) => ftruncateSync(descriptor, length),
    async sync() {
      if (!durable) return;
      refuseDeleted();
      syncing = syncInBackground(descriptor);
      try {
        await syncing;
      } finally {
        syncing = undefined;
      }
    },
    syncNow() {
      if (!durable) return;
      refuseDeleted();
      fdatasyncSync(descriptor);
    },
    close() {
      const close = (): void => closeSync(descriptor);
      // Another thread may be about to use the descriptor, whose number would be given out again.
      if (syncing) syncing.then(close, close);
      else close();
    },
  };
}

export function withFile(file: DiskFile, action: (file: DiskFile) => void): void {
  try {
    action(file);
  } finally {
    file.close();
  }
}

export function withDescriptor<T>(path: string, flags: string, action: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return action(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Gives a file new content, so that a crash leaves either all of it or none. */
export function replaceFile(disk: Disk, path: string, content: Buffer): void {
  const temporary = `${path}.new`;
  withFile(disk.open(temporary, 'create'), (file) => {
    file.write(content, 0);
    file.syncNow();
  });
  disk.rename(temporary, path);
}

/** Creates a folder durably, unless it exists. */
export function makeFolder(disk: Disk, folder: string): void {
  if (mkdirSync(folder, { recursive: true })) disk.syncFolder(dirname(folder));
}

/** The names in a folder, or none if there is no such folder. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (systemErrorCode(error) === 'ENOENT') return [];
    throw error;
  }
}
