// /DISPLAY for databases, areas, transactions, queues, programs and routing codes, and /DISPLAY STATUS.

import { UserError } from '../../../base/errors/index.ts';
import { CLASSES, PRIORITIES } from '../../../base/gen/index.ts';
import type { Plan } from '../../../db/dli/index.ts';
import type { Store } from '../../../db/store/index.ts';
import type { Resource, ResourceStatus, Resources } from '../../../dc/tm/index.ts';
import { Database, Program, Transaction } from '../../../dc/tm/index.ts';
import { ifpRegionsOf, isExpedited } from '../../../programs/regions/index.ts';
import { NO_PARLIM } from '../commands/assign.ts';
import type { Range } from '../language/parse.ts';
import { defineTable, integer, list, type RowOf, stacked, text } from '../output.ts';
import type { CommandResult } from '../reply.ts';
import { defineCommands, type Request } from '../request.ts';

const STATUS_WORDS: Readonly<Partial<Record<ResourceStatus, string>>> = { LOCKED: 'LOCK', TRACED: 'TRA' };
const STATUS_KINDS = ['TRAN', 'PROGRAM', 'DATABASE', 'AREA', 'RTCODE', 'LTERM', 'CLASS', 'NODE', 'USER'] as const;

const STATUSES = defineTable(
  'status',
  { type: text(), name: text('', 9), status: list(''), suspended: integer() },
  {
    empty: 'STATUS UNRESTRICTED',
    lines: (rows) =>
      rows.flatMap(({ type, name, status, suspended }, i) => [
        ...(type === rows[i - 1]?.type ? [] : [`**${type}**`.padEnd(10, '*')]),
        { name, status: suspended ? [`${status.join(', ')} (${suspended} SUSPENDED)`] : status },
      ]),
  },
);

const DATABASES = defineTable(
  'database',
  {
    name: text('DATABASE', 9),
    // The figures of space that IMS puts after the type do not exist here, so their columns stay empty.
    type: text('TYPE  TOTAL UNUSED  TOTAL UNUSED', 32),
    access: text('ACC', 4),
    status: list('CONDITIONS'),
    reason: text(),
  },
  { lines: (rows) => rows.flatMap((row) => [row, ...(row.reason?.split('\n') ?? []).map((line) => `    ${line}`)]) },
);

const AREAS = defineTable('area', {
  name: text('AREANAME', 9),
  database: text('DBNAME', 9),
  status: list('CONDITIONS'),
});

const TRANSACTIONS = defineTable(
  'transaction',
  {
    name: text('TRAN', 8),
    class: integer('CLS', 3),
    enqueued: integer('ENQCT', 7),
    queued: integer('QCT', 6),
    limitCount: integer('LCT', 5),
    processingLimit: integer('PLCT', 5),
    priority: integer('CP', 2),
    normalPriority: integer('NP', 2),
    limitPriority: integer('LP', 2),
    segmentSize: integer('SEGSZ', 5),
    segmentCount: integer('SEGNO', 5),
    parallelLimit: integer('PARLM', 5, 'NONE'),
    regions: integer('RC', 3),
    program: text(),
    maxRegions: integer(),
    status: list(),
    suspended: integer(),
    reason: text(),
  },
  {
    lines: (rows) =>
      rows.flatMap((row) => {
        const { program = '', maxRegions, status, suspended, reason } = row;
        const details = [
          `PSBNAME: ${program.padEnd(8)}`,
          maxRegions && `MAXRGN: ${maxRegions}`,
          status.length > 0 && `STATUS: ${status.join(', ')}`,
        ];
        const suspension = reason ? [`      SUSPENDED: ${suspended}, because ${reason}`] : [];
        return [row, `      ${details.filter(Boolean).join('  ')}`.trimEnd(), ...suspension];
      }),
  },
);

const QUEUES = defineTable(
  'queue',
  {
    class: integer('CLS', 3),
    priority: integer('PTY', 4),
    queued: integer('MSG CT', 8),
    suspended: integer('SUSPENDED', 10),
    transaction: { ...text('TRAN', 9), margin: 2 },
    program: text('PSBNAME'),
  },
  { empty: 'NO QUEUES' },
);

const PROGRAMS = defineTable(
  'program',
  { name: text('PROGRAM', 9), transactions: list('TRAN', 9), type: text('TYPE', 5), status: list(''), reason: text() },
  {
    lines: (rows) =>
      rows.flatMap((row) => [...stacked(row, 'transactions'), ...(row.reason ? [`    ${row.reason}`] : [])]),
  },
);

/** A row for each database of a PSB. Text lists the PSB's transactions and its databases side by side. */
const PSBS = defineTable(
  'psb',
  {
    name: text('PSB-NAME', 9),
    transactions: list('TRANCODE', 9),
    database: text('DBD-NAME', 9),
    access: text('ACCESS', 7),
    status: list(''),
  },
  {
    lines: (rows) =>
      [...new Map(rows.map(({ name, transactions }) => [name, transactions]))].flatMap(([name, codes]) => {
        const own = rows.filter((row) => row.name === name);
        return Array.from({ length: Math.max(own.length, codes.length) }, (_, i) => ({
          ...own[i],
          name: i === 0 ? name : '',
          transactions: codes.slice(i, i + 1),
        }));
      }),
  },
);

const ROUTING_CODES = defineTable('routingCode', {
  name: text('RTCODE', 9),
  program: text('PROGRAM', 9),
  regions: integer('REGIONS', 7),
  queued: integer('QCT', 5),
  status: list('STATUS'),
});

export const RESOURCE_DISPLAYS = defineCommands({
  [`/DISPLAY STATUS ${STATUS_KINDS.map((kind) => `[${kind}]`).join(' ')}`]: {
    help:
      'All that is stopped, locked, suspended (SPND), traced (TRA) or unusable. ' +
      'Look here first when work is stuck.',
    run: displayStatus,
  },
  '/DISPLAY DATABASE name...': {
    help:
      'Access and conditions. NOTOPEN: the file is closed. ALLOCS: it was found fit for use. ' +
      'ALLOCF: it was not, for the reason shown. INQONLY: read-only after /DBDUMP.',
    run: displayDatabases,
  },
  '/DISPLAY AREA name...': {
    help: 'The areas that DEDBs define, each with its own conditions and then those of its database.',
    run(request) {
      const { resources, control } = request;
      const rows = request.select('AREA').map((area) => {
        const database = resources.databases.get(area.definition.database);
        const inherited = database ? databaseStatus(control.store, database) : [];
        return { name: area.name, database: database?.name, status: [...new Set(statusOf(area, ...inherited))] };
      });
      return { tables: [AREAS(rows)] };
    },
  },
  '/DISPLAY TRAN name... [QCNT]': {
    help:
      'Class; messages so far (ENQCT) and waiting (QCT); limits; current, normal and limit priority; ' +
      'regions in use (RC); status, and suspended messages. QCNT shows only those with messages.',
    run: displayTransactions,
  },
  '/DISPLAY QUEUE [TRAN] [CLASS number...] [PRIORITY number...]': {
    help: 'The transactions that have messages waiting or suspended, by class and priority.',
    run: displayQueues,
  },
  '/DISPLAY PROGRAM name...': {
    help:
      'Transactions, type and status. NOTINIT: it cannot run, for the reason shown. ' +
      'Type PSB: a view with no program.',
    run(request) {
      const { resources } = request;
      const rows = request.select('PROGRAM').map((program) => ({
        name: program.name,
        transactions: transactionsOf(resources, program),
        type: programType(program),
        status: restrictionsOf(resources, program),
        reason: defectOf(program),
      }));
      return { tables: [PROGRAMS(rows)] };
    },
  },
  '/DISPLAY PSB name...': {
    help: 'The transactions of a PSB, and the databases that it reads (RD) or updates (UP).',
    run: displayPsbs,
  },
});

export const ROUTING_CODE_DISPLAY = defineCommands({
  '/DISPLAY RTCODE name...': {
    help: 'The Fast Path program that each routing code leads to, its IFP regions, and the messages that wait.',
    run(request) {
      const { resources, scheduler } = request;
      const rows = request.select('RTCODE').map((code) => {
        const { name, program } = code.definition;
        const transaction = resources.transactions.get(name);
        const regions = ifpRegionsOf(scheduler, program).length;
        const status = statusOf(code, transaction && isExpedited(scheduler, transaction) ? 'ACTIVE' : 'NOTSCHED');
        return { name, program, regions, queued: transaction?.queue.length, status };
      });
      return { tables: [ROUTING_CODES(rows)] };
    },
  },
});

/** A resource's statuses as /DISPLAY spells them, and then those of `more` that apply. */
export function statusOf(resource: Resource | undefined, ...more: readonly (string | false | undefined)[]): string[] {
  const own = Array.from(resource?.statuses ?? [], (status) => STATUS_WORDS[status] ?? status);
  return [...own, ...more].flatMap((word) => word || []);
}

function displayStatus({ resources, args }: Request): CommandResult {
  const named = STATUS_KINDS.filter((kind) => args.has(kind));
  const all = resources.all().sort((a, b) => (a.name < b.name ? -1 : 1));
  const rows = (named.length > 0 ? named : STATUS_KINDS)
    .flatMap((kind) => all.filter((resource) => resource.kind === kind))
    .map((resource) => ({
      type: resource.kind,
      name: resource.name,
      status: restrictionsOf(resources, resource),
      suspended: resource instanceof Transaction ? resource.suspended.length : undefined,
    }));
  return { tables: [STATUSES(rows.filter(({ status }) => status.length > 0))] };
}

/** Its statuses, with whatever else keeps it from working. */
function restrictionsOf(resources: Resources, resource: Resource): string[] {
  if (resource instanceof Program) return statusOf(resource, defectOf(resource) && 'NOTINIT');
  if (resource instanceof Database) {
    return statusOf(resource, !resource.definition.dbd && 'NOTINIT', resource.allocationFailure && 'ALLOCF');
  }
  if (!(resource instanceof Transaction)) return statusOf(resource);
  const program = resources.programOf(resource);
  return statusOf(resource, (!program || program.defect) && 'NOTINIT', resource.suspended.length > 0 && 'SPND');
}

/** ALL keeps each application's databases together, in the order of their definition. A DEDB's areas follow it. */
function displayDatabases(request: Request): CommandResult {
  const { resources, control, args } = request;
  const selected = request.select('DATABASE');
  const rows = (args.includes('DATABASE', 'ALL') ? [...resources.databases.values()] : selected).flatMap((database) => {
    const { dbd, access } = database.definition;
    const type = dbd?.organisation === 'DEDB' || dbd?.organisation === 'MSDB' ? dbd.organisation : 'DL/I';
    const status = databaseStatus(control.store, database);
    const area = { type: 'AREA', access: undefined, reason: undefined };
    const areas = (dbd?.areas ?? []).map((name) => ({ ...area, name, status: statusOf(resources.areas.get(name)) }));
    return [{ name: database.name, type, access, status, reason: database.allocationFailure }, ...areas];
  });
  return { tables: [DATABASES(rows)] };
}

function databaseStatus(store: Store, database: Database): string[] {
  const { name, definition, allocated, allocationFailure } = database;
  return statusOf(
    database,
    !definition.dbd && 'NOTINIT',
    !store.databases.isOpen(name) && 'NOTOPEN',
    allocated && 'ALLOCS',
    allocationFailure && 'ALLOCF',
  );
}

function displayTransactions(request: Request): CommandResult {
  const { resources, args } = request;
  const shown = request.select('TRAN').filter((each) => !args.has('QCNT') || hasMessages(each));
  const rows = shown.map((transaction) => {
    const { name, definition, enqueued, queue, suspended, priority, regions } = transaction;
    return {
      ...definition,
      name,
      enqueued,
      queued: queue.length,
      processingLimit: definition.processingLimit.count,
      priority,
      parallelLimit: definition.parallelLimit === NO_PARLIM ? undefined : definition.parallelLimit,
      regions,
      status: restrictionsOf(resources, transaction),
      suspended: suspended.length,
      reason: suspended.first?.suspendedFor,
    };
  });
  return { tables: [TRANSACTIONS(rows)] };
}

function displayQueues({ resources, args }: Request): CommandResult {
  const allows = (keyword: string, range: Range, value: number): boolean =>
    !args.has(keyword) || args.includes(keyword, 'ALL') || args.numbers(keyword, range).includes(value);
  const rows = [...resources.transactions.values()]
    .filter((each) => allows('CLASS', CLASSES, each.definition.class) && allows('PRIORITY', PRIORITIES, each.priority))
    .filter(hasMessages)
    .map(({ name, definition, priority, queue, suspended }) => ({
      class: definition.class,
      priority,
      queued: queue.length,
      suspended: suspended.length,
      transaction: name,
      program: definition.program,
    }));
  return { tables: [QUEUES(rows.sort((a, b) => a.class - b.class || b.priority - a.priority))] };
}

const hasMessages = ({ queue, suspended }: Transaction): boolean => queue.length + suspended.length > 0;

/** PSB is one that has neither an APPLCTN nor a program file. It is there for utilities, so it lacks nothing. */
function programType({ definition: { macro, psb, file } }: Program): string {
  if (!file && !macro.generatedPsb && macro.at === psb?.at) return 'PSB';
  if (macro.type !== 'TP') return 'BMP';
  return macro.fastPath ? 'FPM' : 'TP';
}

const defectOf = (program: Program): string | undefined =>
  programType(program) === 'PSB' ? undefined : program.defect;

function transactionsOf({ transactions }: Resources, program: Program): string[] {
  const own = [...transactions.values()].filter(({ definition }) => definition.program === program.name);
  return own.map(({ name }) => name).sort();
}

function displayPsbs(request: Request): CommandResult {
  const { resources } = request;
  const rows = request.select('PSB').flatMap((program): RowOf<typeof PSBS>[] => {
    const psb = { name: program.name, transactions: transactionsOf(resources, program) };
    const plan = planOf(program);
    const names = [...new Set([...(plan?.reads ?? []), ...(plan?.updates ?? [])])].sort();
    if (names.length === 0)
      return [{ ...psb, database: undefined, access: undefined, status: plan ? [] : ['NOTINIT'] }];
    return names.map((database) => ({
      ...psb,
      database,
      access: plan?.updates.has(database) ? 'UP' : 'RD',
      status: statusOf(resources.databases.get(database)),
    }));
  });
  return { tables: [PSBS(rows)] };
}

/** Undefined if the PSB, or a DBD that it needs, is missing or faulty. */
function planOf({ definition: { psb, catalog } }: Program): Plan | undefined {
  try {
    return psb && catalog.plan(psb);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
