import { UserError } from '../../../base/errors/user-error.ts';
import type { SegmentPath, StoredSegment } from '../../../db/fields/segment-path.ts';
import type { Resource, ResourceKind } from '../../../dc/tm/resources/resource.ts';
import { storedSegments } from '../../../dc/tm/stored-segments.ts';
import type { TransactionManager } from '../../../dc/tm/transaction-manager.ts';
import { recoverability } from '../../../operations/recovery/dbrc/recoverability.ts';
import { oneOf, type Words } from '../lesson/words.ts';

export type StateTest = (tm: TransactionManager) => boolean | Promise<boolean>;

const KINDS: Readonly<Record<string, ResourceKind>> = {
  TRAN: 'TRAN',
  PROGRAM: 'PROGRAM',
  DB: 'DATABASE',
  AREA: 'AREA',
};

const statusesOf = (resource: Resource | undefined): string[] => [...(resource?.statuses ?? [])];

/** The conditions that are true or false of the system as it is now. Each reads its words and gives its test. */
export const STATE_TESTS: Readonly<Record<string, (words: Words) => StateTest>> = {
  status(words) {
    const [[, kind], name, isStatus] = [
      words.choose(KINDS),
      words.name('The name'),
      oneOf(words.optionalName() ?? '*'),
    ];
    return ({ resources }) => statusesOf(resources.named(kind, name)).some(isStatus);
  },
  queued(words) {
    const name = words.name('The transaction');
    return ({ resources }) => {
      const transaction = resources.transactions.get(name);
      return transaction !== undefined && transaction.queue.length + transaction.suspended.length > 0;
    };
  },
  running(words) {
    const isPsb = oneOf(words.name('The PSB'));
    return ({ scheduler }) =>
      [...scheduler.regions.values()].some((region) =>
        isPsb(region.scheduling?.job.program.name ?? region.program ?? ''),
      );
  },
  waiting(words) {
    const isPsb = oneOf(words.name('The PSB'));
    return ({ store }) => store.locks.waits().some(({ unit }) => isPsb(unit.program));
  },
  holding(words) {
    const isPsb = oneOf(words.name('The PSB'));
    return ({ store }) => store.locks.held().some(({ unit }) => isPsb(unit.program));
  },
  conversation(words) {
    const [name, isHeld] = [words.name('The transaction'), words.skip('held')];
    return ({ conversations }) =>
      conversations.all.some(({ transaction, held }) => transaction === name && (held || !isHeld));
  },
  copied(words) {
    const name = words.name('The database');
    return ({ store }) => recoverability(store, name) === undefined;
  },
  lost(words) {
    const name = words.name('The database');
    return ({ store }) => store.databases.state(name) === 'lost';
  },
  segment(words) {
    const database = words.name('The database');
    const path = [];
    for (let level = words.optionalLevel(); level; level = words.optionalLevel()) path.push(level);
    if (path.length === 0) throw new UserError('The segment is missing.');
    return segmentTest(database, path, words.skip('with') ? words.match() : () => true);
  },
};

function segmentTest(database: string, path: SegmentPath, isText: (text: string) => boolean): StateTest {
  const fits = ({ text, fields }: StoredSegment): boolean => [text, ...Object.values(fields)].some(isText);
  return async (tm) => {
    const isAway =
      tm.store.databases.state(database) === 'lost' || tm.resources.databases.get(database)?.isBeingReplaced;
    return !isAway && (await storedSegments(tm, database, path)).some(fits);
  };
}
