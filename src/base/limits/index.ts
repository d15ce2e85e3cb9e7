// Every limit that docs/limits.md states. scripts/limits-page.js has each one's row, and `npm run format` writes the
// page's table from the two.

export const MEGABYTE = 2 ** 20;
const KILOBYTE = 2 ** 10;
const SECOND = 1000;
const HOUR = 3600 * SECOND;

// Files

export const MAX_TEXT_BYTES = 16 * MEGABYTE;
/** About as many 80-byte records as fit in the largest file. */
export const MAX_CARDS = 200_000;
/** In a folder, a file above this size is taken for data unless it starts as source. */
export const LARGE_FILE_BYTES = 512 * KILOBYTE;
/** How much of a large file is examined: a whole number of 80-byte records, and of UTF-16 units. */
export const FILE_HEAD_BYTES = 80 * KILOBYTE;
export const MAX_MANIFEST_BYTES = MEGABYTE;
/** A panel, a lesson, or a job opened in IUG. */
export const MAX_DIALOG_FILE_BYTES = MEGABYTE;

// Assembler source

/** A step is a line read or a statement carried out, and each item of a list counts as an operand. */
export const EXPANSION_LIMITS = {
  steps: { file: 1_000_000, all: 5_000_000 },
  statements: { file: 100_000, all: 300_000 },
  operands: { file: 500_000, all: 1_500_000 },
  characters: { file: 32_000_000, all: 160_000_000 },
  faults: { file: 5000, all: 50_000 },
} as const;
export const MAX_MACRO_DEPTH = 100;
/** How many branches one macro call, or the open code, may take unless ACTR says otherwise. */
export const DEFAULT_BRANCH_LIMIT = 4096;
export const MAX_EXPRESSION_DEPTH = 50;
export const MAX_BRACKET_DEPTH = 32;
/** The assembler's own limit. */
export const MAX_SYMBOL_VALUE_LENGTH = 4064;

// Definitions

export const MAX_LEVELS = 15;
export const MAX_SEGMENT_TYPES = 255;
/** A database segment. MAX_SEGMENT_LENGTH is a message's. */
export const MAX_SEGMENT_BYTES = 32_767;
export const MAX_KEY_BYTES = 255;
export const DOS_MAX_ROOT_KEY = 236;
export const DOS_MAX_SEGMENT_BYTES = { SHISAM: 4086, HISAM: 4078, INDEX: 4074, HD: 4068 } as const;
/** This counts catalog metadata. IMS allows 255 fields with a NAME. */
export const MAX_SEGMENT_FIELDS = 5000;
/** Bounds the work on one DBD. IMS's own limits are lower. */
export const MAX_DBD_STATEMENTS = 30_000;
export const MAX_PCBS = 2500;
export const MAX_SENSEG_FIELDS = 255;
/** The suffix that a DO adds to a name has two digits. */
export const MAX_DO_COUNT = 99;
export const MAX_MFLD_LENGTH = 8000;
export const MAX_PHYSICAL_PAGES = 99;
/** Stacks can hold UNSTACKs, so a short file could otherwise double itself without end. */
export const MAX_UNSTACKED = 100_000;
/** In all the source, with each DO and UNSTACK written out. */
export const MAX_MFS_STATEMENTS = 500_000;
/** For one COBOL program. A copybook counts each time that it is copied. */
export const COPY_LIMITS = { depth: 50, statements: 2000, lines: 200_000 } as const;

// Messages

/** A message segment or a SPA, with its LLZZ. */
export const MAX_SEGMENT_LENGTH = 32_767;
export const MAX_QUEUE_DEPTH = 100_000;
export const MAX_QUEUED_BYTES = 256 * MEGABYTE;
/** The most that a program may insert between two sync points. */
export const MAX_UNSENT_BYTES = 16 * MEGABYTE;
/** A conversation's id has four hex digits. */
export const MAX_CONVERSATIONS = 0xffff;
export const MAX_REGIONS = 255;
export const MAX_BACKOUT_POINTS = 9;
export const MAX_BROADCAST_LENGTH = 2000;
export const MAX_NOTE_LENGTH = 1000;

// TypeScript programs

export const PROGRAM_LIMITS = {
  /** On the system's thread, a program that passes one of these three is moved to its own process. */
  holdMs: 200,
  runBytes: 256 * MEGABYTE,
  stepBytes: 64 * MEGABYTE,
  /** For a batch program that has committed, and so cannot move. Its memory includes the largest unit of work. */
  committedHoldMs: 30 * SECOND,
  committedBytes: 768 * MEGABYTE,
  /** In its own process: the heap, and all its memory. */
  heapBytes: 512 * MEGABYTE,
  processBytes: 1024 * MEGABYTE,
  idleProcesses: 16,
};
export type ProgramLimits = Readonly<typeof PROGRAM_LIMITS>;
export const MAX_PRINTED_LENGTH = 100_000;

// Terminals

export const MAX_LTERMS = 10_000;
/** The defaults of a TN3270 server or client, whose options describe them. */
export const CONNECTION_LIMITS = {
  connections: 4000,
  recordBytes: 65_536,
  unsentBytes: MEGABYTE,
  unansweredRecords: 100,
  negotiationMs: 30 * SECOND,
  recordMs: 30 * SECOND,
  idleMs: 12 * HOUR,
} as const;
export const MAX_SUBNEGOTIATION_BYTES = 1024;

// Flows

export const MAX_INCLUDE_DEPTH = 10;
/** Counted with every include in its place, so that files which include each other many times cannot fill memory. */
export const MAX_FLOW_LINES = 100_000;
export const MAX_FLOW_LINE_LENGTH = 10_000;
export const TABLE_LIMITS = { bytes: 4 * MEGABYTE, rows: 10_000, columns: 100 } as const;
export const MAX_VARIABLE_LENGTH = 10_000;
export const MAX_PATTERN_SECONDS = 2;
export const MAX_STEP_EVENTS = 100_000;

// Utilities

export const MAX_JSON_LINE_MB = 64;
export const MAX_CSV_ROW_BYTES = MEGABYTE;
/** The count has four columns of the card. */
export const MAX_REPEAT_COUNT = 9999;
export const MAX_DATA_STATEMENTS = 100;
export const MAX_SCRIPT_FAULTS = 1000;
/** A STAK of comments with no call would otherwise pile them up. */
export const MAX_SCRIPT_COMMENTS = 1000;
export const MAX_JOB_STATEMENT_LENGTH = 10_000;

// Storage

/** The defaults of a store, whose options describe them. */
export const STORE_LIMITS = {
  logFileBytes: 16 * MEGABYTE,
  checkpointBytes: 8 * MEGABYTE,
  archiveBytes: 256 * MEGABYTE,
  heldArchiveBytes: 1024 * MEGABYTE,
  unitBytes: 256 * MEGABYTE,
  escalateLocks: 5000,
  mostLocks: 100_000,
} as const;
/** About what the objects of a change take in memory, beside its bytes. It counts towards `unitBytes`. */
export const CHANGE_OVERHEAD = 400;
/** LMDB's own limit. */
export const MAX_STORED_KEY_BYTES = 1978;
export const MAX_ARCHIVED_FILES = 1000;
/** Archived log files that image copies need. */
export const MAX_HELD_FILES = 4000;
/** How many of each database's unloads stay in the data folder. */
export const KEPT_UNLOADS = 10;
export const KEPT_COBOL_BUILDS = 500;
/** COBOL builds used this recently are all kept, so that a large application does not evict its own. */
export const COBOL_BUILD_GRACE_MS = 24 * HOUR;
export const KEPT_CACHE_ENTRIES = 3000;
export const KEPT_CACHE_BYTES = 256 * MEGABYTE;
/** For the job log, and for the console. */
export const KEPT_LOG_LINES = 1000;
