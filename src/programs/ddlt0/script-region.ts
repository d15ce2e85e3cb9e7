import type { CallEvent } from './events.ts';
import type { Call } from './script.ts';

export type CallOutcome = Pick<CallEvent, 'result' | 'isDatabaseCall'>;

/** Where a script's calls are made: in a DL/I batch region, or in a BMP. */
export interface ScriptRegion {
  /** `pcb` is the one that the script has chosen, as an index in `psb.pcbs`. A system call ignores it. */
  call(pcb: number, call: Call, area: Buffer | undefined): Promise<CallOutcome>;
}

/** The run ends, and its work since the last checkpoint is backed out. */
export class ScriptAbend extends Error {}

/** The end of a run, in words that follow "The run ended early on". */
export const abendText = (cause: string): string => `an abend (${cause}), and its uncommitted changes were backed out`;
