import type { UnitLock } from '../../db/store/locks/report.ts';
import type { Region } from '../../programs/regions/region.ts';
import { Mask } from './dark/mask.ts';
import type { StoryRecorder } from './recorder.ts';
import type { Section } from './step.ts';
import { holderOf, lockedThing } from './steps/lock-steps.ts';

const MOST_ROWS = 12;
const WAITS = {
  input: 'awaits input',
  command: 'in a command',
  lock: 'awaits a lock',
  time: 'asleep',
  step: 'paused',
  terminal: 'awaits its user',
};

/** The regions, queues and locks of the whole system, as they are now. */
export function liveSections({ system, secrets }: StoryRecorder): Section[] {
  const { scheduler, resources } = system;
  const { store } = system.control;
  const mask = new Mask(secrets);
  const lockRow = ({ name, mode, unit }: UnitLock, verb: string): string[] => [
    mode,
    `${holderOf(unit)} ${verb} ${lockedThing(name, resources.libraries, mask)}`,
  ];
  const queues = [
    ...[...resources.transactions.values()].map(({ name, queue, suspended }) => ({
      name,
      count: queue.length,
      aside: suspended.length,
    })),
    ...[...resources.lterms.values()].map(({ name, depth }) => ({ name, count: depth, aside: 0 })),
  ]
    .filter(({ count, aside }) => count + aside > 0)
    .sort((a, b) => b.count - a.count);
  const locks = [
    ...store.locks.waits().map((lock) => () => lockRow(lock, 'waits for')),
    ...store.locks.held().map((lock) => () => lockRow(lock, 'holds')),
  ];
  return [
    listed('Regions', 'None is started.', [...scheduler.regions.values()], regionRow),
    listed('Queues', 'No message is waiting.', queues, ({ name, count, aside }) => [
      name,
      [count > 0 && `${count} waiting`, aside > 0 && `${aside} suspended`].filter(Boolean).join(', '),
    ]),
    listed('Locks', 'None is held.', locks, (row) => row()),
  ];
}

function listed<T>(title: string, none: string, items: readonly T[], rowOf: (item: T) => string[]): Section {
  if (items.length === 0) return { kind: 'text', title, lines: [none] };
  const more = items.length > MOST_ROWS ? [['…', `${items.length - MOST_ROWS} more`]] : [];
  return { kind: 'table', title, rows: [...items.slice(0, MOST_ROWS).map(rowOf), ...more] };
}

function regionRow({ id, type, scheduling }: Region): string[] {
  const name = `${id} ${type}`;
  if (!scheduling) return [name, 'free'];
  const { job, wait } = scheduling;
  return [name, `${(job.transaction ?? job.program).name} ${wait ? WAITS[wait.for] : 'running'}`];
}
