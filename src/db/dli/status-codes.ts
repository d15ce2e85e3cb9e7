export const STATUS_OK = '  ';

const EXPLANATIONS = {
  [STATUS_OK]: 'The call succeeded.',
  A1: 'CHNG named a destination that is neither an LTERM nor a transaction code.',
  A2: 'CHNG needs a modifiable alternate PCB that has no message under way.',
  A3: 'The modifiable alternate PCB has no destination. Issue CHNG first.',
  A4: 'The user or terminal is not authorised for the destination.',
  A5: 'A MOD name may be given only with the first segment of a message.',
  A6: 'The output segment is longer than the transaction allows.',
  A7: 'The program has inserted more output segments than the transaction allows.',
  A8: 'The reply went to both the I/O PCB and an alternate response PCB. Use one of them.',
  A9: 'The alternate response PCB must address the terminal that sent the input.',
  AA: 'An alternate response PCB must address an LTERM, not a transaction.',
  AB: 'The call needs an I/O area and has none.',
  AC: 'An SSA names a segment that the PCB does not have, or the SSAs are not in hierarchic order.',
  AD: 'The function is unknown, or is not valid for this kind of PCB.',
  AF: 'A GSAM record has a length that its data set does not allow, or a character that cannot be converted.',
  AH: 'The call needs an SSA (for a GSAM GU, a record search argument) and has none.',
  AI: 'The data set could not be opened. For GSAM, check the file given for its DD name.',
  AJ: 'An SSA or the I/O area is malformed, or an SSA is qualified where it must not be. A value must fill its field.',
  AK: 'An SSA names a field that the segment does not have, or that the PCB cannot see.',
  AL: 'A batch program made a call that needs the message queues or a log.',
  AM: 'PROCOPT, sensitivity or the kind of database or program forbids the call. Command code D needs PROCOPT P.',
  AO: 'The data could not be read or written.',
  AP: 'A message call has too many parameters, or a CHKP is not allowed in this program.',
  AT: 'The data in the I/O area is longer than the system allows.',
  AU: 'The SSAs together are longer than the PSB allows.',
  AY: 'The LTERM of the alternate response PCB has more than one physical terminal for input.',
  AZ: 'A conversational program issued PURG on a PCB that carries its reply.',
  BA: 'The data is unavailable. Only this call was backed out.',
  BB: 'The data is unavailable. Everything since the last commit point was backed out.',
  BC: 'The call met a deadlock. Everything since the last commit point was backed out.',
  CA: 'CMD: there is no such command.',
  CB: 'CMD: a program may not issue this command.',
  CC: 'CMD: the command ran and the first segment of its reply is in the I/O area. GCMD gets the rest.',
  CD: 'CMD: the program is not authorised for this command.',
  CE: 'The message was scheduled again after a failure, and a command of its earlier run may have taken effect.',
  CF: 'The message was queued before IMS last started.',
  CG: 'The message came from an automated operator exit.',
  CH: 'CMD: a system error kept the command from being processed.',
  CI: 'Both CE and CF apply to the message.',
  CJ: 'Both CE and CG apply to the message.',
  CK: 'Both CF and CG apply to the message.',
  CL: 'CE, CF and CG all apply to the message.',
  CM: 'CMD: the command ran but gave an exception reply.',
  CN: 'CMD: the I/O area size in the PSB is too small for the call.',
  DA: 'REPL or DLET found a changed key in the I/O area, or a change to a field that may not be replaced.',
  DJ: 'REPL or DLET did not come straight after a successful get hold call or REPL for the segment.',
  DX: 'DLET would break the delete rule of a logical relationship.',
  FA: 'At the sync point, a change of FLD overflowed its field. Everything since the last one was backed out.',
  FE: 'An FSA of FLD has a status code: D for a verify that failed, G for an overflow. Nothing was changed.',
  FH: 'The record is in a DEDB area that is stopped. The next GN goes on in the next area.',
  FN: 'An FSA of FLD names a field that the segment does not have.',
  FV: 'At the sync point, a verify of FLD no longer held. Everything since the last one was backed out.',
  GA: 'A GN or GNP with no SSA returned a segment on a higher level.',
  GB: 'The end of the database was reached. The next GN starts at the beginning.',
  GC: 'The call came to another unit of work of a DEDB, and did nothing. Take a sync point and repeat it.',
  GD: 'The position that ISRT relies on for a level with no SSA has been lost.',
  GE: 'No segment satisfies the call. For ISRT, a parent was not found.',
  GG: 'A program that reads without locks met data that was being changed.',
  GK: 'A GN or GNP with no SSA returned a segment of another type on the same level.',
  GL: "The log code of LOG is below X'A0', or the lock class of DEQ is not a letter from A to J.",
  GP: 'GNP has no parent, or asks for a segment that is not below the parent. A successful GU or GN sets the parent.',
  II: 'The segment already exists.',
  IX: 'ISRT would break the insert rule of a logical relationship: the other parent is missing, or its keys disagree.',
  KA: 'A number does not fit the field that it is converted to.',
  KB: 'Text does not fit the field that it is converted to.',
  KC: 'A packed or zoned field to be converted holds a bad digit or sign.',
  KD: 'There is no conversion between the type of the field in the DBD and its type in the PSB.',
  LB: 'The segment to be loaded already exists.',
  LC: 'The segment to be loaded has a lower key than the twin before it.',
  LD: 'The parent of the segment to be loaded has not been loaded.',
  LE: 'Segment types under one parent must be loaded in the order of the DBD.',
  NA: 'A database that the PCB needs is not available.',
  NE: 'Index maintenance could not find an index entry. Verify the database.',
  NI: 'The change would put a duplicate key in a unique secondary index. Nothing was changed.',
  NU: 'A database that the PCB needs can be read but not updated.',
  QC: 'There are no more input messages for the program.',
  QD: 'The message has no more segments.',
  QE: 'GN came before any GU of a message, or GCMD before any CMD.',
  QF: 'The segment is shorter than five bytes, counting LL and ZZ.',
  QH: 'The destination of the output is not known.',
  RA: 'ROLS names a token that no SETS has set since the last commit point.',
  RC: 'ROLS was refused because the PSB has a PCB whose changes cannot be partly backed out.',
  RX: 'REPL would break the replace rule of a logical relationship.',
  SA: 'There is no room to keep the data of SETS.',
  SB: 'SETS would set more than nine backout points.',
  SC: 'SETS was refused because the PSB has a PCB whose changes cannot be partly backed out.',
  V1: 'The LL of a variable-length segment is above the maximum, or too small to hold the key.',
  X2: 'The first segment inserted for a conversational transaction is not a SPA.',
  X3: 'The SPA is not valid: its first six bytes were changed.',
  X4: 'A SPA was inserted for a transaction that is not conversational.',
  X5: 'More than one SPA was inserted for one message.',
  X6: 'The SPA holds a transaction code that is not valid.',
  X7: 'The SPA has the wrong length.',
  X9: 'The SPA is longer than the I/O area size in the PSB allows.',
  XA: 'The program tried to pass the conversation on after it had replied to the terminal.',
  XB: 'The program tried to reply to the terminal after it had passed the conversation on.',
  XC: 'The program set bits in Z1 that are reserved for IMS.',
  XE: 'A SPA was inserted on an express PCB.',
} as const;

export type Status = keyof typeof EXPLANATIONS;

// biome-ignore format: grouped by kind of call
const SUCCESSES: ReadonlySet<string> = new Set<Status>([
  STATUS_OK, 'GA', 'GK',
  'CC', 'CE', 'CF', 'CG', 'CI', 'CJ', 'CK', 'CL', 'CM',
]);

/** Whether the call did what it was asked to do. */
export function isSuccess(status: string): boolean {
  return SUCCESSES.has(status);
}

/** What each status code means: blank first, and then in ASCII order. */
export const STATUS_MEANINGS: ReadonlyMap<string, string> = new Map(Object.entries(EXPLANATIONS));

/**
 * Thrown inside DL/I to end a call with a status code and undo its changes. It is not an Error, because it is an
 * ordinary outcome and a stack trace would only cost time.
 */
export class StatusError {
  constructor(readonly status: Status) {}
}

export function failWith(status: Status): never {
  throw new StatusError(status);
}
