import { existsSync } from 'node:fs';
import { dataSetPath } from '../../../db/store/recon/data-set.ts';
import type { Store } from '../../../db/store/store.ts';
import { noRoute, routesTo } from './routes.ts';

/** Why a database could not be recovered in full, if it could not. It does not read the data sets. */
export function recoverability(store: Store, name: string): string | undefined {
  const { log, folder } = store;
  const routes = routesTo(store, name, log.end);
  if (routes.length === 0) return noRoute(store, name, log.end).message;
  const logged = routes.filter(({ log: [first] }) => !first || log.reachesBackTo(first.from));
  if (logged.length === 0) return `The log that followed the image copies of ${name} is no longer kept.`;
  const isThere = logged.some(({ inputs }) => inputs.every(({ dataSet }) => existsSync(dataSetPath(folder, dataSet))));
  return isThere ? undefined : `The files of the image copies of ${name} are missing.`;
}

/** A warning, if some databases' best image copies have used up more than half of the log that is kept for them. */
export function ageWarning(store: Store): string[] {
  const { log, limits, databases } = store;
  const isOld = (name: string): boolean => {
    const from = routesTo(store, name, log.end)[0]?.log[0]?.from;
    return from !== undefined && log.end - from > limits.heldArchiveBytes / 2;
  };
  const old = databases.names().filter(isOld);
  if (old.length === 0) return [];
  return [`DBRC: the log cannot be kept for long for the old image copies of ${old.join(', ')}. Take new ones.`];
}
