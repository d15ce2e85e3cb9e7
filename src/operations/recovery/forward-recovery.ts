import { UserError } from '../../base/errors/user-error.ts';
import { counted } from '../../base/text/text.ts';
import type { Load } from '../../db/store/database/load.ts';
import type { Recovered } from '../../db/store/recon/recon.ts';
import type { Store } from '../../db/store/store.ts';
import type { Write } from '../../db/store/table.ts';
import { chooseRoute, noRoute, type Route, routeFromFile, routesTo } from './dbrc/routes.ts';
import { locate, type Target, withWayOut } from './dbrc/target.ts';
import { groupsOf, pacer, type RecoveryEnvironment, type UtilityOptions } from './environment.ts';
import { commitsIn } from './log-changes.ts';
import { withFilesClosed, withOffline } from './out-of-service.ts';
import { keepingPresentData } from './present-data.ts';
import { timeText } from './time-text.ts';

export interface RecoveryOptions extends UtilityOptions, Target {
  /** Told the time of each commit as the log is applied. */
  readonly onCommit?: ((time: Date) => void) | undefined;
}

interface Plan {
  readonly route: Route;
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
  const replace = async (): Promise<void> => {
    const release = store.log.hold(0);
    try {
      await rebuild(store, await plan(env, groups, options), options);
    } finally {
      release();
    }
  };
  await store.recon.exclusively(() =>
    withOffline(env, names, members, () =>
      keepingPresentData(env, members, options, () => withFilesClosed(env, members, replace)),
    ),
  );
}

async function plan(
  env: RecoveryEnvironment,
  groups: readonly string[][],
  options: RecoveryOptions,
): Promise<Map<string, Plan>> {
  const plans = new Map<string, Plan>();
  let recovered: Recovered | undefined;
  for (const group of groups) {
    // Each group has copies of its own. Any other target is one place in the log for all.
    if (!recovered || options.copyOnly) recovered = await locate(env, group, options, options);
    for (const [name, route] of await chooseRoutes(env.store, group, recovered, options)) {
      plans.set(name, { route, recovered });
    }
  }
  return plans;
}

async function rebuild(store: Store, plans: ReadonlyMap<string, Plan>, options: RecoveryOptions): Promise<void> {
  const load = store.databases.create(
    Array.from(plans, ([name, { route, recovered }]) => {
      return { name, description: route.copy?.description ?? store.databases.description(name) ?? '', recovered };
    }),
  );
  try {
    for (const [name, { route }] of plans) await restoreBatches(load, name, route.batches(), options);
    const counts = await applyLog(store, load, plans, options);
    load.commit();
    for (const [name, { route, recovered }] of plans) {
      const goal = recovered.time === undefined ? 'its last commit' : timeText(recovered.time);
      options.list(`${name} is recovered to ${goal}`);
      options.list(`  from ${route.title}`);
      options.list(`  and ${counted(counts.get(name) ?? 0, 'change')} in the log`);
    }
  } finally {
    load.discard();
  }
}

async function chooseRoutes(
  store: Store,
  members: readonly string[],
  { position, time }: Recovered,
  { copy, list, warn = list }: RecoveryOptions,
): Promise<Map<string, Route>> {
  const chosen = new Map<string, Route>();
  // A file that missed a restart, or was put back from a backup, needs only the log that it lacks.
  const isFull = time === undefined;
  const mayUseFiles = isFull && copy === undefined && members.some((name) => store.databases.state(name) === 'lost');
  for (const name of members) {
    const routes = [...routesTo(store, name, position), ...(mayUseFiles ? routeFromFile(store, name) : [])];
    if (routes.length === 0) throw noRoute(store, name, position);
    const allowed = routes.filter((route) => copy === undefined || route.copy?.number === copy);
    if (allowed.length === 0) {
      throw new UserError(`Image copy ${copy} cannot bring ${name} to that point. DBRC would use ${routes[0]?.title}.`);
    }
    chosen.set(name, await chooseRoute(store, name, allowed, warn));
  }
  return chosen;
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

/** Returns the number of changes to each database, less those to its id counter. */
async function applyLog(
  store: Store,
  load: Load,
  plans: ReadonlyMap<string, Plan>,
  options: RecoveryOptions,
): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  const pace = pacer(options, 'Applying the log');
  const stretches = new Map(Array.from(plans, ([name, { route }]) => [name, route.log]));
  let reached: Date | undefined;
  try {
    for (const { time, changes } of commitsIn(store, stretches)) {
      for (const { database, key, after } of changes) {
        load.table(database).restore({ key, value: after });
        if (key[0]) counts.set(database, (counts.get(database) ?? 0) + 1);
      }
      reached = time;
      options.onCommit?.(time);
      await pace(changes.length);
    }
  } catch (error) {
    throw withWayOut(error, reached);
  }
  return counts;
}
