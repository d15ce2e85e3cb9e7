import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import type { Area, RoutingCode } from '../../../dc/tm/resource.ts';
import { checkpointMessage } from '../../../dc/tm/restart.ts';
import { ifpRegionsOf, isExpedited } from '../../../programs/regions/eligibility.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import { conditions, Table } from '../displays/table.ts';
import type { Answer, Form } from '../language/form.ts';
import type { Request } from '../request.ts';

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
  const { resources, databases, report } = request;
  const areas = request.select('AREA', resources.areas);
  for (const area of areas) resources.change(area, { clear: ['STOPPED'] });
  for (const name of new Set(areas.map(({ definition }) => definition.database))) {
    const database = resources.databases.get(name);
    if (database?.has('STOPPED')) report.note(`${name} is still stopped: /START DATABASE ${name}.`);
    else if (database) databases.resumeUsersOf(database);
  }
  if (areas.length > 0) report.afterwards(() => announce(request, 'STA', areas, []));
}

function stopAreas(request: Request, verb: 'STO' | 'DBR'): void {
  const { resources, control, args, report } = request;
  const areas = request.select('AREA', resources.areas);
  if (areas.length === 0) return;
  for (const area of areas) resources.change(area, { set: ['STOPPED'] });
  report.afterwards(async () => {
    const vacated = await Promise.all(areas.map((area) => vacate(request, verb, area)));
    if (!control.isUp) return false;
    if (verb === 'DBR' && vacated.includes(true)) {
      if (!args.has('NOFEOV')) control.store.log.switch();
      control.console.post(checkpointMessage(control.clock, control.store.checkpoint()));
    }
    const restarted = areas.filter((_, i) => !vacated[i]);
    return announce(request, verb, areas, restarted);
  });
}

function vacate({ databases, control }: OnlineSystem, verb: string, area: Area): Promise<boolean> {
  for (const { job, region } of databases.usersOfArea(area)) {
    const user = `${(job.transaction ?? job.program).name} in region ${region.id}`;
    control.console.post(`/${verb} of ${area.name} waits for ${user} to reach a sync point.`);
  }
  return databases.vacate(area);
}

function announce(
  { control }: OnlineSystem,
  verb: string,
  areas: readonly Area[],
  restarted: readonly Area[],
): boolean {
  for (const area of areas) {
    const failed = restarted.includes(area);
    control.console.post(
      dfsMessage(control.clock, 'DFS0488I', { verb, subject: `AREA= ${area.name}`, code: failed ? FAILED : 0 }),
    );
    if (failed) control.console.post(`${area.name} was started again before /${verb} could finish.`);
  }
  return restarted.length === 0;
}

function changeRoutingCodes(request: Request, change: 'set' | 'clear'): void {
  const { resources } = request;
  for (const code of request.select('RTCODE', resources.routingCodes))
    resources.change(code, { [change]: ['STOPPED'] });
}

function displayRoutingCodes(request: Request): Answer {
  const { resources } = request;
  const rows = request.select('RTCODE', resources.routingCodes).map((code) => routingRow(request, code));
  return { display: [ROUTING_CODES.heading, ...rows] };
}

function routingRow(system: OnlineSystem, code: RoutingCode): string {
  const { name, program } = code.definition;
  const transaction = system.resources.transactions.get(name);
  const status = conditions(code, transaction && isExpedited(system.scheduler, transaction) ? 'ACTIVE' : 'NOTSCHED');
  return ROUTING_CODES.row(
    name,
    program,
    ifpRegionsOf(system.scheduler, program).length,
    transaction?.queue.length,
    status,
  );
}
