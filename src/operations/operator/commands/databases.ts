import { dfsMessage } from '../../../dc/tm/dfs-messages.ts';
import type { Database } from '../../../dc/tm/resource.ts';
import { checkpointMessage } from '../../../dc/tm/restart.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import type { Scheduling } from '../../../programs/regions/scheduling.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../request.ts';

type ShortVerb = 'STA' | 'STO' | 'DBR' | 'DBD';

const FAILED = 4;

export const DATABASE_FORMS: readonly Form[] = [
  {
    verb: 'START',
    syntax: 'DATABASE name... [ACCESS=mode] [LOCAL]',
    help:
      'Checks the file, puts the database in service, and resumes the messages that were suspended for it. ' +
      'ACCESS is EX, UP, or RD or RO for read-only.',
    run: start,
  },
  {
    verb: 'STOP',
    syntax: 'DATABASE name... [LOCAL]',
    help: 'Keeps new work from the database. A transaction that calls it is suspended. The file stays open.',
    run: stop,
  },
  {
    verb: 'DBRECOVERY',
    syntax: 'DATABASE name... [NOFEOV] [LOCAL]',
    help:
      'Stops the database, waits for the work in flight, and closes the file so that it can be copied or recovered. ' +
      'Then it switches the log, unless you say NOFEOV, and takes a checkpoint.',
    run: (request) => takeOffline(request, 'DBR'),
  },
  {
    verb: 'DBDUMP',
    syntax: 'DATABASE name... [NOFEOV] [LOCAL]',
    help:
      'Makes the database read-only and waits for the updates in flight. Then it switches the log, unless you say ' +
      'NOFEOV, and takes a checkpoint, after which the file can be copied.',
    run: (request) => takeOffline(request, 'DBD'),
  },
];

/** ALL leaves out a database that is named but not defined, for which nothing can be done. */
function chosen(request: Request): Database[] {
  const databases = request.select('DATABASE', request.resources.databases);
  return databases.filter(({ name, definition }) => definition.dbd || request.names('DATABASE', name));
}

function start(request: Request): void {
  const { resources, control, args, report } = request;
  const access = args.has('ACCESS') ? args.choice('ACCESS', ['EX', 'UP', 'RD', 'RO']) : undefined;
  const databases = chosen(request);
  if (databases.length === 0) return;
  for (const database of access ? databases : []) resources.change(database, { alter: access ? { access } : {} });
  report.afterwards(async () => {
    const failures = await Promise.all(databases.map((database) => request.databases.start(database)));
    control.afterFlush(() => announce(request, 'STA', databases, failures));
    return !failures.some(Boolean);
  });
}

function stop(request: Request): void {
  const databases = chosen(request);
  if (databases.length === 0) return;
  for (const database of databases) request.resources.change(database, { set: ['STOPPED'] });
  request.report.afterwards(() => announce(request, 'STO', databases, []));
}

function takeOffline(request: Request, verb: 'DBR' | 'DBD'): void {
  const { resources, control, args, report } = request;
  const databases = chosen(request);
  if (databases.length === 0) return;
  for (const database of databases) resources.change(database, { set: [verb === 'DBR' ? 'STOPPED' : 'INQONLY'] });
  report.afterwards(async () => {
    const failures = await Promise.all(databases.map((database) => quiesce(request, verb, database)));
    if (!control.isUp) return false;
    if (!failures.every(Boolean)) {
      if (!args.has('NOFEOV')) control.store.log.switch();
      control.console.post(checkpointMessage(control.clock, control.store.checkpoint()));
    }
    return announce(request, verb, databases, failures);
  });
}

/** Resolves with the reason if it had to give up. */
async function quiesce(
  { databases, control }: OnlineSystem,
  verb: 'DBR' | 'DBD',
  database: Database,
): Promise<string | undefined> {
  const inFlight = verb === 'DBR' ? databases.usersOf(database) : databases.updatersOf(database);
  for (const user of inFlight) control.console.post(`/${verb} of ${database.name} waits for ${describe(user)}.`);
  const isDone = await (verb === 'DBR' ? databases.close(database) : databases.endUpdates(database));
  return isDone ? undefined : `${database.name} was started again before /${verb} could finish.`;
}

function describe({ job, region }: Scheduling): string {
  return `${(job.transaction ?? job.program).name} in region ${region.id} to reach a sync point`;
}

/** DFS0488I for each database. With ALL, there is one for each failure and then one for the command. */
function announce(
  request: Request,
  verb: ShortVerb,
  databases: readonly Database[],
  failures: readonly (string | undefined)[],
): boolean {
  const { clock, console } = request.control;
  const isAll = request.names('DATABASE', 'ALL');
  const hasFailed = failures.some(Boolean);
  const post = (subject: string, failed: boolean): void =>
    console.post(dfsMessage(clock, 'DFS0488I', { verb, subject, code: failed ? FAILED : 0 }));
  for (const [i, { name }] of databases.entries()) {
    const failure = failures[i];
    if (failure || !isAll) post(`DBN= ${name}`, failure !== undefined);
    if (failure) console.post(...failure.split('\n'));
  }
  if (isAll) post('KEYWORD ALL', hasFailed);
  return !hasFailed;
}
