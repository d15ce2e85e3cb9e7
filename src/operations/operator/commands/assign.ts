// /ASSIGN and /CHANGE for transactions.

import { CLASSES, HALFWORD, PRIORITIES, REGIONS, type TransactionDefinition } from '../../../base/gen/index.ts';
import type { Range } from '../language/parse.ts';
import { type CommandEntry, defineCommands, type Request } from '../request.ts';

/** The PARLIM that means one region at a time. */
export const NO_PARLIM = HALFWORD[1];

/** The attribute of a transaction that each keyword sets, and the values that it takes. */
const ATTRIBUTES = {
  CLASS: ['class', CLASSES],
  NPRI: ['normalPriority', PRIORITIES],
  LPRI: ['limitPriority', PRIORITIES],
  LCT: ['limitCount', [1, HALFWORD[1]]],
  PLCT: ['processingLimit', HALFWORD],
  PARLIM: ['parallelLimit', HALFWORD],
  SEGNO: ['segmentCount', HALFWORD],
  SEGSZ: ['segmentSize', HALFWORD],
  MAXRGN: ['maxRegions', REGIONS],
} as const satisfies Record<string, [keyof TransactionDefinition, Range]>;

export const ASSIGN_COMMANDS = defineCommands({
  '/ASSIGN TRAN name... [TO] CLASS number': {
    help: 'Moves transactions to another class, and so to the regions that serve it.',
    run: (request) => assign(request, 'CLASS'),
  },
  '/ASSIGN CPRI number [TO] TRAN name...': {
    help: 'Sets the current priority, until the transaction next moves between its normal and its limit priority.',
    run(request) {
      const priority = request.args.number('CPRI', PRIORITIES);
      for (const transaction of request.select('TRAN')) transaction.assignedPriority = priority;
      request.scheduler.wake();
    },
  },
  ...setting('NPRI', 'Sets the normal priority. At 0 it is not scheduled.'),
  ...setting('LPRI', 'Sets the limit priority, which applies once the queue has reached LCT.'),
  ...setting('LCT', 'Sets the length of queue at which the limit priority applies.'),
  ...setting('PLCT', 'Sets how many messages a program takes before it gives way.'),
  ...setting('PARLIM', 'Sets how many messages may wait for each region before another is used. 65535 means never.'),
  ...setting('SEGNO', 'Sets the most output segments for one input. 0 is no limit.'),
  ...setting('SEGSZ', 'Sets the longest output segment. 0 is no limit.'),
  '/CHANGE TRAN name... MAXRGN number': {
    help: 'Sets the most regions that may run the transaction at once. 0 is no limit.',
    run: (request) => assign(request, 'MAXRGN'),
  },
});

function setting(keyword: keyof typeof ATTRIBUTES, help: string): Record<string, CommandEntry> {
  return { [`/ASSIGN ${keyword} number [TO] TRAN name...`]: { help, run: (request) => assign(request, keyword) } };
}

function assign(request: Request, keyword: keyof typeof ATTRIBUTES): void {
  const { resources, args, reply } = request;
  const [attribute, range] = ATTRIBUTES[keyword];
  const value = args.number(keyword, range);
  const asksForParallel = (keyword === 'PARLIM' && value !== NO_PARLIM) || (keyword === 'MAXRGN' && value > 1);
  for (const transaction of request.select('TRAN')) {
    const { name, definition } = transaction;
    if (asksForParallel && (definition.serial || !resources.programOf(transaction)?.definition.macro.parallel)) {
      reply.except('TRAN', name, `${name} needs SCHDTYP=PARALLEL and SERIAL=NO to run in several regions.`);
      continue;
    }
    const newValue = keyword === 'PLCT' ? { ...definition.processingLimit, count: value } : value;
    resources.change(transaction, { alter: { [attribute]: newValue } });
    transaction.queueChanged();
  }
}
