// /DISPLAY for the regions and the logs.

import { zeroPadded } from '../../../base/text/index.ts';
import type { LineLog } from '../../../dc/tm/index.ts';
import { describeLockWait, type Region } from '../../../programs/regions/index.ts';
import { connectedLterms } from '../commands/messages.ts';
import type { Arguments } from '../language/parse.ts';
import { defineTable, integer, list, type RowOf, text } from '../output.ts';
import type { CommandResult } from '../reply.ts';
import { defineCommands } from '../request.ts';

const WAITS = {
  terminal: 'WAIT-TERMINAL',
  input: 'WAIT-INPUT',
  command: 'WAIT-CMD',
  lock: 'WAIT-LOCK',
  time: 'WAIT-TIME',
  step: 'WAIT-STEP',
};
const REGION_TYPES = { MPP: 'TP', BMP: 'BMP', IFP: 'FPM', DLI: 'DLI' };
/** The line that IMS shows for a type of which there is no region. */
const NO_REGIONS = {
  TP: { jobName: 'MSGRGN', type: 'TP', transaction: 'NONE' },
  BMP: { jobName: 'BATCHREG', type: 'BMP', transaction: 'NONE' },
  FPM: { jobName: 'FPRGN', type: 'FP', transaction: 'NONE' },
};
/** With the heading and the time stamp, they fill the master screen's display area. */
const LATEST_LINES = 8;
const MOST_LINES = 1000;

const REGIONS = defineTable(
  'region',
  {
    id: integer('REGID', 5),
    jobName: text('JOBNAME', 9),
    type: text('TYPE', 5),
    transaction: text('TRAN/STEP', 9),
    program: text('PROGRAM', 8),
    status: list('STATUS', 16),
    classes: {
      heading: 'CLASS',
      format: (classes: readonly number[]) => classes.map((number) => String(number).padStart(3)).join(','),
    },
    reason: text(),
  },
  {
    lines: (rows) => [
      ...rows.flatMap((row) => (row.reason ? [row, `        ${row.reason}`] : [row])),
      ...Object.entries(NO_REGIONS).flatMap(([type, line]) => (rows.some((row) => row.type === type) ? [] : line)),
    ],
  },
);

const NODE_TOTALS = defineTable(
  'nodeTotals',
  { connected: integer(), awaitingReply: integer() },
  {
    lines: (rows) => rows.map((row) => `  NODES CONNECTED - ${row.connected}  AWAITING A REPLY - ${row.awaitingReply}`),
  },
);

const OLDS = defineTable(
  'olds',
  {
    name: { ...text(' OLDS-DDNAME', 13), margin: 1 },
    percentFull: integer('% FULL', 6),
    bytes: integer('BYTES', 11),
    status: { ...list('STATUS'), margin: 2 },
  },
  { lines: (rows) => rows.map((row) => ({ ...row, name: (row.status.includes('IN USE') ? '*' : ' ') + row.name })) },
);

const LOG_TOTALS = defineTable(
  'logTotals',
  { archivedFiles: integer(), archivedBytes: integer(), bytesSinceCheckpoint: integer() },
  {
    title: '  SINGLE OLDS LOGGING',
    lines: (rows) =>
      rows.flatMap((row) => [
        `  ARCHIVED FILES = ${row.archivedFiles}, BYTES = ${row.archivedBytes}`,
        `  BYTES SINCE CHECKPOINT = ${row.bytesSinceCheckpoint}`,
      ]),
  },
);

export const REGION_DISPLAY = defineCommands({
  '/DISPLAY ACTIVE [REGION]': {
    help: 'The regions, with what each runs or waits for. Without REGION, also the number of terminals.',
    run({ scheduler, resources, args }) {
      const regions = REGIONS([...scheduler.regions.values()].sort((a, b) => a.id - b.id).map(regionRow));
      if (args.has('REGION')) return { tables: [regions] };
      const connected = connectedLterms(resources);
      const awaitingReply = connected.filter(({ awaited }) => awaited).length;
      return { tables: [regions, NODE_TOTALS([{ connected: connected.length, awaitingReply }])] };
    },
  },
});

export const LOG_DISPLAYS = defineCommands({
  '/DISPLAY OLDS': {
    help: 'The online log files, with a star on the one in use, and the size of the archive.',
    run({ control }) {
      const { online, archive, checkpoint, end } = control.store.log.status();
      const rows = online.toReversed().map(({ number, percentFull, bytes, inUse }) => ({
        name: `DFSOLP${zeroPadded(number, 2)}`,
        percentFull,
        bytes,
        status: [inUse ? 'IN USE' : 'NEEDED FOR RESTART'],
      }));
      const totals = {
        archivedFiles: archive.files,
        archivedBytes: archive.bytes,
        bytesSinceCheckpoint: end - checkpoint,
      };
      return { tables: [OLDS(rows), LOG_TOTALS([totals])] };
    },
  },
  '/DISPLAY JOBLOG [lines]': {
    help: 'Our own addition: the latest of what programs have printed and /TRACE has written. Give a number, or ALL.',
    authority: 'operator',
    run: ({ control, args }) => displayLatest(control.jobLog, 'JOBLOG', args),
  },
  '/DISPLAY CONSOLE [lines]': {
    help: "Our own addition: the latest of the system's messages to the master terminal. Give a number, or ALL.",
    authority: 'operator',
    run: ({ control, args }) => displayLatest(control.console, 'CONSOLE', args),
  },
});

function regionRow(region: Region): RowOf<typeof REGIONS> {
  const { id, jobName, type, classes, scheduling } = region;
  const { transaction, program } = scheduling?.job ?? {};
  const work = { transaction: transaction?.name, program: program?.name ?? region.program };
  const reason = scheduling && describeLockWait(scheduling);
  return { id, jobName, type: REGION_TYPES[type], ...work, status: [regionStatus(region)], classes, reason };
}

function regionStatus({ scheduling, stopping }: Region): string {
  if (!scheduling) return 'WAITING';
  if (scheduling.wait) return WAITS[scheduling.wait.for];
  return stopping ? 'TERMINATING' : 'ACTIVE';
}

function displayLatest({ recent }: LineLog, keyword: string, args: Arguments): CommandResult {
  const asked = (): number => (args.includes(keyword, 'ALL') ? MOST_LINES : args.number(keyword, [1, MOST_LINES]));
  const lines = recent.slice(-(args.word(keyword) ? asked() : LATEST_LINES));
  const more = lines.length < recent.length ? `. /DIS ${keyword} ALL shows the rest.` : '';
  return { listing: [`${keyword}: ${lines.length} of ${recent.length} lines${more}`, ...lines] };
}
