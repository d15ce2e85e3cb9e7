import { UserError } from '../../base/errors/index.ts';
import type { ProgramEntry } from '../../dc/libraries/index.ts';
import type { RunnerParts, ScriptOutcome, ScriptStatement } from '../../programs/ddlt0/index.ts';
import { callsWithPcbs, ScriptAbend, ScriptRunner } from '../../programs/ddlt0/index.ts';
import type { OnlineSystem, ProgramSource } from '../../programs/regions/index.ts';
import type { BatchOptions } from './batch-run.ts';
import { loadedBy, runBatch } from './batch-run.ts';

export interface ScriptOptions
  extends Pick<BatchOptions, 'type' | 'transaction' | 'fileOf' | 'signal' | 'onSaved'>,
    Pick<RunnerParts, 'psb' | 'onEvent' | 'punch'> {}

const NOT_BEGUN: ScriptOutcome = { calls: 0, compares: 0, unequal: 0, cutShort: undefined };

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
