import { counted } from '../../base/text/text.ts';
import type { Step } from './step.ts';

/** A call that comes this often is part of a loop. */
const REPEATS = 3;
const SHORTEST_FOLD = 4;

/** Folds each run of calls that a loop made, with their locks. A call that is rare or goes wrong stays in view. */
export function foldRuns(steps: readonly Step[]): Step[] {
  const counts = countsOf(steps.map(({ likeness }) => likeness));
  const runs: Step[][] = [];
  let pcb: string | undefined;
  for (const step of steps) {
    const { likeness, part, tone } = step;
    const isRepeated = likeness !== undefined && (counts.get(likeness) ?? 0) >= REPEATS;
    const own = isRepeated ? likeness.split(' ', 1).join() : undefined;
    const joins = pcb !== undefined && !tone && (part === 'lock' || own === pcb);
    if (joins) runs.at(-1)?.push(step);
    else runs.push([step]);
    if (!joins) pcb = tone ? undefined : own;
  }
  return runs.flatMap((run) => (callsIn(run).length >= SHORTEST_FOLD ? [foldOf(run)] : run));
}

const callsIn = (steps: readonly Step[]): Step[] => steps.filter(({ part }) => part === 'call');

function countsOf<T>(items: readonly T[]): Map<T, number> {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

function foldOf(run: readonly Step[]): Step {
  const calls = callsIn(run);
  const kinds = countsOf(calls.map(({ likeness = '' }) => likeness.replace(/^\S+ /, '').trim()));
  const locks = run.length - calls.length;
  const parts = [...kinds].map(([kind, count]) => `${count} ${kind}`);
  if (locks > 0) parts.push(counted(locks, 'lock'));
  const functions = new Set([...kinds.keys()].map((kind) => kind.split(' ', 1).join()));
  return {
    part: 'call',
    term: `${calls.length} calls: ${[...functions].join(', ')}`,
    sentence: `The program went round a loop: ${parts.join(', ')}.`,
    folded: run,
    detail: () => [],
  };
}
