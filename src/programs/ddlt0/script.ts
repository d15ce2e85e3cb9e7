import type { SourceLocation } from '../../base/cards/diagnostic.ts';

/** A DFSDDLT0 script as plain data. Bytes are in the application's code page. */
export type Statement = Status | Comment | Call | Hold | Stack | Abend | AbortOption | PunchControl;

export type When = 'never' | 'always' | 'unequal';

export interface PrintOptions {
  readonly comments: When;
  readonly call: When;
  readonly compare: When;
  readonly pcb: When;
  readonly segment: When;
}

export const PRINT_ALL: PrintOptions = {
  comments: 'always',
  call: 'always',
  compare: 'always',
  pcb: 'always',
  segment: 'always',
};

/** In the order of their codes in column 15, from blank. */
export const PCB_CHOICES = ['any', 'pcb name', 'dbd name', 'database number', 'pcb number', 'list'] as const;

export interface PcbChoice {
  readonly by: (typeof PCB_CHOICES)[number];
  readonly name: string;
  readonly at?: SourceLocation;
}

/** An S card. */
export interface Status {
  readonly kind: 'status';
  readonly print: PrintOptions;
  /** Undefined to stay with the same PCB. */
  readonly pcb: PcbChoice | undefined;
}

/** A U card, a T card, or a WTO. */
export interface Comment {
  readonly kind: 'comment' | 'call comment' | 'wto';
  readonly text: string;
}

/** One segment's worth of DATA cards. */
export interface DataPart {
  /** Column 4: V and M put LL before the bytes, and Z puts LLZZ. */
  readonly format: ' ' | 'V' | 'M' | 'P' | 'Z' | 'U';
  /** Columns 5 to 8, counting LL or LLZZ. */
  readonly length: number | undefined;
  /** Column 3: P repeats the first 50 bytes, and on a compare L checks LL too. */
  readonly option: ' ' | 'P' | 'L';
  readonly bytes: Buffer;
}

/** An E card. What is undefined is not compared. */
export interface PcbCompare {
  /** Whether it also applies to later calls, until the next PCB compare. */
  readonly isHeld: boolean;
  readonly endsRun: boolean;
  readonly level?: number | undefined;
  /** Two characters. OK accepts any success, and XX anything. */
  readonly status: string;
  readonly segment?: string | undefined;
  readonly keyLength?: number | undefined;
  readonly key?: Buffer | undefined;
}

/** An L card with its SSAs, DATA cards and compares. */
export interface Call {
  readonly kind: 'call';
  readonly func: string;
  readonly repeat: number;
  readonly ssas: readonly Buffer[];
  readonly data: readonly DataPart[];
  readonly pcbCompare?: PcbCompare | undefined;
  readonly dataCompare: readonly DataPart[];
}

/** A held compare that stands apart from any call. */
export interface Hold {
  readonly kind: 'hold';
  readonly compare: PcbCompare;
}

/** STAK to END. */
export interface Stack {
  readonly kind: 'stack';
  readonly repeat: number;
  readonly statements: readonly Statement[];
}

/** ABORT= on an O card. */
export interface AbortOption {
  readonly kind: 'abort option';
  /** The number of unequal compares that ends the run. 0 is no limit. */
  readonly after: number;
}

export const PUNCH_KEYWORDS = ['OTHER', 'PCBL', 'PCBS', 'DATAL', 'DATAS'] as const;
export type PunchKeyword = (typeof PUNCH_KEYWORDS)[number];

/** A CTL card. With no keywords, nothing is punched. */
export interface PunchControl {
  readonly kind: 'punch';
  readonly keywords: readonly PunchKeyword[];
}

export interface Abend {
  readonly kind: 'abend';
}
