// The commands and options of EXEC DLI, and a command once it is parsed.
import { words } from '../../../base/text/index.ts';

/** What an option holds: a constant, or an index among the arguments that the translated command passes. */
export type Operand = { readonly constant: string } | { readonly argument: number };

/** Options by keyword. One with no brackets has no operands. */
export type Options = ReadonlyMap<string, readonly Operand[]>;

export interface Comparison {
  /** What joins it to the one before, as in an SSA. Empty for the first. */
  readonly connector: '' | '&' | '|';
  readonly field: string;
  /** As in an SSA. */
  readonly operator: string;
  readonly value: Operand;
}

/** A SEGMENT option, with those that go with it. */
export interface SegmentLevel {
  readonly options: Options;
  readonly where: readonly Comparison[];
}

export interface DliCommand {
  /** Its short form: GU for GET UNIQUE. */
  readonly func: string;
  readonly options: Options;
  readonly levels: readonly SegmentLevel[];
}

/** The routine that a translated command calls. It passes the DIB, the command's number, and then its arguments. */
export const COMMAND_ROUTINE = 'DFHEI1';

export interface CommandSyntax {
  /** Its other spellings. */
  readonly aliases?: readonly string[];
  /** The command's own options. */
  readonly options: readonly string[];
  /** Whether it takes SEGMENT, and the options that go with that. */
  readonly hasSegments?: boolean;
  /** The option that one of its segments must have. */
  readonly area?: 'INTO' | 'FROM';
}

export const SAVED_AREA_NUMBERS = [1, 2, 3, 4, 5, 6, 7];
const SAVED_AREAS = SAVED_AREA_NUMBERS.flatMap((n) => [`AREA${n}`, `LENGTH${n}`]);
const ON_A_PCB = words('USING PCB AIB');
const WITH_FEEDBACK = [...ON_A_PCB, 'KEYFEEDBACK', 'FEEDBACKLEN'];
const STATISTICS = words('VSAM NONVSAM FORMATTED UNFORMATTED SUMMARY');
const GET: CommandSyntax = { options: WITH_FEEDBACK, hasSegments: true, area: 'INTO' };
const PUT: CommandSyntax = { options: ON_A_PCB, hasSegments: true, area: 'FROM' };

/** The first that matches is taken, so GET NEXT IN PARENT must come before GET NEXT. */
const COMMANDS: Readonly<Record<string, CommandSyntax>> = {
  GU: { ...GET, aliases: ['GET UNIQUE', 'GHU'] },
  GNP: { ...GET, aliases: ['GET NEXT IN PARENT', 'GHNP'] },
  GN: { ...GET, aliases: ['GET NEXT', 'GHN'] },
  POS: { ...GET, aliases: ['POSITION'] },
  ISRT: { ...PUT, aliases: ['INSERT'] },
  LOAD: PUT,
  REPL: { ...PUT, aliases: ['REPLACE'] },
  DLET: { options: ON_A_PCB, hasSegments: true, aliases: ['DELETE'] },
  RETRIEVE: { options: WITH_FEEDBACK },
  QUERY: { options: ON_A_PCB },
  STAT: { options: [...ON_A_PCB, 'INTO', 'LENGTH', ...STATISTICS], aliases: ['STATISTICS'] },
  CHKP: { options: words('ID AIB'), aliases: ['CHECKPOINT'] },
  SYMCHKP: { options: ['ID', 'AIB', ...SAVED_AREAS] },
  XRST: { options: ['ID', 'AIB', 'MAXLENGTH', ...SAVED_AREAS] },
  ROLB: { options: [] },
  ROLL: { options: [] },
  ROLS: { options: [...ON_A_PCB, 'TOKEN', 'AREA'] },
  SETS: { options: words('TOKEN AREA AIB') },
  SETU: { options: words('TOKEN AREA AIB') },
  ACCEPT: { options: words('STATUSGROUP AIB') },
  REFRESH: { options: words('DBQUERY AIB') },
  LOG: { options: words('FROM LENGTH AIB') },
  DEQ: { options: words('LOCKCLASS AIB') },
  SCHD: { options: words('PSB SYSSERVE NODHABEND'), aliases: ['SCHEDULE'] },
  TERM: { options: [], aliases: ['TERMINATE'] },
};

/** Each way to write a command, as words. */
export const SPELLINGS = Object.entries(COMMANDS).flatMap(([func, syntax]) =>
  [func, ...(syntax.aliases ?? [])].map((text) => ({ spelling: words(text), func, syntax })),
);

/** The options that are command codes in an SSA. */
export const COMMAND_CODES = { FIRST: 'F', LAST: 'L', KEEP: 'U', CURRENT: 'V', SETPARENT: 'P', KEYS: 'C' };
/** Likewise, but the option's value follows its code: the class of a lock, or the number of a subset pointer. */
export const CODES_WITH_VALUE = { LOCKCLASS: 'Q', GETFIRST: 'R', MOVENEXT: 'M', SET: 'S', SETCOND: 'W', SETZERO: 'Z' };

/** These come before the SEGMENT option that they go with, and LEVEL_OPTIONS after it. */
export const LEADING_OPTIONS = words('FIRST LAST CURRENT KEEP VARIABLE');
export const LEVEL_OPTIONS = [
  ...words('INTO FROM SEGLENGTH WHERE FIELDLENGTH OFFSET KEYS KEYLENGTH LOCKED SETPARENT'),
  ...Object.keys(CODES_WITH_VALUE),
];
export const WITHOUT_OPERAND = [
  ...LEADING_OPTIONS,
  ...STATISTICS,
  ...words('USING LOCKED SETPARENT DBQUERY SYSSERVE NODHABEND'),
];
/** These hold a name. A variable that holds the name stands in a second pair of brackets. */
export const NAMING_OPTIONS = words('SEGMENT PSB');

/** By each spelling, the operator as an SSA has it. */
export const OPERATORS: ReadonlyMap<string, string> = new Map(
  ['EQ =', 'GT >', 'LT <', 'GE >= => ¬< ^<', 'LE <= =< ¬> ^>', 'NE ¬= ^= != <>'].flatMap((spellings) =>
    words(spellings).map((spelling) => [spelling, spellings.slice(0, 2)] as const),
  ),
);
export const CONNECTORS: ReadonlyMap<string, Comparison['connector']> = new Map(
  Object.entries({ AND: '&', '&': '&', OR: '|', '|': '|' } as const),
);
