import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { packagePath } from '../../src/base/files/package-folder.ts';

const UNITS = { MEGABYTE: 2 ** 20, MB: 2 ** 20, KB: 1024, SECOND: 1000, HOUR: 3_600_000 };

/** For each row of the page: a file below src/, and what its figures come to in that file's constants. */
const ROWS = {
  'Source, COBOL': 'base/cards/text-file: MAX_TEXT_BYTES / MB, MAX_CARDS',
  'A file in a folder': 'base/gen/compile-sources: LARGE_FILE_BYTES / KB',
  'imslab.json': 'system/application/manifest: MAX_MANIFEST_BYTES / MB',
  'A panel': 'dialogs/panels/library: MAX_PANEL_BYTES / MB',
  'Statements |': 'base/cards/macros/budget: ...Object.values(EXPANSION_LIMITS.statements)',
  Operands: 'base/cards/macros/budget: ...Object.values(EXPANSION_LIMITS.operands)',
  'Lines read': 'base/cards/macros/budget: ...Object.values(EXPANSION_LIMITS.steps)',
  'Characters of': 'base/cards/macros/budget: ...Object.values(EXPANSION_LIMITS.characters)',
  'Faults in cards': 'base/cards/macros/budget: ...Object.values(EXPANSION_LIMITS.faults)',
  'Nesting of macros': 'base/cards/macros/budget: MAX_NESTING',
  Branches: 'base/cards/macros/scope: DEFAULT_BRANCH_LIMIT',
  "A symbol's": 'base/cards/macros/expression: MAX_STRING_LENGTH',
  Levels: 'base/gen/dbd/read-segment: MAX_LEVELS, MAX_SEGMENT_TYPES',
  PCBs: 'base/gen/psb/compile-psb: MAX_PCBS, MAX_FIELDS',
  'The count of a DO': 'base/gen/mfs/loops: MAX_SUFFIX',
  'Statements that UNSTACK': 'base/gen/mfs/stacks: MAX_UNSTACKED',
  'All MFS': 'base/gen/mfs/compile-mfs: MAX_MFS_STATEMENTS',
  'COBOL COPY': 'programs/cobol/build/unit: ...Object.values(COPY_LIMITS)',
  'A message segment': 'base/codec/message-segment: MAX_SEGMENT_LENGTH',
  'Messages for one': 'dc/tm/queues/queue-manager: MAX_QUEUE_DEPTH',
  'All queued': 'dc/tm/queues/queue-manager: MAX_QUEUED_BYTES / MB',
  'Output between': 'programs/regions/calls/output-calls: MAX_UNSENT_BYTES / MB',
  Conversations: 'dc/tm/conversations: MAX_ID',
  Regions: 'programs/regions/scheduler: MAX_REGIONS',
  LTERMs: 'system/sessions/lterm-names: MAX_LTERMS',
  Connections: 'network/tn3270/limits: DEFAULT_LIMITS.connections',
  'A 3270 record': 'network/tn3270/limits: DEFAULT_LIMITS.recordBytes, DEFAULT_LIMITS.recordMs / SECOND',
  'Records sent ahead': 'network/tn3270/limits: DEFAULT_LIMITS.unansweredRecords',
  'No traffic': 'network/tn3270/limits: DEFAULT_LIMITS.idleMs / HOUR',
  Includes: 'clients/flow/language/read-flow: MAX_INCLUDE_DEPTH',
  'A flow with': 'clients/flow/language/read-flow: MAX_LINES, MAX_LINE_LENGTH',
  'Its table': 'clients/flow/language/table: TABLE_LIMITS.bytes / MB, TABLE_LIMITS.rows, TABLE_LIMITS.columns',
  'A variable': 'clients/flow/variables: MAX_VALUE_LENGTH',
  'One search': 'clients/driver/timed-pattern: MAX_PATTERN_SECONDS',
  'A line of JSON': 'operations/utilities/load/line-limit: MOST_MEGABYTES',
  'A row of CSV': 'operations/utilities/load/csv-reader: LONGEST_ROW / MB',
  'DATA statements': 'programs/ddlt0/parse-script: MAX_DATA_STATEMENTS',
  'Faults in a DFSDDLT0': 'programs/ddlt0/parse-script: MAX_SCRIPT_FAULTS',
  'A statement of a job': 'operations/recovery/job/job-text: MAX_STATEMENT_LENGTH',
  'Record locks': 'db/store/limits: DEFAULT_LIMITS.escalateLocks, DEFAULT_LIMITS.mostLocks',
  'Log between': 'db/store/limits: DEFAULT_LIMITS.checkpointBytes / MB',
  'A log file': 'db/store/limits: DEFAULT_LIMITS.logFileBytes / MB',
  Unloads: 'operations/utilities/load/start-afresh: KEPT_UNLOADS',
  'Compiled COBOL': 'programs/cobol/build/prune-cache: KEPT_BUILDS',
};

/** Read from the source, since most are private to their modules. */
function constant(source: string, name: string) {
  const [, value] = new RegExp(`const ${name}\\b[^=]*= ([^;]+?)(?: as const)?;`).exec(source);
  return runInNewContext(`(${value})`, { ...UNITS });
}

const page = readFileSync(packagePath('docs', 'limits.md'), 'utf8').split('\n');

it.each(Object.entries(ROWS))('%s', (start, origin) => {
  const [file, figures] = origin.split(': ');
  const source = readFileSync(packagePath('src', `${file}.ts`), 'utf8');
  const names = figures.match(/\b[A-Z]+_[A-Z_]+/g);
  const constants = Object.fromEntries(names.map((name) => [name, constant(source, name)]));
  const [, , limit] = page.find((line) => line.startsWith(`| ${start}`)).split('|');
  const stated = limit.match(/\d[\d,]*/g).map((figure) => Number(figure.replaceAll(',', '')));
  expect(stated).toEqual([...runInNewContext(`[${figures}]`, { ...UNITS, ...constants })]);
});
