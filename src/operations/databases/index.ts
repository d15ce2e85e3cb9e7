// Opens an application's databases, loads them from files, and takes them on and off line.

export { mismatchOf, storedDescription } from './description.ts';
export { type LoadFiles, type LoadOptions, loadDatabases, prepareDatabase, replaceDatabases } from './loading.ts';
export type { Pacer, RecoveryEnvironment, UtilityOptions } from './online.ts';
export { groupOf, groupsOf, inService, onlineEnvironment, pacer, runOnline, withOffline } from './online.ts';
export type { DatabaseSources, OpenDatabases } from './open-databases.ts';
export {
  catalogOf,
  checkNotIndex,
  checkNotLost,
  holdsData,
  indexesOf,
  ownerOf,
  partnersOf,
  walkLayout,
  withLocked,
} from './open-databases.ts';
export { type Output, type Progress, type ProgressOptions, reportProgress } from './progress.ts';
export { headerLine, isUnloadFile, segmentLine, trailerLine } from './unload-format.ts';
