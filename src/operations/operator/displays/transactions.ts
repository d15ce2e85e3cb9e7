import { CLASSES, PRIORITIES } from '../../../base/gen/stage1/definition.ts';
import type { Transaction } from '../../../dc/tm/resource.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import { NO_PARLIM } from '../commands/assign.ts';
import type { Answer, Form } from '../language/form.ts';
import type { Request } from '../request.ts';
import { conditions, Table } from './table.ts';

const TRANSACTIONS = new Table(
  ['TRAN', 8],
  ['CLS', -3],
  ['ENQCT', -7],
  ['QCT', -6],
  ['LCT', -5],
  ['PLCT', -5],
  ['CP', -2],
  ['NP', -2],
  ['LP', -2],
  ['SEGSZ', -5],
  ['SEGNO', -5],
  ['PARLM', -5],
  ['RC', -3],
);
const QUEUES = new Table(['CLS', -3], ['PTY', -4], ['MSG CT', -8], ['SUSPENDED', -10], [' TRAN', 10], ['PSBNAME', 0]);

export const TRANSACTION_DISPLAYS: readonly Form[] = [
  {
    verb: 'DISPLAY',
    syntax: 'TRAN name... [QCNT]',
    help:
      'Class; messages so far (ENQCT) and waiting (QCT); limits; current, normal and limit priority; ' +
      'regions in use (RC); status, and suspended messages. QCNT shows only those with messages.',
    run: displayTransactions,
  },
  {
    verb: 'DISPLAY',
    syntax: 'QUEUE [TRAN] [CLASS number...] [PRIORITY number...]',
    help: 'The transactions that have messages waiting or suspended, by class and priority.',
    run: displayQueues,
  },
];

const hasMessages = ({ queue, suspended }: Transaction): boolean => queue.length + suspended.length > 0;

function displayTransactions(request: Request): Answer {
  const { resources, args } = request;
  const all = request.select('TRAN', resources.transactions);
  const shown = args.has('QCNT') ? all.filter(hasMessages) : all;
  return { display: [TRANSACTIONS.heading, ...shown.flatMap((transaction) => linesOf(request, transaction))] };
}

function linesOf(system: OnlineSystem, transaction: Transaction): string[] {
  const { name, definition, enqueued, queue, suspended, priority, regions } = transaction;
  const { parallelLimit = NO_PARLIM, maxRegions, program } = definition;
  const row = TRANSACTIONS.row(
    name,
    definition.class,
    enqueued,
    queue.length,
    definition.limitCount,
    definition.processingLimit.count,
    priority,
    definition.normalPriority,
    definition.limitPriority,
    definition.segmentSize,
    definition.segmentCount,
    parallelLimit === NO_PARLIM ? 'NONE' : parallelLimit,
    regions,
  );
  const status = transactionConditions(system, transaction);
  const details = [
    `PSBNAME: ${program.padEnd(8)}`,
    maxRegions > 0 && `MAXRGN: ${maxRegions}`,
    status && `STATUS: ${status}`,
  ];
  const reason = suspended.first?.suspendedFor;
  const suspension = reason ? [`      SUSPENDED: ${suspended.length}, because ${reason}`] : [];
  return [row, `      ${details.filter(Boolean).join('  ')}`.trimEnd(), ...suspension];
}

export function transactionConditions({ resources }: OnlineSystem, transaction: Transaction): string {
  const program = resources.programOf(transaction);
  return conditions(transaction, (!program || program.defect) && 'NOTINIT', transaction.suspended.length > 0 && 'SPND');
}

function displayQueues(request: Request): Answer {
  const allows = (keyword: string, range: readonly [number, number], value: number): boolean =>
    !request.args.has(keyword) || request.names(keyword, 'ALL') || request.args.numbers(keyword, range).includes(value);
  const rows = [...request.resources.transactions.values()]
    .filter(
      ({ definition, priority }) =>
        allows('CLASS', CLASSES, definition.class) && allows('PRIORITY', PRIORITIES, priority),
    )
    .filter(hasMessages)
    .sort((a, b) => a.definition.class - b.definition.class || b.priority - a.priority)
    .map(({ name, definition, priority, queue, suspended }) =>
      QUEUES.row(definition.class, priority, queue.length, suspended.length, ` ${name}`, definition.program),
    );
  return { display: [QUEUES.heading, ...(rows.length > 0 ? rows : ['  NO QUEUES'])] };
}
