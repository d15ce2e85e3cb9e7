// The commands that only set or clear a status: /START, /STOP, /PSTOP, /PURGE, /LOCK and /UNLOCK.

import { CLASSES } from '../../../base/gen/index.ts';
import { Database, Lterm, type Resource, type ResourceStatus, Transaction } from '../../../dc/tm/index.ts';
import type { OnlineSystem } from '../../../programs/regions/index.ts';
import { type CommandDefinition, defineCommands, type Request } from '../request.ts';

const HELD_OUTPUT = 'all its output except a reply that it awaits in response mode';

type StatusVerb = keyof typeof CHANGES;
type Kind = 'TRAN' | 'PROGRAM' | 'DATABASE' | 'LTERM' | 'RTCODE' | 'CLASS';

/** STOPPED, PSTOPPED and PURGING replace one another. */
const CHANGES = {
  START: { clear: ['STOPPED', 'PSTOPPED', 'PURGING'] },
  STOP: { set: ['STOPPED'], clear: ['PSTOPPED', 'PURGING'] },
  PSTOP: { set: ['PSTOPPED'], clear: ['STOPPED', 'PURGING'] },
  PURGE: { set: ['PURGING'], clear: ['STOPPED', 'PSTOPPED'] },
  LOCK: { set: ['LOCKED'] },
  UNLOCK: { clear: ['LOCKED'] },
} as const satisfies Record<string, Partial<Record<'set' | 'clear', readonly ResourceStatus[]>>>;

export const STATUS_COMMANDS = [
  command('START', 'RTCODE', 'Lets IFP regions take the messages of a routing code.'),
  command('START', 'TRAN', 'Lets it take input and be scheduled, clears USTOPPED, and resumes its suspended messages.'),
  command('START', 'PROGRAM', 'Lets the program be scheduled, as is needed after an abend.'),
  command('START', 'LTERM', 'Lets the terminal send and receive.'),
  command('START', 'CLASS', 'Lets the transactions of the class be scheduled.'),
  command(
    'STOP',
    'RTCODE',
    'Keeps its messages from IFP regions. They go to message regions, or are refused if only an IFP can run them.',
  ),
  command('STOP', 'TRAN', 'Refuses input with DFS065, and schedules none of what is queued.'),
  command('STOP', 'PROGRAM', 'Keeps the program from being scheduled. Its input queues up.'),
  command('STOP', 'LTERM', `Refuses input from the terminal and message switches to it, and holds ${HELD_OUTPUT}.`),
  command('STOP', 'CLASS', 'Keeps the transactions of the class from being scheduled. Their input queues up.'),
  command('PSTOP', 'TRAN', 'Schedules nothing, but takes input, so the queue grows until /START.'),
  command('PSTOP', 'LTERM', `Takes the terminal's input, but holds ${HELD_OUTPUT}.`),
  command('PURGE', 'TRAN', 'Refuses input, but works off what is queued.'),
  command('PURGE', 'LTERM', 'Refuses message switches to the terminal, but delivers what is queued.'),
  command('LOCK', 'TRAN', 'Schedules nothing, but takes input. /START does not undo it.'),
  command('LOCK', 'PROGRAM', 'Keeps the program from being scheduled. /START does not undo it.'),
  command('LOCK', 'DATABASE', 'Keeps new work from the database. /START does not undo it.'),
  command('LOCK', 'LTERM', `Refuses the terminal's input, and holds ${HELD_OUTPUT}. /START does not undo it.`),
  command('UNLOCK', 'TRAN', 'Undoes /LOCK TRAN.'),
  command('UNLOCK', 'PROGRAM', 'Undoes /LOCK PROGRAM.'),
  command('UNLOCK', 'DATABASE', 'Undoes /LOCK DATABASE, and resumes the messages that were suspended for it.'),
  command('UNLOCK', 'LTERM', 'Undoes /LOCK LTERM.'),
].flat();

function command(verb: StatusVerb, kind: Kind, help: string): CommandDefinition[] {
  const usage = `/${verb} ${kind} ${kind === 'CLASS' ? 'number' : 'name'}...`;
  const forPrograms = !(kind === 'LTERM' && verb.endsWith('LOCK'));
  const run = (request: Request): void => changeStatus(request, verb, kind);
  return defineCommands({ [usage]: { help, forPrograms, run } });
}

function changeStatus(request: Request, verb: StatusVerb, kind: Kind): void {
  const { resources, args, reply } = request;
  const isRelease = verb === 'START' || verb === 'UNLOCK';
  const selected: readonly Resource[] = kind === 'CLASS' ? classesOf(request) : request.select(kind);
  for (const resource of selected) {
    const { name } = resource;
    if (resource === resources.master && !isRelease) {
      if (args.includes(kind, name)) reply.except(kind, name, 'The master terminal always stays in service.');
      continue;
    }
    resources.change(resource, CHANGES[verb]);
    if (isRelease) resume(request, resource);
    if (verb === 'START' && resource.has('LOCKED')) reply.note(`${name} is still locked: /UNLOCK ${kind} ${name}.`);
  }
}

function resume({ tm, databases, control }: OnlineSystem, resource: Resource): void {
  if (resource instanceof Transaction) tm.resume(resource);
  if (resource instanceof Database) databases.resumeUsersOf(resource);
  if (resource instanceof Lterm) control.afterFlush(() => resource.subscriber?.outputReady());
}

/** ALL is every class that is in use or has a status. */
function classesOf({ resources, args }: Request): Resource[] {
  const inUse = Array.from(resources.transactions.values(), ({ definition }) => definition.class);
  const isAll = args.includes('CLASS', 'ALL');
  const numbers = isAll ? [...inUse, ...resources.classes.keys()] : args.numbers('CLASS', CLASSES);
  return [...new Set(numbers.map((number) => resources.dynamic('CLASS', String(number))))];
}
