// DBRC's choice of inputs for a recovery. A load or reorganisation cuts a database off from its past. A recovery does
// not: its file holds what the database held at some earlier position, so a route to that position can go on from the
// recovery.

import { existsSync } from 'node:fs';
import { UserError } from '../../../base/errors/index.ts';
import { timeText } from '../../../base/events/index.ts';
import type { Store } from '../store.ts';
import type { Write } from '../table.ts';
import { dataSetFault, dataSetPath, readDataSet } from './data-set.ts';
import type { CopyRecord, SavedDataSet } from './recon.ts';

/** The frames with `from <= position < before`. */
export interface LogInterval {
  readonly from: number;
  readonly before: number;
}

/** One way to rebuild a database as it was at some position: a starting state, and then log. */
export interface RecoveryRoute {
  /** Describes the starting state, such as "image copy 3 of 2026-03-15 09:30:00.000". */
  readonly title: string;
  /** Absent if the start is the database's own outdated file. */
  readonly copy?: CopyRecord;
  /** The copy, and then any accumulation. */
  readonly inputs: readonly SavedDataSet[];
  /** Oldest first. */
  readonly log: readonly LogInterval[];
  batches(): Iterable<readonly Write[]>;
}

/** The routes to the state in which the frames before `position` left a database, best first. */
export function routesTo(store: Store, name: string, position: number): RecoveryRoute[] {
  const loads = store.recon.loadsOf(name);
  const load = loads.findLast((each) => each.position < position);
  const lastChange = load === loads.at(-1) ? store.databases.version(name)?.position : undefined;
  const logFrom = (from: number): LogInterval[] => interval(from, Math.min(position, lastChange ?? position));
  const direct = store.recon
    .copiesOf(name)
    .reverse()
    .flatMap((copy) => startsOf(copy).map((inputs) => ({ copy, inputs, from: (inputs.at(-1) ?? copy).position })))
    .filter(({ from }) => from > (load?.position ?? -1) && from <= position)
    .map(({ copy, inputs, from }) => copyRoute(store.folder, copy, inputs, logFrom(from)));
  if (!load?.recovered) return direct;
  const earlier = routesTo(store, name, load.recovered.position);
  return [...direct, ...earlier.map((route) => ({ ...route, log: [...route.log, ...logFrom(load.position)] }))];
}

/** The route to the present from a closed database's own file, which may be behind the log. */
export function routeFromFile({ databases }: Store, name: string): RecoveryRoute[] {
  const file = databases.survivingFile(name);
  const version = databases.version(name);
  if (!file || !version) return [];
  return [{ title: 'its own file', inputs: [], log: interval(file.position, version.position), batches: file.batches }];
}

/** Why a route cannot be taken, if it cannot. Damage further on in the log shows only when it is read. */
async function routeFault(store: Store, { inputs, log }: RecoveryRoute): Promise<string | undefined> {
  for (const { dataSet } of inputs) {
    const fault = await dataSetFault(store.folder, dataSet);
    if (fault) return fault;
  }
  const [first] = log;
  return first && !store.log.reachesBackTo(first.from) ? 'the log that followed it is no longer kept' : undefined;
}

/** The best route that can be taken. Each better one that cannot is reported to `onPassedOver`. */
export async function chooseRoute(
  store: Store,
  name: string,
  routes: readonly RecoveryRoute[],
  onPassedOver: (line: string) => void,
): Promise<RecoveryRoute> {
  const faults: string[] = [];
  for (const route of routes) {
    const fault = await routeFault(store, route);
    if (fault === undefined) {
      for (const line of faults) onPassedOver(`${name}: cannot use ${line}`);
      return route;
    }
    faults.push(`${route.title}: ${fault}.`);
  }
  throw new UserError([`DBRC has no usable image copy of ${name}.`, ...faults.map((line) => `  ${line}`)].join('\n'));
}

const interval = (from: number, before: number): LogInterval[] => (from < before ? [{ from, before }] : []);

function startsOf(copy: CopyRecord): SavedDataSet[][] {
  return copy.accumulation ? [[copy, copy.accumulation], [copy]] : [[copy]];
}

function copyRoute(folder: string, copy: CopyRecord, inputs: SavedDataSet[], log: LogInterval[]): RecoveryRoute {
  const accumulation = inputs[1] ? ` with its accumulation of ${timeText(inputs[1].time)}` : '';
  return {
    title: `image copy ${copy.number} of ${timeText(copy.time)}${accumulation}`,
    copy,
    inputs,
    log,
    *batches() {
      for (const { dataSet } of inputs) yield* readDataSet(folder, dataSet);
    },
  };
}

/** Why there is no route to a position. */
export function noRoute(store: Store, name: string, position: number): UserError {
  const copies = store.recon.copiesOf(name);
  if (copies.length === 0) return new UserError(`DBRC has no image copy of ${name}.`);
  const load = store.recon.loadsOf(name).findLast((each) => each.position < position && !each.recovered);
  if (!load || !copies.some((copy) => copy.position <= load.position)) {
    const oldest = timeText(copies[0]?.time ?? 0);
    return new UserError(`DBRC has no image copy of ${name} that is old enough. The oldest was taken at ${oldest}.`);
  }
  return new UserError(
    `${name} was loaded or reorganised${load.time === undefined ? '' : ` at ${timeText(load.time)}`}, and DBRC has ` +
      'no image copy from after that. An older copy can be used only for a recovery to a time before it.',
  );
}

/** Why a database could not be recovered in full, if it could not. It does not read the data sets. */
export function whyNotRecoverable(store: Store, name: string): string | undefined {
  const { log, folder } = store;
  const routes = routesTo(store, name, log.end);
  if (routes.length === 0) return noRoute(store, name, log.end).message;
  const logged = routes.filter(({ log: [first] }) => !first || log.reachesBackTo(first.from));
  if (logged.length === 0) return `The log that followed the image copies of ${name} is no longer kept.`;
  const isThere = logged.some(({ inputs }) => inputs.every(({ dataSet }) => existsSync(dataSetPath(folder, dataSet))));
  return isThere ? undefined : `The files of the image copies of ${name} are missing.`;
}

/** A warning, if some databases' best image copies have used up more than half of the log that is kept for them. */
export function oldCopyWarning(store: Store): string[] {
  const { log, limits, databases } = store;
  const isOld = (name: string): boolean => {
    const from = routesTo(store, name, log.end)[0]?.log[0]?.from;
    return from !== undefined && log.end - from > limits.heldArchiveBytes / 2;
  };
  const old = databases.names().filter(isOld);
  if (old.length === 0) return [];
  return [`DBRC: the log cannot be kept much longer for the old image copies of ${old.join(', ')}. Take new ones.`];
}
