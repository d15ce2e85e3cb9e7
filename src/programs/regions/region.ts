import type { Scheduling } from './scheduling.ts';

export const MAX_REGION_CLASSES = 4;

/** A dependent region: the place where one program runs at a time. */
export interface Region {
  readonly id: number;
  readonly jobName: string;
  /**
   * A TP region runs MPPs as their messages arrive. A BMP region runs one batch program and ends. An IFP region keeps
   * one Fast Path program, which waits for input.
   */
  readonly type: 'TP' | 'BMP' | 'IFP';
  /** The program of an IFP region. */
  readonly program?: string | undefined;
  /** The transaction classes that it serves, most favoured first. */
  classes: readonly number[];
  scheduling: Scheduling | undefined;
  /** It ends when its program does, and the program gets no further message. */
  stopping: boolean;
}
