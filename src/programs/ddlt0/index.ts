// The DFSDDLT0 language: reads, runs and writes scripts of DL/I calls.

export { jsonLine, Listing } from './listing.ts';
export { parseScript } from './parse-script.ts';
export type { CallStatement, DataPart, ScriptEvent, ScriptOutcome, ScriptStatement } from './script.ts';
export { callsWithPcbs, PRINT_ALL } from './script.ts';
export { type RunnerParts, ScriptAbend, ScriptRunner } from './script-runner.ts';
export { Punch, writeScript } from './write-script.ts';
