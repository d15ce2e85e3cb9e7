import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../src/base/files/package-folder.ts';
import { databasePath } from '../src/db/store/database/file-names.ts';
import { loadDatabases } from '../src/operations/databases/loading.ts';
import type { Runtime } from '../src/programs/port/runtime.ts';
import { TypeScriptRuntime } from '../src/programs/typescript/typescript-runtime.ts';
import { install } from '../src/system/application/installation.ts';
import { System } from '../src/system/lifecycle/system.ts';
import { keyOf, LEDGER, SEGMENTS_PER_RECORD, SOURCE, withLedger, writeLedger } from './ledger.ts';

/** A prime, so that gets jump about in the database. */
const STRIDE = 7919;

/** Runs the ledger's program as a BMP, to its sync point. */
export interface LedgerJobs {
  /** `keys` are account numbers, end to end. */
  get(keys: string, callsPerSync?: number): Promise<void>;
  /** `atEnd` is called while the program still has its position and its locks. */
  sweep(atEnd?: () => void): Promise<void>;
}

/** The keys of `count` roots, from all over a database of that many segments. */
export function scatteredKeys(count: number, segments: number): string[] {
  return Array.from({ length: count }, (_, i) => keyOf((i * STRIDE) % (segments / SEGMENTS_PER_RECORD)));
}

/** Makes an application with a loaded data folder inside it, and returns the path of the database's file. */
export async function makeLedger(application: string, segments: number): Promise<string> {
  mkdirSync(application);
  writeFileSync(
    join(application, 'ledger.gen'),
    `${SOURCE}\n  DATABASE DBD=${LEDGER}\n  APPLCTN PSB=${LEDGER},PGMTYPE=BATCH`,
  );
  copyFileSync(packagePath('bench', 'programs', 'ledger.ts'), join(application, 'ledger.ts'));
  const file = writeLedger(join(application, 'ledger.jsonl'), segments / SEGMENTS_PER_RECORD, SEGMENTS_PER_RECORD - 1);
  await withLedger(application, '.imslab', (opened) => loadDatabases(opened, new Map([[LEDGER, [file]]])));
  rmSync(file);
  return databasePath(join(application, '.imslab'), LEDGER);
}

/** Starts a system on what `makeLedger` made. */
export async function withLedgerJobs<T>(
  application: string,
  segments: number,
  use: (jobs: LedgerJobs) => Promise<T>,
): Promise<T> {
  const typescript = new TypeScriptRuntime();
  let onReturn: (() => void) | undefined;
  const runtime: Runtime = { run: (...job) => typescript.run(...job).then(onReturn) };
  const system = await System.start({
    installation: install([application]),
    dataFolder: join(application, '.imslab'),
    owner: { pid: process.pid, command: 'bench' },
    runtime,
    start: 'batch',
  });
  try {
    return await use({
      get: (keys, callsPerSync = Number.POSITIVE_INFINITY) => runJob(system, `GU ${keys} ${callsPerSync}`),
      sweep(atEnd) {
        onReturn = atEnd;
        return runJob(system, `GN ${segments}`).finally(() => (onReturn = undefined));
      },
    });
  } finally {
    await system.stop();
    typescript.close();
  }
}

async function runJob({ resources, scheduler }: System, parameter: string): Promise<void> {
  const program = resources.programs.get(LEDGER);
  if (!program) throw new Error('The PSB did not compile.');
  const abend = await scheduler.startBatch('BMP', { program, parameter }).ended;
  if (abend) throw abend;
}
