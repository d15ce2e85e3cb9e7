// The verbs and keywords of commands, with their other spellings.

import { words } from '../../../base/text/index.ts';
import type { Role } from '../../roles/index.ts';

interface VerbDefinition {
  /** A few words, for the list of commands. */
  readonly summary: string;
  /** The least role that may enter it, unless a command of this verb says otherwise. */
  readonly authority: Role;
  /** Whether CMD and ICMD may issue it, unless a command of this verb says otherwise. */
  readonly forPrograms: boolean;
  /** Besides the verb's first three letters, or more of them. */
  readonly synonyms?: readonly string[];
  /** `chained` takes several resource types in one command. `text` is not parsed. A `heading` is followed by text. */
  readonly operands?: 'chained' | 'text' | 'heading';
}

const OPERATOR_VERB = { authority: 'operator', forPrograms: true } as const;
const USER_VERB = { authority: 'user', forPrograms: true } as const;
const TERMINAL_VERB = { authority: 'user', forPrograms: false } as const;

const DEFINITIONS = {
  ASSIGN: { ...OPERATOR_VERB, summary: 'class, priority and limits' },
  BROADCAST: { ...OPERATOR_VERB, summary: 'send text to terminals', operands: 'heading' },
  CANCEL: { ...TERMINAL_VERB, summary: 'drop the input being typed' },
  CHANGE: { ...OPERATOR_VERB, summary: "a transaction's regions" },
  CHECKPOINT: { ...OPERATOR_VERB, summary: 'checkpoint, or shut down', synonyms: ['CHECKPT', 'CHKPOINT', 'CHKPT'] },
  DBDUMP: { ...OPERATOR_VERB, summary: 'make a database read-only' },
  DBRECOVERY: { ...OPERATOR_VERB, summary: 'take a database offline' },
  DEQUEUE: { ...OPERATOR_VERB, summary: 'discard or resume messages' },
  DISPLAY: { ...USER_VERB, summary: 'show status and figures' },
  ERESTART: { ...OPERATOR_VERB, forPrograms: false, summary: 'restart after a failure' },
  EXIT: { ...TERMINAL_VERB, summary: 'end a conversation' },
  FORMAT: { ...TERMINAL_VERB, summary: 'show an MFS screen' },
  HELP: { ...USER_VERB, summary: 'explain a command or code', operands: 'text' },
  HOLD: { ...TERMINAL_VERB, summary: 'set a conversation aside' },
  LOCK: { ...OPERATOR_VERB, summary: 'hold until /UNLOCK', operands: 'chained' },
  LOG: { ...USER_VERB, summary: 'write a note in the log', operands: 'text' },
  MODIFY: { ...OPERATOR_VERB, forPrograms: false, summary: 'online change' },
  NRESTART: { ...OPERATOR_VERB, forPrograms: false, summary: 'warm or cold start' },
  PSTOP: { ...OPERATOR_VERB, summary: 'stop scheduling or output', operands: 'chained' },
  PURGE: { ...OPERATOR_VERB, summary: 'stop input', operands: 'chained' },
  RCLSDST: { ...TERMINAL_VERB, summary: 'disconnect this terminal' },
  RDISPLAY: { ...USER_VERB, summary: 'name the master terminal' },
  RECOVER: { ...OPERATOR_VERB, summary: 'recover databases online' },
  RELEASE: { ...TERMINAL_VERB, summary: 'resume a held conversation' },
  RESET: { ...TERMINAL_VERB, summary: 'undo /SET' },
  RMGENJCL: { ...OPERATOR_VERB, summary: 'write a copy or recovery job' },
  RMLIST: { ...OPERATOR_VERB, summary: "list DBRC's registry" },
  SET: { ...TERMINAL_VERB, summary: 'preset a destination' },
  SIGN: { ...TERMINAL_VERB, summary: 'sign on or off', operands: 'text' },
  START: { ...OPERATOR_VERB, summary: 'put in service', operands: 'chained' },
  STOP: { ...OPERATOR_VERB, summary: 'take out of service', operands: 'chained' },
  TRACE: { ...OPERATOR_VERB, summary: 'trace to the job log' },
  UNLOCK: { ...OPERATOR_VERB, summary: 'undo /LOCK', operands: 'chained' },
} as const satisfies Record<string, VerbDefinition>;

export type Verb = keyof typeof DEFINITIONS;
export const VERBS: Readonly<Record<Verb, VerbDefinition>> = DEFINITIONS;
export const VERB_NAMES = Object.keys(VERBS) as Verb[];

/** The commands that IMS has and imslab lacks. */
export const ABSENT_VERBS = words(`ACTIVATE ALLOCATE CLSDST COMPT CQCHKPT CQQUERY CQSET DELETE DIAGNOSE END EXCLUSIVE
  IAM IDLE LOOPTEST MONITOR MSASSIGN MSVERIFY OPNDST QUIESCE RCOMPT RMCHANGE RMDELETE RMINIT
  RMNOTIFY RSTART RTAKEOVER SECURE SMCOPY SSR SWITCH TEST VUNLOAD`);

/** The type-2 commands that an operator is most likely to try, and what to use in their place. */
export const TYPE_2_VERBS: ReadonlyMap<string, string> = new Map([
  ...['QUERY', 'QRY'].map((verb) => [verb, '/DISPLAY'] as const),
  ...['UPDATE', 'UPD'].map((verb) => [verb, '/START, /STOP or /ASSIGN'] as const),
  ...['CREATE', 'CRE', 'IMPORT', 'INITIATE', 'INIT', 'REFRESH'].map((verb) => [verb, '/MODIFY'] as const),
]);

export const SHORTEST_VERB = 3;

/** The keywords that have other spellings. */
export const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  ACTIVE: ['A', 'ACT'],
  AREA: ['AREAS'],
  ASSIGNMENT: ['ASMT'],
  CHECKPOINT: ['CHE', 'CHECKPT', 'CHKPOINT', 'CHKPT'],
  CLASS: ['CLS'],
  CONVERSATION: ['CONV'],
  DATABASE: ['DATABASES', 'DB', 'DBS'],
  LCT: ['LMCT'],
  LTERM: ['LTERMS'],
  NODE: ['NODES'],
  PLCT: ['PLMCT'],
  PRIORITY: ['PRTY'],
  PROGRAM: ['PGM', 'PGMS', 'PROG', 'PROGS', 'PROGRAMS'],
  PURGE1: ['FIRST'],
  QUEUE: ['Q', 'QS', 'QUEUES'],
  REGION: ['REG', 'REGS', 'REGIONS', 'MSGREG', 'MSGREGS', 'MSGREGION', 'MSGREGIONS', 'THREAD'],
  RTCODE: ['RTC', 'RTCODES'],
  SEGSZ: ['SEGSIZE'],
  TRAN: ['TRANS', 'TRANSACTION', 'TRANSACTIONS', 'TRANCODE', 'TRANCODES', 'TRS'],
  USER: ['USERS'],
};

/** Keywords of IMS for things that imslab lacks. */
const ABSENT_KEYWORDS = words(`ADS AOITOKEN APPC AUTOARCH CCTL DATAGROUP DBD DC DESCRIPTOR FPVIRTUAL GLOBAL LINE LINK
  LUNAME MONITOR MSDB MSNAME OASN OTMA POOL PTERM SUBSYS TABLE TMEMBER TPIPE WADS`);

const KEYWORD_OF = new Map(
  Object.entries(SYNONYMS).flatMap(([keyword, synonyms]) => synonyms.map((synonym) => [synonym, keyword] as const)),
);

export function abbreviates(word: string, verb: string): boolean {
  return word.length >= SHORTEST_VERB && verb.startsWith(word);
}

export function verbNamed(word: string): Verb | undefined {
  return VERB_NAMES.find((verb) => abbreviates(word, verb) || VERBS[verb].synonyms?.includes(word));
}

export const comesBeforeRestart = (verb: Verb): boolean => ['NRESTART', 'ERESTART', 'HELP', 'RMLIST'].includes(verb);

/** The commands that a terminal may enter before it has signed on. */
export const comesBeforeSignOn = (verb: Verb | undefined): boolean => verb === 'SIGN' || verb === 'RCLSDST';

/** The message for a keyword that IMS has and imslab lacks. */
export function absentKeyword(word: string): string | undefined {
  return ABSENT_KEYWORDS.includes(word) ? `IMS has the keyword ${word}, but imslab does not.` : undefined;
}

/** A keyword's main spelling. Any other word is returned as it is. */
export const keywordOf = (word: string): string => KEYWORD_OF.get(word) ?? word;
