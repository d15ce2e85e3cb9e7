import type { Psb } from '../../base/gen/psb/definition.ts';
import type { Catalog } from '../../db/dli/catalog.ts';
import type { ScheduleOptions } from '../../db/dli/plan.ts';
import { isLoading } from '../../db/dli/view/permissions.ts';
import { prepareDatabase } from '../../operations/databases/loading.ts';
import type { OpenDatabases } from '../../operations/databases/open-databases.ts';
import { startAfresh } from '../../operations/utilities/unload.ts';
import { BatchRegion } from './batch-region.ts';
import { callsWithPcbs } from './choose-pcb.ts';
import type { ScriptOutcome } from './events.ts';
import type { Statement } from './script.ts';
import { abendText, ScriptAbend } from './script-region.ts';
import { type RunnerParts, ScriptRunner } from './script-runner.ts';

export interface ScriptOptions extends ScheduleOptions, Pick<RunnerParts, 'onEvent' | 'signal' | 'punch'> {
  readonly psb: Psb;
  readonly catalog: Catalog;
  /** Called when a load is about to empty a database, with the unload that keeps its data. */
  readonly onSaved?: ((database: string, file: string) => void) | undefined;
}

/**
 * Runs a script as a batch program. Its changes are on disk when this resolves, unless it abended. A database that it
 * loads under PROCOPT=L starts empty.
 */
export async function runScript(
  opened: OpenDatabases,
  script: readonly Statement[],
  options: ScriptOptions,
): Promise<ScriptOutcome> {
  const { store, databases } = opened;
  const { psb, catalog } = options;
  const plan = catalog.plan(psb);
  for (const name of databasesToLoad(psb, script))
    await startAfresh(opened, name, (file) => options.onSaved?.(name, file));
  for (const name of plan.reads) await prepareDatabase(store, databases, name);
  const unit = store.begin({ program: psb.name, batch: true });
  const scheduled = plan.schedule(unit, options);
  const region = new BatchRegion(store, unit, scheduled, catalog.codePage);
  const runner = new ScriptRunner({ ...options, codePage: catalog.codePage, region });
  try {
    await runner.run(script);
    await region.commit();
    return runner.outcome;
  } catch (thrown) {
    if (!(thrown instanceof ScriptAbend)) throw thrown;
    return { ...runner.outcome, cutShort: abendText(thrown.message) };
  } finally {
    unit.end();
    scheduled.close();
  }
}

function databasesToLoad(psb: Psb, script: readonly Statement[]): Set<string> {
  const inserts = callsWithPcbs(psb, script).filter(({ call }) => call.func === 'ISRT');
  const pcbs = inserts.flatMap(({ pcb }) => psb.pcbs[pcb] ?? []);
  return new Set(pcbs.flatMap((pcb) => (pcb.type === 'DB' && isLoading(pcb.procopt) ? [pcb.dbd] : [])));
}
