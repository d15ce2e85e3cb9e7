import type { CodePage } from '../../../base/codec/code-page.ts';
import { STATUS_OK, type Status } from '../status-codes.ts';
import { isLockClass } from './ssa.ts';

/** The status of a DEQ whose I/O area names a lock class. The locks themselves last to the sync point, as all do. */
export function dequeueStatus(area: Buffer | undefined, codePage: CodePage): Status {
  if (!area?.length) return 'AB';
  return isLockClass(codePage.decode(area, 0, 1)) ? STATUS_OK : 'GL';
}
