/** Each function's name in full, and what it does. */
export type FunctionWords = readonly [name: string, about: string];

// biome-ignore format: a table
export const DATABASE_FUNCTIONS: Readonly<Record<string, FunctionWords>> = {
  GU:   ['Get Unique', 'finds the first segment that fits the SSAs, wherever it is'],
  GN:   ['Get Next', 'moves on from the current position to the next segment that fits'],
  GNP:  ['Get Next within Parent', 'moves on as GN does, but only under the parent that the last GU or GN found'],
  GHU:  ['Get Hold Unique', 'finds a segment as GU does, and holds it for a REPL or DLET'],
  GHN:  ['Get Hold Next', 'moves on as GN does, and holds the segment for a REPL or DLET'],
  GHNP: ['Get Hold Next within Parent', 'moves on as GNP does, and holds the segment for a REPL or DLET'],
  ISRT: ['Insert', 'adds the segment in the I/O area under the parents that the SSAs name'],
  REPL: ['Replace', 'writes the I/O area over the segment that is held'],
  DLET: ['Delete', 'removes the segment that is held, and all that is under it'],
  FLD:  ['Field', 'verifies or changes fields of a Fast Path segment, at the sync point'],
  POS:  ['Position', 'tells where the sequential dependents of a DEDB are'],
  OPEN: ['Open', 'opens a GSAM data set'],
  CLSE: ['Close', 'closes a GSAM data set'],
};

// biome-ignore format: a table
export const MESSAGE_FUNCTIONS: Readonly<Record<string, FunctionWords>> = {
  GU:   ['Get Unique', "takes the next message from the transaction's queue"],
  GN:   ['Get Next', 'reads the next segment of the same message'],
  ISRT: ['Insert', 'adds a segment to an output message, which is sent at the commit'],
  CHNG: ['Change', 'sets the destination of an alternate PCB'],
  PURG: ['Purge', 'ends an output message, so that another can begin'],
  CHKP: ['Checkpoint', 'commits the work so far'],
  SYNC: ['Sync point', 'commits the work so far'],
  XRST: ['Extended restart', 'asks whether the program is being restarted'],
  ROLB: ['Roll back', 'undoes the work since the last commit'],
  ROLL: ['Roll', 'undoes the work and ends the program'],
  ROLS: ['Roll back to SETS', 'undoes the work since a backout point'],
  SETS: ['Set backout point', 'marks a point that ROLS can go back to'],
  SETU: ['Set backout point', 'marks a point that ROLS can go back to'],
  INIT: ['Initialise', 'asks for status codes in place of abends'],
  INQY: ['Inquiry', 'asks about the system or a destination'],
  LOG:  ['Log', "writes a record of the program's own to the log"],
  CMD:  ['Command', 'issues a command'],
  ICMD: ['Issue command', 'issues a command'],
  GCMD: ['Get command', "reads more of a command's reply"],
  RCMD: ['Retrieve command', "reads more of a command's reply"],
  DEQ:  ['Dequeue', 'gives up segments reserved with command code Q'],
};

export const isGet = (func: string): boolean => /^GH?(U|NP?)$/.test(func);
