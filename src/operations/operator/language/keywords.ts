import { words } from '../../../base/text/text.ts';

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
