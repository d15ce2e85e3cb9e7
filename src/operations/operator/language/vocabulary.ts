import { words } from '../../../base/text/text.ts';
import type { Role } from '../../roles/roles.ts';

export interface VerbDefinition {
  /** A few words, for the list of commands. */
  readonly summary: string;
  /** The least role that may enter it, unless one of its forms says otherwise. */
  readonly authority: Role;
  /** Whether CMD and ICMD may issue it, unless one of its forms says otherwise. */
  readonly forPrograms: boolean;
  /** Besides the verb's first three letters, or more of them. */
  readonly synonyms?: readonly string[];
  /** `chained` takes several forms in one command. `text` is not parsed. A `heading` is followed by text. */
  readonly operands?: 'chained' | 'text' | 'heading';
}

const CONTROLS = { authority: 'operator', forPrograms: true } as const;
const INFORMS = { authority: 'user', forPrograms: true } as const;
const OWN_TERMINAL = { authority: 'user', forPrograms: false } as const;

const DEFINITIONS = {
  ASSIGN: { ...CONTROLS, summary: 'class, priority and limits' },
  BROADCAST: { ...CONTROLS, summary: 'send text to terminals', operands: 'heading' },
  CANCEL: { ...OWN_TERMINAL, summary: 'drop the input being typed' },
  CHANGE: { ...CONTROLS, summary: "a transaction's regions" },
  CHECKPOINT: { ...CONTROLS, summary: 'checkpoint, or shut down', synonyms: ['CHECKPT', 'CHKPOINT', 'CHKPT'] },
  DBDUMP: { ...CONTROLS, summary: 'make a database read-only' },
  DBRECOVERY: { ...CONTROLS, summary: 'take a database offline' },
  DEQUEUE: { ...CONTROLS, summary: 'discard or resume messages' },
  DISPLAY: { ...INFORMS, summary: 'show status and figures' },
  ERESTART: { ...CONTROLS, forPrograms: false, summary: 'restart after a failure' },
  EXIT: { ...OWN_TERMINAL, summary: 'end a conversation' },
  FORMAT: { ...OWN_TERMINAL, summary: 'show an MFS screen' },
  HELP: { ...INFORMS, summary: 'explain a command or code', operands: 'text' },
  HOLD: { ...OWN_TERMINAL, summary: 'set a conversation aside' },
  LOCK: { ...CONTROLS, summary: 'hold until /UNLOCK', operands: 'chained' },
  LOG: { ...INFORMS, summary: 'write a note in the log', operands: 'text' },
  MODIFY: { authority: 'operator', forPrograms: false, summary: 'online change' },
  NRESTART: { ...CONTROLS, forPrograms: false, summary: 'warm or cold start' },
  PSTOP: { ...CONTROLS, summary: 'stop scheduling or output', operands: 'chained' },
  PURGE: { ...CONTROLS, summary: 'stop input', operands: 'chained' },
  RCLSDST: { ...OWN_TERMINAL, summary: 'disconnect this terminal' },
  RDISPLAY: { ...INFORMS, summary: 'name the master terminal' },
  RECOVER: { ...CONTROLS, summary: 'recover databases online' },
  RELEASE: { ...OWN_TERMINAL, summary: 'resume a held conversation' },
  RESET: { ...OWN_TERMINAL, summary: 'undo /SET' },
  RMGENJCL: { ...CONTROLS, summary: 'write a copy or recovery job' },
  RMLIST: { ...CONTROLS, summary: "list DBRC's registry" },
  SET: { ...OWN_TERMINAL, summary: 'preset a destination' },
  SIGN: { ...OWN_TERMINAL, summary: 'sign on or off', operands: 'text' },
  START: { ...CONTROLS, summary: 'put in service', operands: 'chained' },
  STOP: { ...CONTROLS, summary: 'take out of service', operands: 'chained' },
  TRACE: { ...CONTROLS, summary: 'trace to the job log' },
  UNLOCK: { ...CONTROLS, summary: 'undo /LOCK', operands: 'chained' },
} as const satisfies Record<string, VerbDefinition>;

export type Verb = keyof typeof DEFINITIONS;
export const VERBS: Readonly<Record<Verb, VerbDefinition>> = DEFINITIONS;
export const VERB_NAMES = Object.keys(VERBS) as Verb[];

/** The commands that IMS has and imslab lacks. */
export const ABSENT_VERBS = words(`ACTIVATE ALLOCATE CLSDST COMPT CQCHKPT CQQUERY CQSET DELETE DIAGNOSE END EXCLUSIVE
  IAM IDLE LOOPTEST MONITOR MSASSIGN MSVERIFY OPNDST QUIESCE RCOMPT RMCHANGE RMDELETE RMINIT
  RMNOTIFY RSTART RTAKEOVER SECURE SMCOPY SSR SWITCH TEST VUNLOAD`);

/** The type-2 commands that an operator is likeliest to try, and what does their work here. */
export const TYPE_2_VERBS: ReadonlyMap<string, string> = new Map([
  ...['QUERY', 'QRY'].map((verb) => [verb, '/DISPLAY'] as const),
  ...['UPDATE', 'UPD'].map((verb) => [verb, '/START, /STOP or /ASSIGN'] as const),
  ...['CREATE', 'CRE', 'IMPORT', 'INITIATE', 'INIT', 'REFRESH'].map((verb) => [verb, '/MODIFY'] as const),
]);

export const SHORTEST_VERB = 3;

export function abbreviates(word: string, verb: string): boolean {
  return word.length >= SHORTEST_VERB && verb.startsWith(word);
}

export function verbNamed(word: string): Verb | undefined {
  return VERB_NAMES.find((verb) => abbreviates(word, verb) || VERBS[verb].synonyms?.includes(word));
}

export function comesBeforeRestart(verb: Verb): boolean {
  return verb === 'NRESTART' || verb === 'ERESTART' || verb === 'HELP' || verb === 'RMLIST';
}

/** The commands that a terminal may enter while it has yet to sign on. */
export function comesBeforeSignOn(verb: Verb | undefined): boolean {
  return verb === 'SIGN' || verb === 'RCLSDST';
}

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

/** What to say of a word, if it is a keyword of IMS that imslab lacks. */
export function absentKeyword(word: string): string | undefined {
  return ABSENT_KEYWORDS.includes(word) ? `IMS has the keyword ${word}, but imslab does not.` : undefined;
}

/** The main spelling of a word, if it is taken for a keyword. */
export function keywordOf(word: string): string {
  return KEYWORD_OF.get(word) ?? word;
}
