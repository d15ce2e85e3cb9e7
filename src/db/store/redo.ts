import { databasePath } from './database/file-names.ts';
import type { Inspector } from './database/inspect.ts';
import { LmdbFile } from './database/lmdb-file.ts';
import { moveIntoPlace, removePendingFiles } from './database/load.ts';
import { encodeStamp, STAMP_KEY } from './database/own-entries.ts';
import type { Disk } from './disk.ts';
import type { DatabaseHistory, History } from './history.ts';
import type { Frame } from './log/frame.ts';

interface RedoContext {
  readonly folder: string;
  readonly disk: Disk;
  readonly durable: boolean;
  readonly inspector: Inspector;
}

/** Brings the files up to the end of the log. Each changes in one step, so a crash here only means doing it again. */
export function redo(context: RedoContext, history: History): void {
  for (const database of history.databases) {
    moveIntoPlace(context.disk, context.folder, database.version);
    if (database.oldest < database.version.position) redoDatabase(context, database, history.frames);
  }
  removePendingFiles(context.folder);
}

/** A file that cannot be used is left alone. Its database is lost, and the others can go on. */
function redoDatabase(
  { folder, durable, inspector }: RedoContext,
  { version, oldest }: DatabaseHistory,
  frames: readonly Frame[],
): void {
  const path = databasePath(folder, version.name);
  const found = inspector.inspect(path, version, oldest);
  // The cause may be only a wrong permission, and going on would leave a good file behind the log for good.
  if ('fault' in found && found.mayBeSound) throw new Error(`${version.name} needs redo, but ${found.fault}`);
  if ('fault' in found || found.held.position === version.position) return;
  const file: LmdbFile = new LmdbFile(path, { durable, onIdle: () => file.abort() });
  try {
    for (const { changes } of frames.filter((frame) => frame.end > found.held.position)) {
      for (const { database, key, after } of changes) if (database === version.name) file.write(key, after);
    }
    file.write(STAMP_KEY, encodeStamp(version));
    file.commit();
  } finally {
    file.close();
  }
  inspector.noteWritten(path);
}
