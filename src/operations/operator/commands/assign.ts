// /ASSIGN and /CHANGE for transactions.

import {
  CLASSES,
  HALFWORD,
  PRIORITIES,
  REGIONS,
  type TransactionDefinition,
} from '../../../base/gen/stage1/definition.ts';
import type { Transaction } from '../../../dc/tm/resource.ts';
import type { Range } from '../language/parse.ts';
import type { CommandDefinition, Request } from '../request.ts';

type Change = (value: number, transaction: Transaction) => Partial<TransactionDefinition>;

/** The PARLIM that means one region at a time. */
export const NO_PARLIM = HALFWORD[1];

export const ASSIGN_COMMANDS: readonly CommandDefinition[] = [
  {
    verb: 'ASSIGN',
    syntax: 'TRAN name... [TO] CLASS number',
    help: 'Moves transactions to another class, and so to the regions that serve it.',
    run: (request) => assign(request, 'CLASS', CLASSES, (value) => ({ class: value })),
  },
  {
    verb: 'ASSIGN',
    syntax: 'CPRI number [TO] TRAN name...',
    help: 'Sets the current priority, until the transaction next moves between its normal and its limit priority.',
    run: assignCurrentPriority,
  },
  setting('NPRI', PRIORITIES, 'the normal priority. At 0 it is not scheduled', (normalPriority) => ({
    normalPriority,
  })),
  setting('LPRI', PRIORITIES, 'the limit priority, which applies once the queue has reached LCT', (limitPriority) => ({
    limitPriority,
  })),
  setting('LCT', [1, HALFWORD[1]], 'the length of queue at which the limit priority applies', (limitCount) => ({
    limitCount,
  })),
  setting('PLCT', HALFWORD, 'how many messages a program takes before it gives way', (count, { definition }) => ({
    processingLimit: { ...definition.processingLimit, count },
  })),
  setting(
    'PARLIM',
    HALFWORD,
    'how many messages may wait for each region before another is used. 65535 means never',
    (parallelLimit) => ({ parallelLimit }),
  ),
  setting('SEGNO', HALFWORD, 'the most output segments for one input. 0 is no limit', (segmentCount) => ({
    segmentCount,
  })),
  setting('SEGSZ', HALFWORD, 'the longest output segment. 0 is no limit', (segmentSize) => ({ segmentSize })),
  {
    verb: 'CHANGE',
    syntax: 'TRAN name... MAXRGN number',
    help: 'Sets the most regions that may run the transaction at once. 0 is no limit.',
    run: (request) => assign(request, 'MAXRGN', REGIONS, (maxRegions) => ({ maxRegions })),
  },
];

function setting(keyword: string, range: Range, what: string, change: Change): CommandDefinition {
  return {
    verb: 'ASSIGN',
    syntax: `${keyword} number [TO] TRAN name...`,
    help: `Sets ${what}.`,
    run: (request) => assign(request, keyword, range, change),
  };
}

function assign(request: Request, keyword: string, range: Range, change: Change): void {
  const { resources, args, reply } = request;
  const value = args.number(keyword, range);
  const asksForParallel = (keyword === 'PARLIM' && value !== NO_PARLIM) || (keyword === 'MAXRGN' && value > 1);
  for (const transaction of request.select('TRAN')) {
    const { name, definition } = transaction;
    if (asksForParallel && (definition.serial || !resources.programOf(transaction)?.definition.macro.parallel)) {
      reply.except('TRAN', name, `${name} needs SCHDTYP=PARALLEL and SERIAL=NO to run in several regions.`);
      continue;
    }
    resources.change(transaction, { alter: change(value, transaction) });
    transaction.queueChanged();
  }
}

function assignCurrentPriority(request: Request): void {
  const priority = request.args.number('CPRI', PRIORITIES);
  for (const transaction of request.select('TRAN')) transaction.assignedPriority = priority;
  request.scheduler.wake();
}
