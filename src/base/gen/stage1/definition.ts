// What stage 1 defines, with IMS's defaults and ranges.
import type { SourceLocation } from '../../cards/index.ts';
import { MAX_SEGMENT_LENGTH } from '../../limits/index.ts';

/** What stage 1 macros, or the CREATE commands that replace them, define. */
export interface SystemDefinition {
  readonly imsId: string | undefined;
  readonly databases: readonly DatabaseDefinition[];
  readonly programs: readonly ProgramDefinition[];
  readonly transactions: readonly TransactionDefinition[];
  readonly lterms: readonly LtermDefinition[];
}

/** Exclusive, update, read, read-only. */
export type DatabaseAccess = 'EX' | 'UP' | 'RD' | 'RO';

export interface DatabaseDefinition {
  readonly name: string;
  readonly access: DatabaseAccess;
  readonly at: SourceLocation;
}

export interface ProgramDefinition {
  /** The PSB's name, which is also the program's. */
  readonly name: string;
  /** GPSB: there is no PSB source, and the program gets an I/O PCB and one modifiable alternate PCB. */
  readonly generatedPsb: boolean;
  readonly type: 'TP' | 'BATCH';
  /** SCHDTYP=PARALLEL: it may run in several regions at once. */
  readonly parallel: boolean;
  /** FPATH: it runs only in IFP regions. */
  readonly fastPath: boolean;
  readonly at: SourceLocation;
}

/** A TRANSACT, with IMS's defaults filled in. */
export interface TransactionDefinition {
  readonly code: string;
  readonly program: string;
  readonly class: number;
  /** PRTY: the limit priority applies from when `limitCount` messages wait until none does. */
  readonly normalPriority: number;
  readonly limitPriority: number;
  readonly limitCount: number;
  /** PROCLIM: messages in one scheduling, and seconds for each. */
  readonly processingLimit: { readonly count: number; readonly seconds: number };
  /** PARLIM: undefined means one region at a time. */
  readonly parallelLimit: number | undefined;
  /** MAXRGN: 0 means no limit. */
  readonly maxRegions: number;
  readonly serial: boolean;
  readonly waitForInput: boolean;
  readonly responseMode: boolean;
  /** MODE=SNGL: each GU to the I/O PCB is a sync point. */
  readonly commitsEachMessage: boolean;
  /** EDIT=UC */
  readonly upperCase: boolean;
  readonly recoverable: boolean;
  /** Set for a conversational transaction. The size counts the SPA's 14-byte prefix. */
  readonly spa: { readonly size: number; readonly keepsTruncatedData: boolean } | undefined;
  /** SEGSIZE and SEGNO limit the output for one input message. 0 means no limit. */
  readonly segmentSize: number;
  readonly segmentCount: number;
  /** AOI other than NO: its program may issue commands. */
  readonly mayIssueCommands: boolean;
  /** FPATH: it is Fast Path exclusive or potential. */
  readonly fastPath?: boolean | undefined;
  /** The Fast Path program that the routing code of its name leads to. It is `program` if it is exclusive. */
  readonly routedTo?: string | undefined;
  readonly at: SourceLocation;
}

/** A NAME macro. */
export interface LtermDefinition {
  readonly name: string;
  readonly master: boolean;
  readonly at: SourceLocation;
}

/** The ranges that the macros and the commands share. */
export const CLASSES = [1, 999] as const;
export const PRIORITIES = [0, 14] as const;
export const REGIONS = [0, 4095] as const;
export const SPA_SIZES = [16, MAX_SEGMENT_LENGTH] as const;
export const HALFWORD = [0, 65_535] as const;

/** IMS's way to say "no limit". */
export const UNLIMITED = 65_535;

/** An APPLCTN with only its PSB. */
export function defaultProgram(name: string, at: SourceLocation): ProgramDefinition {
  return { name, generatedPsb: false, type: 'TP', parallel: false, fastPath: false, at };
}

/** A TRANSACT with only its CODE. */
export function defaultTransaction(code: string, program: string, at: SourceLocation): TransactionDefinition {
  return {
    code,
    program,
    class: 1,
    normalPriority: 1,
    limitPriority: 1,
    limitCount: UNLIMITED,
    processingLimit: { count: UNLIMITED, seconds: UNLIMITED },
    parallelLimit: undefined,
    maxRegions: 0,
    serial: false,
    waitForInput: false,
    responseMode: false,
    commitsEachMessage: false,
    upperCase: true,
    recoverable: true,
    spa: undefined,
    segmentSize: 0,
    segmentCount: 0,
    mayIssueCommands: false,
    at,
  };
}

/** IMS forces MODE=SNGL on a conversation and on a transaction that waits for input. */
export function withForcedMode(transaction: TransactionDefinition): TransactionDefinition {
  const isForced = transaction.spa !== undefined || transaction.waitForInput;
  return isForced ? { ...transaction, commitsEachMessage: true } : transaction;
}
