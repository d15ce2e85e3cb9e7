import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import type { Area } from '../../../dc/tm/resources/area.ts';
import type { RoutingCode } from '../../../dc/tm/resources/routing-code.ts';
import { checkpointMessage } from '../../../dc/tm/system-events.ts';
import type { TransactionManager } from '../../../dc/tm/transaction-manager.ts';
import { ifpRegionsOf, isExpedited } from '../../../programs/regions/fast-path/expedited.ts';
import { conditions, Table } from '../displays/table.ts';
import type { Answer, Form } from '../language/form.ts';
import type { Request } from '../language/request.ts';

const FAILED = 4;
const ROUTING_CODES = new Table(['RTCODE', 9], ['PROGRAM', 9], ['REGIONS', -7], ['QCT', -5], ['STATUS', 0]);

export const FAST_PATH_FORMS: readonly Form[] = [
  {
    verb: 'START',
    syntax: 'AREA name... [LOCAL]',
    help: 'Puts an area of a DEDB in service, and resumes the messages that were suspended for its database.',
    run: startAreas,
  },
  {
    verb: 'STOP',
    syntax: 'AREA name... [LOCAL]',
    help: 'Keeps new work from an area: a call for one of its records gets status FH. The other areas serve.',
    run: (request) => stopAreas(request, 'STO'),
  },
  {
    verb: 'DBRECOVERY',
    syntax: 'AREA name... [NOFEOV] [LOCAL]',
    help:
      'Stops the area and waits for the work in flight. Then it switches the log, unless you say NOFEOV, and takes a ' +
      'checkpoint. The areas of a DEDB share one file, which only /DBRECOVERY DATABASE closes.',
    run: (request) => stopAreas(request, 'DBR'),
  },
  {
    verb: 'DISPLAY',
    syntax: 'RTCODE name...',
    help: 'The Fast Path program that each routing code leads to, its IFP regions, and the messages that wait.',
    run: displayRoutingCodes,
  },
  {
    verb: 'START',
    syntax: 'RTCODE name...',
    help: 'Lets IFP regions take the messages of a routing code.',
    run: (request) => changeRoutingCodes(request, 'clear'),
  },
  {
    verb: 'STOP',
    syntax: 'RTCODE name...',
    help:
      'Keeps its messages from IFP regions. They go to message regions, or are refused if ' +
      'only an IFP can run them.',
    run: (request) => changeRoutingCodes(request, 'set'),
  },
];

function startAreas(request: Request): void {
  const { tm, report } = request;
  const areas = request.select('AREA', tm.resources.areas);
  for (const area of areas) tm.resources.change(area, { clear: ['STOPPED'] });
  for (const name of new Set(areas.map(({ definition }) => definition.database))) {
    const database = tm.resources.databases.get(name);
    if (database?.has('STOPPED')) report.note(`${name} is still stopped: /START DATABASE ${name}.`);
    else if (database) tm.databases.resumeUsersOf(database);
  }
  if (areas.length > 0) report.afterwards(() => announce(tm, 'STA', areas, []));
}

function stopAreas(request: Request, verb: 'STO' | 'DBR'): void {
  const { tm, args, report } = request;
  const areas = request.select('AREA', tm.resources.areas);
  if (areas.length === 0) return;
  for (const area of areas) tm.resources.change(area, { set: ['STOPPED'] });
  report.afterwards(async () => {
    const vacated = await Promise.all(areas.map((area) => vacate(tm, verb, area)));
    if (!tm.isRunning) return false;
    if (verb === 'DBR' && vacated.includes(true)) {
      if (!args.has('NOFEOV')) tm.store.log.switch();
      tm.console.post(checkpointMessage(tm.clock, tm.store.checkpoint()));
    }
    const restarted = areas.filter((_, i) => !vacated[i]);
    return announce(tm, verb, areas, restarted);
  });
}

function vacate(tm: TransactionManager, verb: string, area: Area): Promise<boolean> {
  for (const { job, region } of tm.databases.usersOfArea(area)) {
    const user = `${(job.transaction ?? job.program).name} in region ${region.id}`;
    tm.console.post(`/${verb} of ${area.name} waits for ${user} to reach a sync point.`);
  }
  return tm.databases.vacate(area);
}

function announce(tm: TransactionManager, verb: string, areas: readonly Area[], restarted: readonly Area[]): boolean {
  for (const area of areas) {
    const failed = restarted.includes(area);
    tm.console.post(
      dfsMessage(tm.clock, 'DFS0488I', { verb, subject: `AREA= ${area.name}`, code: failed ? FAILED : 0 }),
    );
    if (failed) tm.console.post(`${area.name} was started again before /${verb} could finish.`);
  }
  return restarted.length === 0;
}

function changeRoutingCodes(request: Request, change: 'set' | 'clear'): void {
  const { resources } = request.tm;
  for (const code of request.select('RTCODE', resources.routingCodes))
    resources.change(code, { [change]: ['STOPPED'] });
}

function displayRoutingCodes(request: Request): Answer {
  const { tm } = request;
  const rows = request.select('RTCODE', tm.resources.routingCodes).map((code) => routingRow(tm, code));
  return { display: [ROUTING_CODES.heading, ...rows] };
}

function routingRow(tm: TransactionManager, code: RoutingCode): string {
  const { name, program } = code.definition;
  const transaction = tm.resources.transactions.get(name);
  const status = conditions(code, transaction && isExpedited(tm, transaction) ? 'ACTIVE' : 'NOTSCHED');
  return ROUTING_CODES.row(name, program, ifpRegionsOf(tm, program).length, transaction?.queue.length, status);
}
