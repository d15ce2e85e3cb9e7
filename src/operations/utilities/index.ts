// The utilities that read a database: unload, dump, scan and verify.

export { dumpDatabase } from './dump.ts';
export { deleteSdeps, type SdepRange, scanSdeps } from './sequential-dependents.ts';
export { storedSegments } from './stored-segments.ts';
export { saveOldData, startedAfresh, unloadDatabase, unloadToFile } from './unload.ts';
export { verifyDatabases } from './verify.ts';
