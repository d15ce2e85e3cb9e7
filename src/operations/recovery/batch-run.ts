import { rmSync } from 'node:fs';
import { UserError } from '../../base/errors/user-error.ts';
import type { Psb } from '../../base/gen/psb/definition.ts';
import type { Catalog } from '../../db/dli/catalog.ts';
import { isLoading } from '../../db/dli/view/permissions.ts';
import type { Table, Work } from '../../db/store/table.ts';
import type { ProgramEntry } from '../../dc/tm/libraries.ts';
import { Program } from '../../dc/tm/resources/program.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import type { Abend } from '../../programs/port/call-port.ts';
import type { Job } from '../../programs/regions/scheduling.ts';
import { prepareDatabase, replaceDatabases } from '../databases/loading.ts';
import { indexesOf, partnersOf } from '../databases/open-databases.ts';
import { saveOldData } from '../utilities/unload.ts';
import { onlineEnvironment } from './environment.ts';
import { LoadWork } from './load-work.ts';

type JobPart = 'parameter' | 'checkpointId' | 'fileOf' | 'onReturnCode' | 'transaction' | 'main';

export interface BatchOptions extends Pick<Job, JobPart> {
  /** Takes what the program prints. */
  readonly print: (line: string) => void;
  /** Called when a load has replaced a database's data, with the unload that keeps it. */
  readonly onSaved?: ((database: string, file: string) => void) | undefined;
  /** Cancels the program. */
  readonly signal?: AbortSignal | undefined;
}

/**
 * Runs a DL/I batch job on a system in which nothing else runs. As in IMS, it ignores the online statuses of its
 * program and its databases, and sets none. Resolves when its work is on disk, with its abend if it had one.
 */
export async function runBatch(
  tm: TransactionManager,
  entry: ProgramEntry,
  options: BatchOptions,
): Promise<Abend | undefined> {
  const program = new Program(entry);
  const { psb, catalog } = entry;
  if (!psb || (!options.main && program.defect))
    throw new UserError(`Program ${program.name} cannot run: ${program.defect}.`);
  const loaded = loadedBy(psb);
  refuseRestart(tm, program.name, loaded, options);
  const env = onlineEnvironment(tm);
  const saved = new Map<string, string>();
  for (const name of loaded) await saveOldData(env, name, (file) => saved.set(name, file));
  const fresh = loaded.flatMap((name) => [name, ...indexesOf(catalog, name)]);
  const used = [...catalog.plan(psb).reads].filter((name) => !fresh.includes(name));
  for (const name of used) await prepareDatabase(tm.store, env.databases, name);
  await tm.databases.allocate(used);
  if (loaded.length === 0) return run(tm, program, options, (unit) => unit);

  const { abend, replaced } = await runLoad(tm, program, { catalog, loaded }, options);
  for (const [name, file] of saved) {
    if (replaced.includes(name)) options.onSaved?.(name, file);
    else rmSync(file);
  }
  return abend;
}

/**
 * One PSB often serves the loaders of many databases. As on IMS, those that the program leaves alone stay as they are.
 */
async function runLoad(
  tm: TransactionManager,
  program: Program,
  { catalog, loaded }: { catalog: Catalog; loaded: readonly string[] },
  options: BatchOptions,
): Promise<{ abend: Abend | undefined; replaced: string[] }> {
  const written = new Set<string>();
  let abend: Abend | undefined;
  const isReplaced = (name: string): boolean =>
    !abend && [name, ...partnersOf(catalog, name)].some((each) => written.has(each));
  await replaceDatabases(tm.store, catalog, loaded, async (next, _present, keep) => {
    const fresh = loaded.flatMap((name) => [name, ...indexesOf(catalog, name)]);
    const tables = new Map<string, Table>(fresh.map((name) => [name, next.table(name, 'update')]));
    abend = await run(tm, program, options, (unit) => new LoadWork(unit, tables, (name) => written.add(name)));
    for (const name of loaded) if (!isReplaced(name)) keep(name);
  });
  return { abend, replaced: loaded.filter(isReplaced) };
}

export function loadedBy({ pcbs }: Psb): string[] {
  return [...new Set(pcbs.flatMap((pcb) => (pcb.type === 'DB' && isLoading(pcb.procopt) ? [pcb.dbd] : [])))];
}

/** Checked here as well as by XRST, since a program that issues none would quietly do all its work again. */
function refuseRestart(
  tm: TransactionManager,
  name: string,
  loaded: readonly string[],
  { checkpointId }: BatchOptions,
): void {
  if (checkpointId === undefined) return;
  if (loaded.length > 0) throw new UserError(`A load is all or nothing, so ${name} cannot be restarted. Run it again.`);
  const last = tm.restartPoints.get(name)?.id;
  if (last === undefined)
    throw new UserError(`${name} has no symbolic checkpoint to restart from. Run it from the start.`);
  if (checkpointId === 'LAST' || checkpointId === last) return;
  throw new UserError(
    `${name} cannot restart from checkpoint ${checkpointId}: its last is ${last}. To go back to an earlier one, ` +
      `first run imslab db backout ${name} --checkpoint ID.`,
  );
}

async function run(
  tm: TransactionManager,
  program: Program,
  { print, signal, ...job }: BatchOptions,
  workOn: (unit: Work) => Work,
): Promise<Abend | undefined> {
  if (signal?.aborted) throw new UserError(`${program.name} was stopped before it began.`);
  const { region, ended } = tm.scheduler.startBmp({ ...job, program, alone: { print, workOn } });
  const cancel = (): void => tm.scheduler.stopRegion(region, true);
  signal?.addEventListener('abort', cancel);
  const abend = await ended;
  signal?.removeEventListener('abort', cancel);
  await tm.store.flush();
  return abend;
}
