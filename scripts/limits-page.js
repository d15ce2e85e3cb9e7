// Usage: node scripts/limits-page.js
// Writes the table in docs/limits.md, with the figures of src/base/limits. The wording is here so that it is not in
// the product's bundle.
import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

const UNITS = { KB: 2 ** 10, MB: 2 ** 20, seconds: 1000, hours: 3_600_000 };

/** A row is what is limited, the limit, and what happens past it. {NAME} and {NAME in UNIT} stand for a figure. */
const SECTIONS = {
  Files: [
    [
      'Source, COBOL, a flow, a script or a job',
      '{MAX_TEXT_BYTES in MB} and {MAX_CARDS} lines',
      'It is not read. That is a warning for source found in a folder',
    ],
    [
      'A file in a folder that does not start as source',
      '{LARGE_FILE_BYTES in KB}',
      'It is taken for data, judged by its first {FILE_HEAD_BYTES in KB}',
    ],
    ['imslab.json', '{MAX_MANIFEST_BYTES in MB}', 'Refused'],
    ['A panel, a lesson, or a job opened in IUG', '{MAX_DIALOG_FILE_BYTES in MB}', 'Refused'],
  ],
  'Assembler source': [
    [
      'Statements',
      '{EXPANSION_LIMITS.statements.file} from a file; {EXPANSION_LIMITS.statements.all} in all',
      'Error. The file is left out, and past a limit on all, so is every later file',
    ],
    [
      'Operands, and items of their lists',
      '{EXPANSION_LIMITS.operands.file} from a file; {EXPANSION_LIMITS.operands.all} in all',
      'The same',
    ],
    [
      'Lines read and statements carried out',
      '{EXPANSION_LIMITS.steps.file} from a file; {EXPANSION_LIMITS.steps.all} in all',
      'The same',
    ],
    [
      'Characters of expansion',
      '{EXPANSION_LIMITS.characters.file} from a file; {EXPANSION_LIMITS.characters.all} in all',
      'The same',
    ],
    [
      'Faults in cards and macros',
      '{EXPANSION_LIMITS.faults.file} from a file; {EXPANSION_LIMITS.faults.all} in all',
      'The same',
    ],
    ['Nesting of macros and COPY', '{MAX_MACRO_DEPTH}', 'Error. The file is left out'],
    ['Branches of a macro call, or of the open code', '{DEFAULT_BRANCH_LIMIT}, or what ACTR says', 'The same'],
    ['Nesting of expressions; of brackets', '{MAX_EXPRESSION_DEPTH}; {MAX_BRACKET_DEPTH}', 'Error'],
    ["A symbol's value", '{MAX_SYMBOL_VALUE_LENGTH} characters', 'Error'],
  ],
  Definitions: [
    ['Levels; segment types', '{MAX_LEVELS}; {MAX_SEGMENT_TYPES}', 'Error'],
    ['A database segment; its key', '{MAX_SEGMENT_BYTES} bytes; {MAX_KEY_BYTES}', 'Error'],
    ['In DOS/VS source, a root key', '{DOS_MAX_ROOT_KEY} bytes', 'Error'],
    [
      'In DOS/VS source, a segment',
      'SHISAM {DOS_MAX_SEGMENT_BYTES.SHISAM} bytes; HISAM {DOS_MAX_SEGMENT_BYTES.HISAM}; ' +
        'INDEX {DOS_MAX_SEGMENT_BYTES.INDEX}; HD {DOS_MAX_SEGMENT_BYTES.HD}',
      'Error',
    ],
    ['Fields of a segment; statements of a DBD', '{MAX_SEGMENT_FIELDS}; {MAX_DBD_STATEMENTS}', 'Error'],
    ['PCBs of a PSB; fields of a SENSEG', '{MAX_PCBS}; {MAX_SENSEG_FIELDS}', 'Error'],
    ['The count of a DO', '{MAX_DO_COUNT}, and no DO inside another', 'Error'],
    ['An MFLD; physical pages of a DPAGE', '{MAX_MFLD_LENGTH} bytes; {MAX_PHYSICAL_PAGES}', 'Error'],
    ['Statements that UNSTACK makes in one file', '{MAX_UNSTACKED}', 'Error'],
    [
      'All MFS statements, with DO and UNSTACK written out',
      '{MAX_MFS_STATEMENTS}',
      'Error. The file that would pass it is left out',
    ],
    [
      'COBOL COPY in one program',
      '{COPY_LIMITS.depth} deep; {COPY_LIMITS.statements} statements; {COPY_LIMITS.lines} lines',
      'Error',
    ],
  ],
  Messages: [
    ['A message segment or a SPA', '{MAX_SEGMENT_LENGTH} bytes', 'QF, or an error in its definition'],
    ['Messages for one destination', '{MAX_QUEUE_DEPTH}', 'Input is refused; ISRT gets A7'],
    ['All queued messages', '{MAX_QUEUED_BYTES in MB}', 'The same'],
    ['Output between two sync points', '{MAX_UNSENT_BYTES in MB}', 'A7'],
    ['Conversations', '{MAX_CONVERSATIONS}', 'The input is refused'],
    ['Regions', '{MAX_REGIONS}', '`/START REGION` is refused'],
    ['SETS points', '{MAX_BACKOUT_POINTS}', 'SB'],
    ['A broadcast; a `/LOG` note', '{MAX_BROADCAST_LENGTH} characters; {MAX_NOTE_LENGTH}', 'The command is refused'],
  ],
  'TypeScript programs': [
    [
      "On the system's thread: time without a pause; memory gained in a run; one step of a built-in",
      '{PROGRAM_LIMITS.holdMs} ms; {PROGRAM_LIMITS.runBytes in MB}; {PROGRAM_LIMITS.stepBytes in MB}',
      'It is backed out, and runs again in its own process',
    ],
    [
      'There, a batch program that has committed: time without a pause, if terminals wait; memory',
      '{PROGRAM_LIMITS.committedHoldMs in seconds}; {PROGRAM_LIMITS.committedBytes in MB}',
      'U0240; S878',
    ],
    [
      'In its own process: the heap; all memory',
      '{PROGRAM_LIMITS.heapBytes in MB}; {PROGRAM_LIMITS.processBytes in MB}',
      'S878',
    ],
    ['A printed line, in an online region', '{MAX_PRINTED_LENGTH} characters', 'It is cut, and ends with `...`'],
    ['Idle processes of programs', '{PROGRAM_LIMITS.idleProcesses}', 'The one idle for longest is ended'],
  ],
  Terminals: [
    [
      'LTERMs',
      '{MAX_LTERMS}',
      'Idle ones that no source defines and that hold nothing are dropped. ' +
        'If there are none, the connection is refused',
    ],
    ['Connections', '{CONNECTION_LIMITS.connections}, or what `ulimit -n` allows', 'The new connection is closed'],
    ['Negotiation, and a TLS handshake', '{CONNECTION_LIMITS.negotiationMs in seconds} each', 'That connection ends'],
    [
      'A 3270 record',
      '{CONNECTION_LIMITS.recordBytes} bytes, and {CONNECTION_LIMITS.recordMs in seconds} from first byte to last',
      'The same',
    ],
    ['A telnet subnegotiation', '{MAX_SUBNEGOTIATION_BYTES} bytes', 'The same'],
    [
      'Output that the other end has not read',
      "{CONNECTION_LIMITS.unsentBytes in MB} beyond the operating system's buffers",
      'The same',
    ],
    ["Records sent ahead of the host's replies", '{CONNECTION_LIMITS.unansweredRecords}', 'The same'],
    ['No traffic either way', '{CONNECTION_LIMITS.idleMs in hours}', 'The same'],
  ],
  Flows: [
    ['Includes', '{MAX_INCLUDE_DEPTH} deep', 'Error. The flow is not run'],
    ['A flow with its includes', '{MAX_FLOW_LINES} lines of {MAX_FLOW_LINE_LENGTH} characters', 'The same'],
    ['Its table', '{TABLE_LIMITS.bytes in MB}; {TABLE_LIMITS.rows} rows; {TABLE_LIMITS.columns} columns', 'The same'],
    ['A variable', '{MAX_VARIABLE_LENGTH} characters', 'The step fails'],
    ['One search by a regular expression', '{MAX_PATTERN_SECONDS} seconds', 'The step fails'],
    ['Calls and messages kept for one step', '{MAX_STEP_EVENTS}', '`expect call` and `expect calls` fail'],
  ],
  Utilities: [
    [
      'A line of JSON Lines',
      '{MAX_JSON_LINE_MB} MB',
      'The load is refused. A line is parsed whole, which can take many times its size in memory',
    ],
    ['A row of CSV', '{MAX_CSV_ROW_BYTES in MB}', 'The load is refused'],
    ['A DFSDDLT0 repeat count', '{MAX_REPEAT_COUNT}, and no STAK inside another', 'Error. The script is not run'],
    ['DATA statements of a DFSDDLT0 call', '{MAX_DATA_STATEMENTS}', 'The same'],
    ['Faults in a DFSDDLT0 script', '{MAX_SCRIPT_FAULTS}', 'The rest is not read'],
    ['`T` comments before one call', '{MAX_SCRIPT_COMMENTS}', 'The rest are not printed'],
    ['A statement of a job', '{MAX_JOB_STATEMENT_LENGTH} characters', 'Error. The job is not run'],
  ],
  Storage: [
    [
      'Changes in one unit of work',
      '{STORE_LIMITS.unitBytes in MB}, counting keys, both images and {CHANGE_OVERHEAD} bytes a change',
      'The change is refused, and the unit can be backed out. That is about 500,000 small changes',
    ],
    [
      'Record locks of one mode, for one unit in one database',
      '{STORE_LIMITS.escalateLocks}; {STORE_LIMITS.mostLocks}',
      'The unit locks the whole database as soon as nobody is in the way; it waits for that lock',
    ],
    ['A stored key', '{MAX_STORED_KEY_BYTES} bytes', 'Refused'],
    [
      'Log between checkpoints',
      '{STORE_LIMITS.checkpointBytes in MB}',
      'A checkpoint is taken; nothing else runs meanwhile',
    ],
    [
      'A log file',
      '{STORE_LIMITS.logFileBytes in MB}, and the frame that crosses it',
      'The log switches to the next file',
    ],
    [
      "The log's archive",
      '{STORE_LIMITS.archiveBytes in MB} or {MAX_ARCHIVED_FILES} files',
      'A checkpoint deletes the oldest, unless an image copy needs it',
    ],
    [
      'The archive that image copies need',
      '{STORE_LIMITS.heldArchiveBytes in MB} or {MAX_HELD_FILES} files',
      'It deletes the oldest even then',
    ],
    ['Unloads in `replaced/`', '{KEPT_UNLOADS} for each database', 'The oldest is deleted'],
    [
      'Compiled COBOL in `~/.cache/imslab`',
      '{KEPT_COBOL_BUILDS} programs',
      'Those unused for longest are deleted, but none used in the last {COBOL_BUILD_GRACE_MS in hours}',
    ],
    [
      'Compiled definitions and TypeScript in `~/.cache/imslab/start`',
      '{KEPT_CACHE_ENTRIES} entries and {KEPT_CACHE_BYTES in MB}',
      'The oldest are deleted, by each run that adds one and after each further tenth',
    ],
    ['The job log and the console', '{KEPT_LOG_LINES} lines each, in memory', 'The oldest line is dropped'],
  ],
};

/** The page with its table written afresh. Throws if a row names a limit that does not exist. */
export function withLimitsTable(page, limits) {
  const rows = Object.entries(SECTIONS).flatMap(([title, section]) => [
    `| **${title}** | | |`,
    ...section.map((cells) => `| ${cells.join(' | ')} |`),
  ]);
  const table = ['| What | Limit | Past it |', '|---|---|---|', ...rows, '']
    .join('\n')
    .replace(/\{([\w.]+)(?: in (\w+))?\}/g, (_, name, unit) => figure(limits, name, unit));
  return page.replace(/(?:^\|.*\n)+/m, () => table);
}

function figure(limits, name, unit) {
  const value = name.split('.').reduce((group, key) => group?.[key], limits) / (unit ? UNITS[unit] : 1);
  if (Number.isNaN(value)) throw new Error(`The row for ${name} names a limit or a unit that does not exist.`);
  return unit ? `${value.toLocaleString('en')} ${unit}` : value.toLocaleString('en');
}

async function writePage() {
  const source = readFileSync(new URL('../src/base/limits/index.ts', import.meta.url), 'utf8');
  const { code } = await transform(source, { loader: 'ts' });
  const limits = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  const page = new URL('../docs/limits.md', import.meta.url);
  writeFileSync(page, withLimitsTable(readFileSync(page, 'utf8'), limits));
}

if (realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) await writePage();
