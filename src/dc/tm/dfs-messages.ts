import { type Clock, timeOfDay } from '../../base/events/index.ts';

interface DfsMessage {
  /** `{name}` marks a value. `{time}` is filled in from the clock. */
  readonly text: string;
  /** For /HELP and the manual. */
  readonly explanation: string;
}

/** IMS's messages, by number. Our own messages carry no number and are not here. */
export const DFS_MESSAGES = {
  DFS057I: {
    text: 'REQUESTED BLOCK NOT AVAILABLE: {name} RC = {code}',
    explanation: 'MFS has no such format. RC 04: the name is not known. RC 14: it is a MID, where a MOD is needed.',
  },
  DFS058I: {
    text: '{time} {verb} COMMAND {outcome}',
    explanation:
      'COMPLETED: the command was carried out. IN PROGRESS: it has begun, and its outcome follows on the master ' +
      'terminal. EXCEPT lists the names that it skipped, most often because they are misspelt.',
  },
  DFS064: {
    text: '{time} DESTINATION CAN NOT BE FOUND OR CREATED, DEST={name}',
    explanation:
      'The first word of the input is neither a transaction code nor an LTERM. /DIS TRAN ALL lists the codes.',
  },
  DFS065: {
    text: '{time} TRAN/LTERM STOPPED',
    explanation: 'The destination takes no input, after a /STOP, a /PURGE or an abend. /START puts it back in service.',
  },
  DFS067: {
    text: '{time} TERMINAL SECURITY VIOLATION',
    explanation: 'This user or terminal is not allowed to enter that transaction.',
  },
  DFS093: {
    text: '{time} COMMAND NOT AUTHORIZED',
    explanation: 'The command changes the system, so it needs the master terminal or a user signed on as an operator.',
  },
  DFS107: {
    text: '{time} REQUIRED KEYWORD NOT PRESENT',
    explanation: 'The command needs another keyword, and was ignored. /HELP with its verb shows the forms.',
  },
  DFS136: {
    text: '{time} COMMAND VERB IS INVALID',
    explanation: 'The word after the slash is not a command here. /HELP lists the commands.',
  },
  DFS147: {
    text: '{time} REQUIRED KEYWORD PARAMETER NOT PRESENT',
    explanation: 'A keyword needs a name or a number after it, as in /DIS DB ALL.',
  },
  DFS180: {
    text: '{time} NO ACTIVE CONVERSATION IN PROCESS, CANNOT PROCESS COMMAND',
    explanation: 'The terminal is not in a conversation. /DIS CONV lists the held ones.',
  },
  DFS181: {
    text: '{time} INVALID OR MISSING KEYWORD',
    explanation: 'The verb does not take that keyword. /HELP with the verb shows the forms.',
  },
  DFS222: {
    text: '{time} INVALID PAGE REQUEST',
    explanation: 'A page request is =, =n, =+n, =-n or =L. PA2 returns to the message.',
  },
  DFS223: {
    text: '{time} PAGE REQUESTED NOT CONTAINED IN CURRENT MESSAGE',
    explanation: 'The message has no such page. PA2 returns to it.',
  },
  DFS224: {
    text: '{time} MULTI-PAGE MESSAGE NOT IN PROCESS, REQUEST IGNORED',
    explanation: 'A page was asked for, but no message whose MOD says PAGE=YES is on the screen.',
  },
  DFS0488I: {
    text: '{verb} COMMAND COMPLETED. {subject} RC= {code}',
    explanation:
      'The outcome of /START, /STOP, /DBRECOVERY or /DBDUMP for a database. ' +
      'RC 0 is success. After any other code, the next line gives the reason.',
  },
  DFS551I: {
    text: '{type} REGION {job} STARTED. ID={id} TIME={minute}{classes}',
    explanation: 'A message region or a batch program has started. /STOP REGION takes its ID.',
  },
  DFS552I: {
    text: '{type} REGION {job} STOPPED. ID={id} TIME={minute}',
    explanation: 'A region has ended. If its program abended, DFS554A says so.',
  },
  DFS554A: {
    text: '{job} {region} REGION {program}({type}) {transaction} {codes} {stopped}LTERM: {lterm}',
    explanation:
      'A program ended abnormally. (1) is an MPP and (2) a BMP; the system and user abend codes follow. ' +
      'PSB means that the program is now stopped, and SMB that the transaction is. /START each ' +
      'when the fault is fixed.',
  },
  DFS555I: {
    text: 'TRAN {transaction} ABEND {codes}; MSG IN PROCESS:',
    explanation:
      'The program for your input ended abnormally. Its changes were backed out and the input was discarded.',
  },
  DFS0566I: {
    text: 'PSTOP OR STOP NOT VALID FOR TRAN {name}',
    explanation: '/PSTOP REGION and /STOP REGION take TRAN only for a wait-for-input (WFI) transaction.',
  },
  DFS0569I: {
    text: 'PSTOP OR STOP COMPLETE FOR REGION {id} TRAN {name}',
    explanation: 'The wait-for-input program gets status QC at its next GU. The transaction is not stopped.',
  },
  DFS810A: {
    text: 'IMS READY {stamp} {imsId}',
    explanation: 'IMS was started with --restart manual, and waits for /NRESTART or /ERESTART on the master terminal.',
  },
  DFS994I: {
    text: '{event}',
    explanation: 'IMS has started, taken a system checkpoint or shut down. A restart begins at the last checkpoint.',
  },
  DFS999I: {
    text: '{time} HELD CONVERSATION ID IS {id}',
    explanation: 'The conversation is set aside. /RELEASE CONVERSATION with this id resumes it.',
  },
  DFS2082: {
    text: 'RESPONSE MODE TRANSACTION TERMINATED WITHOUT REPLY.',
    explanation: 'The program ended normally but sent nothing back, so IMS freed the terminal.',
  },
  DFS2162: {
    text: 'TERMINAL IN RESPONSE MODE - PRESS PA1 OR PA2 THEN AWAIT REPLY',
    explanation: 'The last input has no reply yet, and the terminal can enter no transaction until it has.',
  },
  DFS2170I: {
    text: 'MESSAGE QUEUED FOR {transaction}',
    explanation: 'Input has arrived for a transaction that cannot be scheduled. /DIS TRAN shows its status.',
  },
  DFS3303I: {
    text: 'PSB {program} PCB {pcb} DBD {database} {condition} JOBNAME {job} RGN {region}',
    explanation:
      'A program called a database that is not available, and abended with U3303. ' +
      'Its input waits on the suspend queue until /START DATABASE, /START TRANSACTION or /DEQUEUE SUSPEND.',
  },
  DFS3649A: {
    text: '/SIGN COMMAND REQUIRED FOR IMS {imsId}',
    explanation:
      'The terminal must sign on first. REJECTED 08: the user ID or the password is wrong. ' +
      'REJECTED 28: the operator has stopped the user.',
  },
  DFS3650I: {
    text: 'SESSION STATUS FOR IMS {imsId}',
    explanation: 'The sign-on succeeded. The panel tells of any output or conversation that is waiting.',
  },
} as const satisfies Record<string, DfsMessage>;

type Messages = typeof DFS_MESSAGES;
type NamesIn<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | NamesIn<Rest> : never;
type ValuesOf<Id extends keyof Messages> = Record<Exclude<NamesIn<Messages[Id]['text']>, 'time'>, string | number>;

/** The messages that have no values to fill in. */
export type PlainMessageId = {
  [Id in keyof Messages]: [keyof ValuesOf<Id>] extends [never] ? Id : never;
}[keyof Messages];

export function dfsMessage<Id extends keyof Messages>(clock: Clock, id: Id, values: ValuesOf<Id>): string {
  const all: Record<string, string | number> = { ...values, time: timeOfDay(clock.now()) };
  return `${id} ${DFS_MESSAGES[id].text.replace(/\{(\w+)\}/g, (_, name: string) => String(all[name]))}`;
}
