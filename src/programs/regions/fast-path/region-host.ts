import type { FastPathHost } from '../../../db/dli/fast-path/fast-path-calls.ts';
import type { Scheduling } from '../scheduling.ts';

/** A scheduling as Fast Path's calls see it. A job that has the system to itself finds no area stopped. */
export function hostOf({ region, input, job, work }: Scheduling): FastPathHost {
  return {
    isBatch: region.type === 'BMP',
    get lterm() {
      return input.current?.origin.lterm;
    },
    enterArea: (area) => job.alone !== undefined || work.enterArea(area),
  };
}
