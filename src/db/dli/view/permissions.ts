import type { SensitiveSegment } from '../../../base/gen/index.ts';
import { isIndex } from '../schema/database.ts';
import type { Route } from './route.ts';

/** What calls may do with a sensitive segment. */
export interface Permissions {
  readonly get: boolean;
  /** PROCOPT K: a get may name it, but only its key comes back. */
  readonly getKey: boolean;
  /** Command code D. */
  readonly path: boolean;
  readonly insert: boolean;
  readonly replace: boolean;
  readonly delete: boolean;
  /** The numbers of the subset pointers that R may follow, and of those that M, S, W and Z may change. */
  readonly follow: readonly number[];
  readonly point: readonly number[];
}

export const isLoading = (procopt: string): boolean => procopt.includes('L');

export function permissionsOf(pcbProcopt: string, sensitive: SensitiveSegment, route: Route): Permissions {
  const { database, definition } = route.type;
  // DL/I alone adds and removes index entries. Nor can a segment be added or removed through an index or from one of
  // its children.
  const ownsTwins = (route.kind === 'physical' || route.kind === 'logical') && !isIndex(database.dbd);
  if (isLoading(pcbProcopt)) {
    const nothing = { get: false, getKey: false, replace: false, delete: false, follow: [], point: [] };
    return { ...nothing, path: true, insert: ownsTwins };
  }
  const { procopt = pcbProcopt, subsetPointers = [] } = sensitive;
  const { organisation, terminalKey } = database.dbd;
  const addsTwins = ownsTwins && (organisation !== 'MSDB' || terminalKey?.kind === 'DYNAMIC');
  const isReadOnly = route.kind === 'primary index' || organisation === 'HSAM' || organisation === 'SHSAM';
  const canUpdate = !isReadOnly && !pcbProcopt.includes('O');
  const canChange = canUpdate && !definition.sequentialDependent;
  return {
    get: /[AGRD]/.test(procopt),
    getKey: procopt.includes('K'),
    path: `${pcbProcopt}${procopt}`.includes('P') || organisation === 'DEDB',
    insert: canUpdate && addsTwins && /[AI]/.test(procopt),
    replace: canChange && /[AR]/.test(procopt),
    delete: canChange && addsTwins && /[AD]/.test(procopt),
    follow: subsetPointers.map(({ number }) => number),
    point: subsetPointers.filter(({ updates }) => updates && canUpdate).map(({ number }) => number),
  };
}
