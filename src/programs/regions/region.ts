// Regions, and the jobs that they run.

import { lookUp, UserError } from '../../base/errors/index.ts';
import type { FileOf } from '../../db/dli/index.ts';
import type { Work } from '../../db/store/index.ts';
import type { ControlRegion, Program, Resources, Transaction, TransactionManager } from '../../dc/tm/index.ts';
import type { RegionPort, Runtime } from '../port/index.ts';
import type { DatabaseControl } from './database-control.ts';
import type { Scheduler } from './scheduler.ts';
import type { Scheduling } from './scheduling.ts';

/**
 * An MPP region runs programs as their messages arrive, and an IFP region keeps one Fast Path program. A BMP region
 * runs one batch program in an online system. A DLI region runs one with no system around it.
 */
export type RegionType = 'MPP' | 'BMP' | 'IFP' | 'DLI';

export const MAX_REGION_CLASSES = 4;

/** A dependent region: the place where one program runs at a time. */
export interface Region {
  readonly id: number;
  readonly jobName: string;
  readonly type: RegionType;
  /** The program of an IFP region. */
  readonly program?: string | undefined;
  /** The transaction classes that it serves, most favoured first. */
  classes: readonly number[];
  scheduling: Scheduling | undefined;
  /** It ends when its program does, and the program gets no further message. */
  stopping: boolean;
}

/** A region of these types runs one batch program, and ends with it. */
export type BatchType = Extract<RegionType, 'BMP' | 'DLI'>;

export const isBatch = ({ type }: Pick<Region, 'type'>): boolean => type === 'BMP' || type === 'DLI';

/** Where a region's program comes from: a file in some language, a DFSDDLT0 script, or a person at a terminal. */
export interface ProgramSource {
  /** Runs it from its entry to its return. When `signal` aborts, IMS has ended it and no longer waits for it. */
  run(port: RegionPort, signal: AbortSignal): Promise<void>;
  /**
   * Most programs end by themselves. One that runs until the `operator` cancels it does not keep the system from being
   * quiet. One that its `user` ends is backed out then, with no abend to report.
   */
  readonly endedBy: 'itself' | 'operator' | 'user';
}

/** What a region is to run, as JCL would say it. */
export interface Job {
  readonly program: Program;
  /** Default: the program's file. */
  readonly source?: ProgramSource | undefined;
  /** IN=: whose messages it reads. Undefined for a batch program that reads none. */
  readonly transaction?: Transaction | undefined;
  readonly parameter?: string | undefined;
  /** CKPTID=: the checkpoint for XRST to restart from, by its id or as LAST. */
  readonly checkpointId?: string | undefined;
  /** Its DD statements. */
  readonly fileOf?: FileOf | undefined;
  /** SYSOUT: takes what the program prints. Default: the job log. */
  readonly print?: ((line: string) => void) | undefined;
  /** Takes reports of faults that are no abend. Default: the master terminal. */
  readonly report?: ((line: string) => void) | undefined;
  /** Told a COBOL program's RETURN-CODE when it ends normally. */
  readonly onReturnCode?: ((code: number) => void) | undefined;
  /** For a load: leads the program's changes to new files, past the log. */
  readonly loadInto?: ((unit: Work) => Work) | undefined;
}

/** The lines of the reply, none for a command that simply succeeded, or why it was not carried out. */
export type ProgramCommandOutcome = readonly string[] | 'unknown' | 'not-for-programs' | 'not-authorised';

/** What regions need from the parts above them. */
export interface RegionServices {
  readonly runtime: Runtime;
  /** Makes a database's file ready for use, loading it if it is new. Rejects with a `UserError` if that fails. */
  prepareDatabase(name: string): Promise<void>;
  /** A command from a CMD or ICMD call. It must not wait for other programs. */
  issueCommand(text: string, job: Job): Promise<ProgramCommandOutcome>;
  mayEnter(user: string, transaction: string): boolean;
}

/** The parts of a running system that commands, utilities and panels work with. */
export interface OnlineSystem {
  readonly control: ControlRegion;
  readonly resources: Resources;
  readonly tm: TransactionManager;
  readonly scheduler: Scheduler;
  readonly databases: DatabaseControl;
}

/** The transaction that a BMP's IN= names, if any. Throws a `UserError` if it is unknown or conversational. */
export function inputTransaction({ transactions }: Resources, name: string | undefined): Transaction | undefined {
  if (name === undefined) return undefined;
  const transaction = lookUp(transactions, name, 'transaction');
  if (!transaction.definition.spa) return transaction;
  throw new UserError(`${transaction.name} is conversational, and a BMP cannot read its messages.`);
}
