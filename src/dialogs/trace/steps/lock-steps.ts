import type { UnitSummary } from '../../../db/store/locks/report.ts';
import type { LockName } from '../../../db/store/table.ts';
import type { Libraries } from '../../../dc/libraries/libraries.ts';
import { valueIn } from '../cells.ts';
import type { Mask } from '../dark/mask.ts';
import { explanation, type Section, type Step, sourceOf } from '../step.ts';
import type { Recorded } from '../story.ts';
import type { Context } from './context.ts';

const ABOUT_LOCKS =
  'A lock covers a database record: a root segment and all that is under it. Many programs can share a lock to read. ' +
  'An exclusive lock keeps all others out until its program commits, so nobody sees half a change.';

/** "record MATH of EDUDB" */
export function lockedThing({ database, key }: LockName, { databases }: Libraries, mask: Mask): string {
  const codePage = databases.get(database)?.catalog.codePage;
  if (key.length === 0 || !codePage) return `all of ${database}`;
  return `record ${valueIn(mask.cells(key, codePage), codePage)} of ${database}`;
}

export const holderOf = ({ transaction, program, region }: UnitSummary): string =>
  `${transaction ?? program} in region ${region}`;

export function lockStep(event: Recorded<'lock' | 'lock-wait'>, { libraries, censor }: Context): Step {
  const { name, mode } = event;
  const thing = lockedThing(name, libraries, censor.mask);
  const detail = (): Section[] => [
    explanation(ABOUT_LOCKS),
    ...sourceOf('The database', libraries.databases.get(name.database)?.dbd),
  ];
  if (event.kind === 'lock') {
    const effect = mode === 'shared' ? 'Others may read it, but not change it.' : 'Others must wait for it.';
    return { part: 'lock', term: `Lock, ${mode}`, sentence: `Locked ${thing}. ${effect}`, detail };
  }
  const [blocker] = event.blockers;
  const holder = blocker ? `, held by ${holderOf(blocker.unit)}` : '';
  return {
    part: 'lock',
    term: 'Lock wait',
    sentence: `The next call had to wait for ${thing}${holder}.`,
    tone: 'wait',
    detail,
  };
}

export function deadlockStep({ cycle }: Recorded<'deadlock'>, { libraries, censor }: Context): Step {
  const lines = cycle.map(
    ({ unit, name, blocker }) =>
      `${holderOf(unit)} waited for ${lockedThing(name, libraries, censor.mask)}, held by ${holderOf(blocker.unit)}.`,
  );
  return {
    part: 'lock',
    term: 'Deadlock',
    sentence: "Programs were waiting for each other's locks, so IMS chose this one to give way.",
    tone: 'fault',
    detail: () => [{ kind: 'text', title: 'Who waited for whom', lines }, explanation(ABOUT_LOCKS)],
  };
}
