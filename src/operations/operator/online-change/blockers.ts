import type { OnlineSystem } from '../../../programs/regions/region.ts';
import type { Scheduling } from '../../../programs/regions/scheduling.ts';
import type { Difference } from './differences.ts';

/** The work that keeps a definition from being replaced now, in the words of /DISPLAY MODIFY. */
export function blockersOf({ scheduler, resources, tm }: OnlineSystem, difference: Difference): string[] {
  if (difference.how === 'ADDED') return [];
  const running = scheduler.schedulings.filter((scheduling) => dependsOn(scheduling, difference));
  const scheduled = running.map(({ region }) => `SCHEDULED IN REGION ${region.id}`);
  const transaction = difference.kind === 'TRAN' && resources.transactions.get(difference.name);
  if (!transaction) return scheduled;
  const queued = transaction.queue.length + transaction.suspended.length;
  const conversations = tm.conversations.filter((conversation) => conversation.transaction === transaction.name);
  return [
    ...scheduled,
    ...(queued > 0 ? [`QUEUING ${queued}`] : []),
    ...conversations.map(({ lterm }) => `CONVERSATION AT ${lterm}`),
  ];
}

/** An MPP that only waits for input is no hindrance: it is ended with QC, and scheduled afresh. */
function dependsOn({ region, wait, job, entry, work }: Scheduling, { kind, name }: Difference): boolean {
  if (region.type !== 'BMP' && wait?.for === 'input') return kind === 'DATABASE' && work.useOf(name) !== undefined;
  if (kind !== 'DATABASE') return (kind === 'TRAN' ? job.transaction : job.program)?.name === name;
  const plan = entry.psb && entry.catalog.plan(entry.psb);
  return Boolean(plan?.reads.has(name) || plan?.updates.has(name));
}
