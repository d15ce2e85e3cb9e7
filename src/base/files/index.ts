// Finds an application's files, notices their changes, and caches what is compiled from them.

export { Cache, userCache, userCacheFolder } from './cache.ts';
export { type FoundFile, findFiles, isSearched, type Listing, memberName } from './find-files.ts';
export { isInPackage, isInside, packagePath } from './package-folder.ts';
export { type LastRun, SourceFiles } from './source-files.ts';
export { digestOf, identityOf, isSettled, stampFrom, stampOf, statsOf } from './stamp.ts';
