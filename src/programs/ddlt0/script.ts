// A DFSDDLT0 script as data: its statements, the events of a run, and the PCB that each call uses.
import { formatLocation, type SourceLocation } from '../../base/cards/index.ts';
import { alternatives, UserError } from '../../base/errors/index.ts';
import type { Psb } from '../../base/gen/index.ts';
import type { CallResult } from '../../db/dli/index.ts';

/** Bytes are in the application's code page. */
export type ScriptStatement =
  | StatusStatement
  | CommentStatement
  | CallStatement
  /** A held compare that does not follow a call. */
  | { readonly kind: 'hold'; readonly compare: PcbCompare }
  /** STAK to END. */
  | { readonly kind: 'stack'; readonly repeat: number; readonly statements: readonly ScriptStatement[] }
  | { readonly kind: 'abend' }
  /** ABORT= on an O card: the number of unequal compares that ends the run. 0 is no limit. */
  | { readonly kind: 'abort option'; readonly after: number }
  /** A CTL card. With no keywords, nothing is punched. */
  | { readonly kind: 'punch'; readonly keywords: readonly PunchKeyword[] };

export const PUNCH_KEYWORDS = ['OTHER', 'PCBL', 'PCBS', 'DATAL', 'DATAS'] as const;
export type PunchKeyword = (typeof PUNCH_KEYWORDS)[number];

export type PrintCondition = 'never' | 'always' | 'unequal';
export type PrintOptions = Readonly<Record<'comments' | 'call' | 'compare' | 'pcb' | 'segment', PrintCondition>>;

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
export interface StatusStatement {
  readonly kind: 'status';
  readonly print: PrintOptions;
  /** Undefined to stay with the same PCB. */
  readonly pcb: PcbChoice | undefined;
}

/** A U card, a T card, or a WTO. */
export interface CommentStatement {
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

/** An E card. Undefined fields are not compared. */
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
export interface CallStatement {
  readonly kind: 'call';
  readonly func: string;
  readonly repeat: number;
  readonly ssas: readonly Buffer[];
  readonly data: readonly DataPart[];
  readonly pcbCompare?: PcbCompare | undefined;
  readonly dataCompare: readonly DataPart[];
}

/** One call that was made. A repeated call gives one for each time. */
export interface ScriptCallEvent {
  readonly kind: 'call';
  readonly call: CallStatement;
  /** From 1, over the whole run. */
  readonly number: number;
  /** From 1 to the call's repeat count. */
  readonly repetition: number;
  readonly result: CallResult;
  /** False for a call on the unit of work or a message PCB, which has only a status. */
  readonly isDatabaseCall: boolean;
  /** What a get returned, or what any other call was given. */
  readonly area: Buffer | undefined;
  /** The call's own compare, or one held from an earlier E card. */
  readonly pcbCompare: PcbCompare | undefined;
  /** Empty if the compare was equal, or there was none. */
  readonly pcbDifferences: readonly string[];
  readonly dataDifferences: readonly string[];
  /** The text of the T cards before it. */
  readonly comments: readonly string[];
  readonly print: PrintOptions;
}

export type ScriptEvent =
  | ScriptCallEvent
  | CommentStatement
  /** The PCBs that an S card chose or listed, as indexes in `psb.pcbs`. */
  | { readonly kind: 'pcbs'; readonly pcbs: readonly number[] };

export interface ScriptOutcome {
  readonly calls: number;
  readonly compares: number;
  readonly unequal: number;
  /** Why the run ended before the script did, if it did. */
  readonly cutShort: string | undefined;
}

/** The I/O PCB, which comes before those of `psb.pcbs`. */
export const IO_PCB = -1;

const databasePcbs = ({ pcbs }: Psb): number[] => pcbs.flatMap(({ type }, index) => (type === 'TP' ? [] : [index]));

/** The PCB of a script with no S card, as an index in `psb.pcbs`. */
export const firstPcb = (psb: Psb): number => databasePcbs(psb)[0] ?? IO_PCB;

/** The PCB after an S card. Throws a UserError if the PSB has no such PCB. */
export function choosePcb(psb: Psb, choice: PcbChoice | undefined, current: number): number {
  if (!choice || choice.by === 'list') return current;
  const { by, name, at } = choice;
  const databases = databasePcbs(psb);
  const all = [IO_PCB, ...psb.pcbs.keys()];
  const dbdOf = (index: number): string | undefined => {
    const pcb = psb.pcbs[index];
    return pcb?.type === 'TP' ? undefined : pcb?.dbd;
  };
  const found = {
    'database number': databases[Number(name) - 1],
    'pcb number': all[Number(name) - 1],
    'dbd name': databases.find((index) => dbdOf(index) === name),
    'pcb name': name === 'IOPCB' ? IO_PCB : all.find((index) => psb.pcbs[index]?.name === name),
  };
  const index = by === 'any' ? (found['database number'] ?? found['dbd name'] ?? found['pcb name']) : found[by];
  if (index !== undefined) return index;
  const dbds = [...new Set(databases.flatMap((database) => dbdOf(database) ?? []))];
  const remedy =
    dbds.length > 0 ? ` Name ${alternatives(dbds)}, a PCB's label, or a number up to ${databases.length}.` : '';
  throw new UserError(`${at ? `${formatLocation(at)}: ` : ''}PSB ${psb.name} has no PCB ${name}.${remedy}`);
}

/** Each call of a script with its PCB, so that a bad choice is found before anything runs. */
export function callsWithPcbs(psb: Psb, script: readonly ScriptStatement[]): { call: CallStatement; pcb: number }[] {
  // A second pass through a stack starts with the PCB that the first left.
  const twice = (statement: ScriptStatement): readonly ScriptStatement[] =>
    statement.kind === 'stack'
      ? [...statement.statements, ...(statement.repeat > 1 ? statement.statements : [])]
      : [statement];
  let pcb = firstPcb(psb);
  return script.flatMap(twice).flatMap((statement) => {
    if (statement.kind === 'status') pcb = choosePcb(psb, statement.pcb, pcb);
    return statement.kind === 'call' ? [{ call: statement, pcb }] : [];
  });
}
