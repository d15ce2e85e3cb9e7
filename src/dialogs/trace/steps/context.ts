import type { Censor } from '../dark/censor.ts';
import type { Opening } from '../story.ts';

/** What every step of a story is told with. */
export interface Context extends Opening {
  readonly censor: Censor;
}
