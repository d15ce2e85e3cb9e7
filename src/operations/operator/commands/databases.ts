// /START, /STOP, /DBRECOVERY and /DBDUMP for databases and areas.

import { Area, checkpointMessage, type Database, dfsMessage } from '../../../dc/tm/index.ts';
import type { DatabaseControl, Scheduling } from '../../../programs/regions/index.ts';
import { defineCommands, type Request } from '../request.ts';

type ShortVerb = 'STA' | 'STO' | 'DBR' | 'DBD';
type Target = Database | Area;
/** For each target, why the command failed for it. */
type Failures = readonly (string | undefined)[];

const FAILED = 4;

export const DATABASE_COMMANDS = defineCommands({
  '/START DATABASE name... [ACCESS=mode] [LOCAL]': {
    help:
      'Checks the file, puts the database in service, and resumes the messages that were suspended for it. ' +
      'ACCESS is EX, UP, or RD or RO for read-only.',
    run(request) {
      const { resources, databases, control, args, reply } = request;
      const access = args.has('ACCESS') ? args.choice('ACCESS', ['EX', 'UP', 'RD', 'RO']) : undefined;
      const targets = selectDatabases(request);
      if (targets.length === 0) return;
      if (access) for (const database of targets) resources.change(database, { alter: { access } });
      reply.defer(async () => {
        const failures = await Promise.all(targets.map((database) => databases.start(database)));
        control.afterFlush(() => announce(request, 'STA', targets, failures));
        return !failures.some(Boolean);
      });
    },
  },
  '/STOP DATABASE name... [LOCAL]': {
    help: 'Keeps new work from the database. A transaction that calls it is suspended. The file stays open.',
    run: (request) => stop(request, 'STO', selectDatabases(request)),
  },
  '/DBRECOVERY DATABASE name... [NOFEOV] [LOCAL]': {
    help:
      'Stops the database, waits for the work in flight, and closes the file so that it can be copied or recovered. ' +
      'Then it switches the log, unless you say NOFEOV, and takes a checkpoint.',
    run: (request) => stop(request, 'DBR', selectDatabases(request)),
  },
  '/DBDUMP DATABASE name... [NOFEOV] [LOCAL]': {
    help:
      'Makes the database read-only and waits for the updates in flight. Then it switches the log, unless you say ' +
      'NOFEOV, and takes a checkpoint, after which the file can be copied.',
    run: (request) => stop(request, 'DBD', selectDatabases(request)),
  },
  '/START AREA name... [LOCAL]': {
    help: 'Puts an area of a DEDB in service, and resumes the messages that were suspended for its database.',
    run(request) {
      const { resources, databases, reply } = request;
      const areas = request.select('AREA');
      for (const area of areas) resources.change(area, { clear: ['STOPPED'] });
      for (const name of new Set(areas.map(({ definition }) => definition.database))) {
        const database = resources.databases.get(name);
        if (database?.has('STOPPED')) reply.note(`${name} is still stopped: /START DATABASE ${name}.`);
        else if (database) databases.resumeUsersOf(database);
      }
      if (areas.length > 0) reply.defer(() => announce(request, 'STA', areas, []));
    },
  },
  '/STOP AREA name... [LOCAL]': {
    help: 'Keeps new work from an area: a call for one of its records gets status FH. The other areas serve.',
    run: (request) => stop(request, 'STO', request.select('AREA')),
  },
  '/DBRECOVERY AREA name... [NOFEOV] [LOCAL]': {
    help:
      'Stops the area and waits for the work in flight. Then it switches the log, unless you say NOFEOV, and takes a ' +
      'checkpoint. The areas of a DEDB share one file, which only /DBRECOVERY DATABASE closes.',
    run: (request) => stop(request, 'DBR', request.select('AREA')),
  },
});

/** ALL leaves out a database that a PSB names but no DBD defines, since nothing can be done for it. */
function selectDatabases(request: Request): Database[] {
  const { args } = request;
  return request.select('DATABASE').filter(({ name, definition }) => definition.dbd || args.includes('DATABASE', name));
}

/** /STOP, /DBRECOVERY and /DBDUMP. The status is set at once, and the rest waits for the work in flight. */
function stop(request: Request, verb: ShortVerb, targets: readonly Target[]): void {
  const { resources, databases, control, args, reply } = request;
  const { store, console, clock } = control;
  if (targets.length === 0) return;
  for (const target of targets) resources.change<object>(target, { set: [verb === 'DBD' ? 'INQONLY' : 'STOPPED'] });
  const failureOf = async (target: Target): Promise<string | undefined> => {
    const [users, isDone] = quiesce(databases, verb, target);
    for (const { job, region } of users) {
      const user = `${(job.transaction ?? job.program).name} in region ${region.id}`;
      console.post(`/${verb} of ${target.name} waits for ${user} to reach a sync point.`);
    }
    return (await isDone) ? undefined : `${target.name} was started again before /${verb} could finish.`;
  };
  reply.defer(async () => {
    const failures = await Promise.all(targets.map(failureOf));
    if (!control.isUp) return false;
    if (verb !== 'STO' && !failures.every(Boolean)) {
      if (!args.has('NOFEOV')) store.log.switch();
      console.post(checkpointMessage(clock, store.checkpoint()));
    }
    return announce(request, verb, targets, failures);
  });
}

/** The programs that the command must wait for, and the wait. It ends with false if the target is started again. */
function quiesce(databases: DatabaseControl, verb: ShortVerb, target: Target): [Scheduling[], Promise<boolean>] {
  if (target instanceof Area) return [databases.usersOf(target), databases.waitForUsers(target)];
  if (verb === 'DBR') return [databases.usersOf(target), databases.close(target)];
  if (verb === 'DBD') return [databases.usersOf(target, 'update'), databases.waitForUsers(target, 'update')];
  return [[], Promise.resolve(true)];
}

/**
 * DFS0488I for each target. DATABASE ALL gives one for each failure, and then one for the command. Returns whether all
 * succeeded.
 */
function announce(request: Request, verb: ShortVerb, targets: readonly Target[], failures: Failures): boolean {
  const { clock, console } = request.control;
  const isAll = request.args.includes('DATABASE', 'ALL');
  const hasFailed = failures.some(Boolean);
  const post = (subject: string, failed: boolean): void =>
    console.post(dfsMessage(clock, 'DFS0488I', { verb, subject, code: failed ? FAILED : 0 }));
  for (const [i, { kind, name }] of targets.entries()) {
    const failure = failures[i];
    if (failure || !isAll) post(`${kind === 'AREA' ? 'AREA' : 'DBN'}= ${name}`, failure !== undefined);
    if (failure) console.post(...failure.split('\n'));
  }
  if (isAll) post('KEYWORD ALL', hasFailed);
  return !hasFailed;
}
