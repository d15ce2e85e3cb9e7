import type { Resource } from '../../../dc/tm/resource.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import type { Answer, Form } from '../language/form.ts';
import type { Request } from '../request.ts';
import { programConditions } from './programs.ts';
import { conditions } from './table.ts';
import { transactionConditions } from './transactions.ts';

const HEADING_WIDTH = 10;

function restricted<R extends Resource>(
  resources: ReadonlyMap<string, R>,
  statusOf: (resource: R) => string,
): string[] {
  return [...resources.values()]
    .flatMap((resource) => {
      const status = statusOf(resource);
      return status ? `  ${resource.name.padEnd(8)}  ${status}` : [];
    })
    .sort();
}

const BLOCKS: Readonly<Record<string, (system: OnlineSystem) => string[]>> = {
  TRAN: (system) =>
    restricted(system.resources.transactions, (transaction) => {
      const count = transaction.suspended.length;
      return transactionConditions(system, transaction) + (count > 0 ? ` (${count} SUSPENDED)` : '');
    }),
  PROGRAM: ({ resources }) => restricted(resources.programs, programConditions),
  DATABASE: ({ resources }) =>
    restricted(resources.databases, (each) =>
      conditions(each, !each.definition.dbd && 'NOTINIT', each.allocationFailure && 'ALLOCF'),
    ),
  AREA: ({ resources }) => restricted(resources.areas, conditions),
  RTCODE: ({ resources }) => restricted(resources.routingCodes, conditions),
  LTERM: ({ resources }) => restricted(resources.lterms, conditions),
  CLASS: ({ resources }) => restricted(resources.classes, conditions),
  NODE: ({ resources }) => restricted(resources.nodes, conditions),
  USER: ({ resources }) => restricted(resources.users, conditions),
};
const KINDS = Object.keys(BLOCKS);

export const STATUS_DISPLAYS: readonly Form[] = [
  {
    verb: 'DISPLAY',
    syntax: `STATUS ${KINDS.map((kind) => `[${kind}]`).join(' ')}`,
    help:
      'All that is stopped, locked, suspended (SPND), traced (TRA) or unusable. Look here ' +
      'first when work is stuck.',
    run: displayStatus,
  },
];

function displayStatus(request: Request): Answer {
  const { args } = request;
  const named = KINDS.filter((kind) => args.has(kind));
  const lines = (named.length > 0 ? named : KINDS).flatMap((kind) => {
    const rows = BLOCKS[kind]?.(request) ?? [];
    return rows.length > 0 ? [`**${kind}**`.padEnd(HEADING_WIDTH, '*'), ...rows] : [];
  });
  return { display: lines.length > 0 ? lines : ['  STATUS UNRESTRICTED'] };
}
