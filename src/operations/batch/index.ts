// Runs one batch program or DFSDDLT0 script, and the loads that PROCOPT=L asks for.

import { rmSync } from 'node:fs';
import { UserError } from '../../base/errors/index.ts';
import type { PcbDefinition } from '../../base/gen/index.ts';
import { isLoading } from '../../db/dli/index.ts';
import type { Table, Work } from '../../db/store/index.ts';
import type { ProgramEntry } from '../../dc/libraries/index.ts';
import { type ControlRegion, Program } from '../../dc/tm/index.ts';
import type { RunnerParts, ScriptOutcome, ScriptStatement } from '../../programs/ddlt0/index.ts';
import { callsWithPcbs, ScriptAbend, ScriptRunner } from '../../programs/ddlt0/index.ts';
import type { Abend } from '../../programs/port/index.ts';
import type { BatchType, Job, OnlineSystem, ProgramSource } from '../../programs/regions/index.ts';
import { indexesOf, partnersOf, prepareDatabase, replaceDatabases } from '../databases/index.ts';
import { saveOldData } from '../utilities/index.ts';

export interface BatchOptions extends Omit<Job, 'program' | 'loadInto'> {
  readonly type: BatchType;
  /** The databases that it loads, where that is known beforehand. Default: all that its PSB has PROCOPT=L for. */
  readonly loads?: readonly string[] | undefined;
  /** Called when a load has replaced a database's data, with the unload that keeps it. */
  readonly onSaved?: ((database: string, file: string) => void) | undefined;
  /** Cancels the program. */
  readonly signal?: AbortSignal | undefined;
}

/** A job's abend, if it had one. */
type Outcome = Promise<Abend | undefined>;

interface ScriptOptions
  extends Pick<BatchOptions, 'type' | 'transaction' | 'fileOf' | 'signal' | 'onSaved'>,
    Pick<RunnerParts, 'psb' | 'onEvent' | 'punch'> {}

const NOT_BEGUN: ScriptOutcome = { calls: 0, compares: 0, unequal: 0, cutShort: undefined };

/**
 * Runs a batch job on a system in which nothing else runs. As in IMS's batch, it ignores the online statuses of its
 * program and its databases, and sets none. Resolves when its work is on disk.
 */
export async function runBatch(system: OnlineSystem, entry: ProgramEntry, options: BatchOptions): Outcome {
  const program = new Program(entry);
  const { psb, catalog } = entry;
  if (!psb || (!options.source && program.defect))
    throw new UserError(`Program ${program.name} cannot run: ${program.defect}.`);
  const loaded = options.loads ?? loadedBy(psb.pcbs);
  if (options.type === 'BMP' && loadedBy(psb.pcbs).length > 0)
    throw new UserError(`PSB ${psb.name} has PROCOPT=L, and a BMP cannot load.`);
  const { checkpointId } = options;
  if (checkpointId !== undefined) checkRestart(system.control, program.name, checkpointId, loaded.length > 0);
  const opened = { store: system.control.store, databases: system.resources.libraries.databases };
  const saved = new Map<string, string>();
  for (const name of loaded) await saveOldData(opened, name, (file) => saved.set(name, file));
  const fresh = loaded.flatMap((name) => [name, ...indexesOf(catalog, name)]);
  const used = [...catalog.plan(psb).reads].filter((name) => !fresh.includes(name));
  for (const name of used) await prepareDatabase(system.control.store, opened.databases, name);
  await system.databases.allocate(used);
  if (loaded.length === 0) return run(system, { ...options, program });

  // One PSB often serves the loaders of many databases. As on IMS, those that the program leaves alone are kept.
  const written = new Set<string>();
  let abend: Abend | undefined;
  const isReplaced = (name: string): boolean =>
    !abend && [name, ...partnersOf(catalog, name)].some((each) => written.has(each));
  await replaceDatabases(system.control.store, catalog, loaded, async (next, _present, keep) => {
    const tables = new Map<string, Table>(fresh.map((name) => [name, next.table(name, 'update')]));
    abend = await run(system, { ...options, program, loadInto: (unit) => new LoadWork(unit, tables, written) });
    for (const name of loaded) if (!isReplaced(name)) keep(name);
  });
  for (const [name, file] of saved) {
    if (isReplaced(name)) options.onSaved?.(name, file);
    else rmSync(file);
  }
  return abend;
}

export function loadedBy(pcbs: readonly PcbDefinition[]): string[] {
  return [...new Set(pcbs.flatMap((pcb) => (pcb.type === 'DB' && isLoading(pcb.procopt) ? [pcb.dbd] : [])))];
}

/** Checked here as well as by XRST, since a program that issues none would quietly do all its work again. */
function checkRestart({ restartPoints }: ControlRegion, name: string, checkpointId: string, isLoad: boolean): void {
  if (isLoad) throw new UserError(`A load is all or nothing, so ${name} cannot be restarted. Run it again.`);
  const last = restartPoints.get(name)?.id;
  if (last === undefined)
    throw new UserError(`${name} has no symbolic checkpoint to restart from. Run it from the start.`);
  if (checkpointId === 'LAST' || checkpointId === last) return;
  throw new UserError(
    `${name} cannot restart from checkpoint ${checkpointId}: its last is ${last}. To go back to an earlier one, ` +
      `first run imslab db backout ${name} --checkpoint ID.`,
  );
}

async function run(system: OnlineSystem, { type, signal, ...job }: BatchOptions & Job): Outcome {
  if (signal?.aborted) throw new UserError(`${job.program.name} was stopped before it began.`);
  const { region, ended } = system.scheduler.startBatch(type, job);
  const cancel = (): void => system.scheduler.stopRegion(region, true);
  signal?.addEventListener('abort', cancel);
  const abend = await ended;
  signal?.removeEventListener('abort', cancel);
  await system.control.store.flush();
  return abend;
}

/**
 * The work of a program that loads databases into new files, and has the system to itself. Those files need neither
 * log nor locks, and only the call in progress can be undone in them, so a load of any size takes constant memory.
 */
class LoadWork implements Work {
  readonly #tables: ReadonlyMap<string, Table>;
  #undo: (() => void)[] = [];

  /** Any database that is not among `tables` is the unit's. Those that it changes are added to `written`. */
  constructor(
    private readonly unit: Work,
    tables: ReadonlyMap<string, Table>,
    written: Set<string>,
  ) {
    this.#tables = new Map(
      Array.from(tables, ([name, table]) => [name, this.#undoable(table, () => written.add(name))]),
    );
  }

  table(database: string, purpose: 'read' | 'update'): Table {
    return this.#tables.get(database) ?? this.unit.table(database, purpose);
  }

  lock(): undefined {}

  savepoint(): number {
    this.#undo = [];
    return this.unit.savepoint();
  }

  rollBackTo(savepoint: number): void {
    for (const undo of this.#undo.splice(0).reverse()) undo();
    this.unit.rollBackTo(savepoint);
  }

  #undoable(table: Table, onWrite: () => void): Table {
    const write = (key: Buffer, value: Buffer | undefined): void => (value ? table.put(key, value) : table.remove(key));
    const change = (key: Buffer, value?: Buffer): void => {
      const before = table.get(key);
      write(key, value);
      onWrite();
      this.#undo.push(() => write(key, before));
    };
    return {
      get: (key) => table.get(key),
      first: (from, before) => table.first(from, before),
      last: (from, before) => table.last(from, before),
      nextId: () => table.nextId(),
      put: change,
      remove: change,
    };
  }
}

/**
 * Runs a DFSDDLT0 script under the PSB of `entry`. It goes by the name DFSDDLT0, so the checkpoints of the PSB's own
 * program are safe.
 */
export async function runScript(
  system: OnlineSystem,
  entry: ProgramEntry,
  script: readonly ScriptStatement[],
  { psb, onEvent, punch, ...job }: ScriptOptions,
): Promise<ScriptOutcome> {
  // This refuses an S card that names no PCB, before any call is made.
  const inserts = callsWithPcbs(psb, script).filter(({ call }) => call.func === 'ISRT');
  const loads = loadedBy(inserts.flatMap(({ pcb }) => psb.pcbs[pcb] ?? []));
  let runner: ScriptRunner | undefined;
  let failure: unknown;
  const run: ProgramSource['run'] = (port, signal) => {
    runner = new ScriptRunner({ psb, onEvent, punch, port, signal });
    return runner.run(script).catch((error: unknown) => {
      failure = error;
      throw error;
    });
  };
  const program = { ...entry, macro: { ...entry.macro, name: 'DFSDDLT0' } };
  const abend = await runBatch(system, program, { ...job, loads, source: { run, endedBy: 'itself' } });
  // Such as a punch file that cannot be written, which is no fault of the script.
  if (failure instanceof UserError) throw failure;
  const outcome = runner?.outcome ?? NOT_BEGUN;
  if (!abend) return outcome;
  const cause = failure instanceof ScriptAbend ? failure.message : `${abend.code}: ${abend.message}`;
  return { ...outcome, cutShort: `an abend (${cause}), and its uncommitted changes were backed out` };
}
