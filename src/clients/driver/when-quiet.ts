import type { System } from '../../system/lifecycle/system.ts';
import { StepFailure } from '../screen/screenshot.ts';

const TICK_MS = 100;

/**
 * Rejects with a `StepFailure` that names what is still at work. Time spent compiling is not counted, or a flow would
 * pass or fail by what the cache holds and how busy the machine is.
 */
export function whenQuietWithin(system: System, timeoutMs: number): Promise<void> {
  const tickMs = Math.min(TICK_MS, timeoutMs);
  let waitedMs = 0;
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setInterval(() => {
      if (!isCompiling(system)) waitedMs += tickMs;
      if (waitedMs >= timeoutMs) reject(timeOut(system, timeoutMs));
    }, tickMs);
  });
  return Promise.race([system.whenQuiet(), late]).finally(() => clearInterval(timer));
}

const isCompiling = ({ scheduler }: System): boolean => scheduler.schedulings.some(({ isLoading }) => isLoading);

function timeOut({ scheduler }: System, timeoutMs: number): StepFailure {
  const busy = scheduler.schedulings.filter(({ wait }) => !wait).map(({ job }) => `program ${job.program.name}`);
  const awaited = busy.length > 0 ? `${busy.join(' and ')} to finish` : 'the system to fall quiet';
  return new StepFailure(`Timed out after ${timeoutMs / 1000} s, waiting for ${awaited}.`);
}
