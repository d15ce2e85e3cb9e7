// The table of languages, and the programs that an application has in each.
export { isCobolFile, languageOf, programAt, programDefect } from './languages.ts';
export { byProgramName, findPrograms } from './program-files.ts';
export { Runtimes } from './runtimes.ts';
