import type { SourceLocation } from '../../cards/diagnostic.ts';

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
  readonly multiSegment: boolean;
  /** MODE=SNGL: each GU to the I/O PCB is a sync point. */
  readonly commitsEachMessage: boolean;
  /** EDIT=UC */
  readonly upperCase: boolean;
  readonly inquiry: boolean;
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
