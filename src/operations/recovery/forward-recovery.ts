// Forward recovery: rebuilds databases from image copies, accumulations and the log.

import { rmSync } from 'node:fs';
import { UserError } from '../../base/errors/index.ts';
import { timeText } from '../../base/events/index.ts';
import { counted } from '../../base/text/index.ts';
import type { Frame, Load, Recovered, RecoveryRoute, Store, Write } from '../../db/store/index.ts';
import {
  allLogFiles,
  chooseRoute,
  describeLogFile,
  LogDamagedError,
  noRoute,
  routeFromFile,
  routesTo,
  StoreFailure,
  whyNotRecoverable,
} from '../../db/store/index.ts';
import type { Pacer, RecoveryEnvironment, UtilityOptions } from '../databases/index.ts';
import { catalogOf, groupsOf, ownerOf, pacer, withLocked, withOffline } from '../databases/index.ts';
import { saveOldData } from '../utilities/index.ts';
import { commitsIn, withLogHeld } from './log-changes.ts';

/** With none of the first three, a recovery goes to the last commit. */
interface RecoveryOptions extends UtilityOptions {
  /** Through the work that was committed by this moment. */
  readonly time?: Date | undefined;
  /** To just before this unit of work's commit. */
  readonly beforeUnit?: number | undefined;
  /** To the image copy, with no log. */
  readonly copyOnly?: boolean | undefined;
  /** The number of the image copy to start from, in place of DBRC's choice. */
  readonly copy?: number | undefined;
  /** Called with the time of each commit as the log is applied. */
  readonly onCommit?: ((time: Date) => void) | undefined;
}

/** How one database is rebuilt. */
interface RecoveryPlan {
  readonly name: string;
  readonly route: RecoveryRoute;
  readonly recovered: Recovered;
}

/**
 * Rebuilds databases, with their indexes and logical relatives, from image copies and the log. They all get their new
 * files in one step at the end, so after a refusal, a stop or a crash nothing has changed.
 */
export async function recover(
  env: RecoveryEnvironment,
  names: readonly string[],
  options: RecoveryOptions,
): Promise<void> {
  if (names.length === 0) throw new UserError('Name the database to recover.');
  const { store } = env;
  const groups = groupsOf(env, names);
  const members = groups.flat();
  // The lock waits for the work in flight, after which the files can be closed.
  const replace = (): Promise<void> =>
    withLocked(store, { exclusive: members }, () => {
      for (const name of members) store.databases.close(name);
      return withLogHeld(store, 0, async () => rebuild(store, await plan(env, groups, options), options));
    });
  await store.recon.exclusively(() =>
    withOffline(env, names, members, () => keepingPresentData(env, members, options, replace)),
  );
}

function allowedRoutes(store: Store, name: string, group: string[], to: Recovered, copy?: number): RecoveryRoute[] {
  // A file that missed a restart, or was put back from a backup, needs only the log that it lacks.
  const isFull = to.time === undefined;
  const mayUseFiles = isFull && copy === undefined && group.some((member) => store.databases.state(member) === 'lost');
  const routes = [...routesTo(store, name, to.position), ...(mayUseFiles ? routeFromFile(store, name) : [])];
  if (routes.length === 0) throw noRoute(store, name, to.position);
  const allowed = routes.filter((route) => copy === undefined || route.copy?.number === copy);
  if (allowed.length > 0) return allowed;
  throw new UserError(`Image copy ${copy} cannot bring ${name} to that point. DBRC would use ${routes[0]?.title}.`);
}

async function plan(env: RecoveryEnvironment, groups: string[][], options: RecoveryOptions): Promise<RecoveryPlan[]> {
  const plans: RecoveryPlan[] = [];
  let recovered: Recovered | undefined;
  for (const group of groups) {
    // Each group has copies of its own. Any other target is one place in the log for all.
    if (!recovered || options.copyOnly) recovered = await locateTarget(env, group, options);
    for (const name of group) {
      const routes = allowedRoutes(env.store, name, group, recovered, options.copy);
      plans.push({ name, route: await chooseRoute(env.store, name, routes, options.warn ?? options.list), recovered });
    }
  }
  return plans;
}

async function rebuild(store: Store, plans: readonly RecoveryPlan[], options: RecoveryOptions): Promise<void> {
  const files = plans.map(({ name, route, recovered }) => {
    return { name, description: route.copy?.description ?? store.databases.description(name) ?? '', recovered };
  });
  const load = store.databases.create(files);
  try {
    for (const { name, route } of plans) await restoreBatches(load, name, route.batches(), options);
    const counts = await applyLog(store, load, plans, options);
    load.commit();
    for (const { name, route, recovered } of plans) {
      const goal = recovered.time === undefined ? 'its last commit' : timeText(recovered.time);
      options.list(`${name} is recovered to ${goal}`);
      options.list(`  from ${route.title}`);
      options.list(`  and ${counted(counts.get(name) ?? 0, 'change')} in the log`);
    }
  } finally {
    load.discard();
  }
}

export async function restoreBatches(
  load: Load,
  name: string,
  batches: Iterable<readonly Write[]>,
  options: UtilityOptions,
): Promise<void> {
  const table = load.table(name);
  const pace = pacer(options, `Restoring ${name}`);
  for (const batch of batches) {
    for (const write of batch) table.restore(write);
    await pace(batch.length);
  }
}

/** Returns the number of changes to each database, not counting those to its id counter. */
async function applyLog(
  store: Store,
  load: Load,
  plans: readonly RecoveryPlan[],
  options: RecoveryOptions,
): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  const pace = pacer(options, 'Applying the log');
  const intervals = new Map(plans.map(({ name, route }) => [name, route.log]));
  let reached: Date | undefined;
  try {
    for (const { time, changes } of commitsIn(store, intervals)) {
      for (const { database, key, after } of changes) {
        load.table(database).restore({ key, value: after });
        if (key[0]) counts.set(database, (counts.get(database) ?? 0) + 1);
      }
      reached = time;
      options.onCommit?.(time);
      await pace(changes.length);
    }
  } catch (error) {
    throw withRemedy(error, reached);
  }
  return counts;
}

/** The log position of a target for a group of related databases, and its time if it is in the past. */
async function locateTarget(env: RecoveryEnvironment, group: string[], options: RecoveryOptions): Promise<Recovered> {
  const { time, beforeUnit, copyOnly, copy: wanted } = options;
  if ([time !== undefined, beforeUnit !== undefined, copyOnly].filter(Boolean).length > 1) {
    throw new UserError('A recovery goes to a time, to a unit of work or to the copy. Choose one.');
  }
  const pace = pacer(options, 'Searching the log');
  if (time) return { position: await positionAfter(env, time, pace), time: time.getTime() };
  if (beforeUnit !== undefined) return positionOfUnit(env.store, beforeUnit, pace);
  if (!copyOnly) return { position: env.store.log.end };
  const [name = ''] = group;
  const copy = env.store.recon.copiesOf(name).findLast(({ number }) => number === (wanted ?? number));
  if (!copy) throw new UserError(`DBRC has no image copy ${wanted ? `${wanted} ` : ''}of ${name}.`);
  return { position: copy.position, time: copy.time };
}

/** The position of the first frame that is later than a time. */
async function positionAfter({ store, clock }: RecoveryEnvironment, time: Date, pace: Pacer): Promise<number> {
  if (time > clock.now()) throw new UserError(`${timeText(time)} is in the future.`);
  const file = allLogFiles(store.folder).findLast((name) => describeLogFile(name).created <= time);
  if (!file) throw new UserError(`The log does not reach back to ${timeText(time)}.`);
  const range = { from: describeLogFile(file).start, before: store.log.end };
  let last: Frame | undefined;
  try {
    for (const frame of store.log.read(range)) {
      if (frame.time > time) return frame.position;
      last = frame;
      await pace(1);
    }
  } catch (error) {
    // The damaged frames may be from before the time, unless the last readable frame has exactly that time.
    if (error instanceof LogDamagedError && last?.time.getTime() === time.getTime()) return last.end;
    throw withRemedy(error, last?.time);
  }
  return range.before;
}

async function positionOfUnit(store: Store, unit: number, pace: Pacer): Promise<Recovered> {
  for (const { sync, position, time } of store.log.read()) {
    if (sync?.unit === unit) return { position, time: time.getTime() };
    await pace(1);
  }
  throw new UserError(`The log has no commit of unit ${unit}.`);
}

/** Damage to the log is never skipped, but a recovery can stop short of it. */
function withRemedy(error: unknown, lastReadable: Date | undefined): unknown {
  if (!(error instanceof LogDamagedError)) return error;
  const remedy = lastReadable ? `recover to ${timeText(lastReadable)}` : 'restore the copy alone';
  return new LogDamagedError(`${error.message}\nOr ${remedy}, and repeat the work that followed.`);
}

/** Runs a recovery so that it destroys nothing: data that no later recovery could bring back is first unloaded. */
async function keepingPresentData(
  env: RecoveryEnvironment,
  members: readonly string[],
  { list }: UtilityOptions,
  recovery: () => Promise<void>,
): Promise<void> {
  for (const name of members) checkNotAheadOfLog(env, name);
  const saved = new Map<string, string>();
  try {
    for (const name of members.filter((member) => isOnlyInItsFile(env, member))) {
      await saveOldData(env, name, (file) => saved.set(name, file));
    }
    await recovery();
  } catch (error) {
    // After a failed write it is unknown whether the new files count.
    if (!(error instanceof StoreFailure)) for (const file of saved.values()) rmSync(file);
    throw error;
  }
  for (const [name, file] of saved) list(`No image copy covers what ${name} held until now. It is kept in ${file}`);
}

function isOnlyInItsFile(env: RecoveryEnvironment, name: string): boolean {
  if (ownerOf(catalogOf(env, name), name) !== name) return false;
  return whyNotRecoverable(env.store, name) !== undefined && env.store.databases.state(name) === 'present';
}

function checkNotAheadOfLog({ store: { databases } }: RecoveryEnvironment, name: string): void {
  if (!databases.isAheadOfLog(name)) return;
  throw new UserError(
    `${databases.path(name)} holds commits that the log lacks, and a recovery would lose them. If the log is an old ` +
      'copy, put back the right one with its control.json. To recover without those commits, first move the file away.',
  );
}
