// The data folder: database files, the log, locks, the sync point and the RECON.

export { ByteReader, ByteWriter, compareKeys } from './bytes.ts';
export { readControl } from './control-file.ts';
export { databaseFolder, databasePath } from './database/file-names.ts';
export { checkedStamp, FileDamage } from './database/inspect.ts';
export { fileBatches } from './database/lmdb-file.ts';
export { Load } from './database/load.ts';
export { decodeId } from './database/own-entries.ts';
export { type Disk, namesIn, replaceFile, systemDisk } from './disk.ts';
export { DatabaseLostError, LogDamagedError, StoreFailure, UnitTooLargeError } from './errors.ts';
export { FORMAT_VERSION, parseJsonObject } from './format.ts';
export type { Restart } from './history.ts';
export { type Blocker, DeadlockError, type DeadlockLink, type UnitLock, type UnitSummary } from './locks/lock.ts';
export { allLogFiles, describeLogFile, readLog } from './log/files.ts';
export type { Frame } from './log/frame.ts';
export { type Change, type DatabaseVersion, LOG_CODE, type LogRecord, logCodeName } from './log/records.ts';
export { lockFolder, type Owner } from './owner-lock.ts';
export { DataSetWriter, dataSetPath, readDataSet } from './recon/data-set.ts';
export type { CopyRecord, LoadRecord, Recovered, SavedDataSet } from './recon/recon.ts';
export { GENERATIONS, RECON_FILES } from './recon/recon.ts';
export type { LogInterval, RecoveryRoute } from './recon/routes.ts';
export { chooseRoute, noRoute, oldCopyWarning, routeFromFile, routesTo, whyNotRecoverable } from './recon/routes.ts';
export { type Checkpoint, Store, type StoreOptions } from './store.ts';
export { type Participant, SyncPoint } from './sync-point.ts';
export type { Entry, LockMode, LockName, Table, Work, Write } from './table.ts';
export { WHOLE_DATABASE } from './table.ts';
export { UnitOfWork } from './unit-of-work.ts';
