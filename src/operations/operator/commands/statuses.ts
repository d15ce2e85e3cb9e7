import { CLASSES } from '../../../base/gen/stage1/definition.ts';
import type { Resource, ResourceStatus } from '../../../dc/tm/resource.ts';
import { Database, Lterm, Transaction } from '../../../dc/tm/resource.ts';
import type { OnlineSystem } from '../../../programs/regions/region.ts';
import type { Form } from '../language/form.ts';
import type { Request } from '../request.ts';

const HELD_OUTPUT = 'all its output except a reply that it awaits in response mode';

type StatusVerb = keyof typeof CHANGES;
type Kind = keyof typeof SELECTORS;

/** The three stops replace one another. */
const CHANGES = {
  START: { clear: ['STOPPED', 'PSTOPPED', 'PURGING'] },
  STOP: { set: ['STOPPED'], clear: ['PSTOPPED', 'PURGING'] },
  PSTOP: { set: ['PSTOPPED'], clear: ['STOPPED', 'PURGING'] },
  PURGE: { set: ['PURGING'], clear: ['STOPPED', 'PSTOPPED'] },
  LOCK: { set: ['LOCKED'] },
  UNLOCK: { clear: ['LOCKED'] },
} as const satisfies Record<string, Partial<Record<'set' | 'clear', readonly ResourceStatus[]>>>;

const SELECTORS = {
  TRAN: (request) => request.select('TRAN', request.resources.transactions),
  PROGRAM: (request) => request.select('PROGRAM', request.resources.programs),
  DATABASE: (request) => request.select('DATABASE', request.resources.databases),
  LTERM: (request) => request.select('LTERM', request.resources.lterms),
  CLASS: classesOf,
} satisfies Record<string, (request: Request) => Resource[]>;

export const STATUS_FORMS: readonly Form[] = [
  form('START', 'TRAN', 'Lets it take input and be scheduled, clears USTOPPED, and resumes its suspended messages.'),
  form('START', 'PROGRAM', 'Lets the program be scheduled, as is needed after an abend.'),
  form('START', 'LTERM', 'Lets the terminal send and receive.'),
  form('START', 'CLASS', 'Lets the transactions of the class be scheduled.'),
  form('STOP', 'TRAN', 'Refuses input with DFS065, and schedules none of what is queued.'),
  form('STOP', 'PROGRAM', 'Keeps the program from being scheduled. Its input queues up.'),
  form('STOP', 'LTERM', `Refuses input from the terminal and message switches to it, and holds ${HELD_OUTPUT}.`),
  form('STOP', 'CLASS', 'Keeps the transactions of the class from being scheduled. Their input queues up.'),
  form('PSTOP', 'TRAN', 'Schedules nothing, but takes input, so the queue grows until /START.'),
  form('PSTOP', 'LTERM', `Takes the terminal's input, but holds ${HELD_OUTPUT}.`),
  form('PURGE', 'TRAN', 'Refuses input, but works off what is queued.'),
  form('PURGE', 'LTERM', 'Refuses message switches to the terminal, but delivers what is queued.'),
  form('LOCK', 'TRAN', 'Schedules nothing, but takes input. /START does not undo it.'),
  form('LOCK', 'PROGRAM', 'Keeps the program from being scheduled. /START does not undo it.'),
  form('LOCK', 'DATABASE', 'Keeps new work from the database. /START does not undo it.'),
  form('LOCK', 'LTERM', `Refuses the terminal's input, and holds ${HELD_OUTPUT}. /START does not undo it.`),
  form('UNLOCK', 'TRAN', 'Undoes /LOCK TRAN.'),
  form('UNLOCK', 'PROGRAM', 'Undoes /LOCK PROGRAM.'),
  form('UNLOCK', 'DATABASE', 'Undoes /LOCK DATABASE, and resumes the messages that were suspended for it.'),
  form('UNLOCK', 'LTERM', 'Undoes /LOCK LTERM.'),
];

function form(verb: StatusVerb, kind: Kind, help: string): Form {
  const syntax = `${kind} ${kind === 'CLASS' ? 'number' : 'name'}...`;
  const forPrograms = !(kind === 'LTERM' && verb.endsWith('LOCK'));
  return { verb, syntax, help, forPrograms, run: (request) => changeStatus(request, verb, kind) };
}

function changeStatus(request: Request, verb: StatusVerb, kind: Kind): void {
  const { resources, report } = request;
  const frees = verb === 'START' || verb === 'UNLOCK';
  for (const resource of SELECTORS[kind](request)) {
    const { name } = resource;
    if (resource === resources.master && !frees) {
      if (request.names(kind, name)) report.except(kind, name, 'The master terminal always stays in service.');
      continue;
    }
    resources.change(resource, CHANGES[verb]);
    if (frees) resume(request, resource);
    if (verb === 'START' && resource.has('LOCKED')) report.note(`${name} is still locked: /UNLOCK ${kind} ${name}.`);
  }
}

function resume({ tm, databases, control }: OnlineSystem, resource: Resource): void {
  if (resource instanceof Transaction) tm.resume(resource);
  if (resource instanceof Database) databases.resumeUsersOf(resource);
  if (resource instanceof Lterm) control.afterFlush(() => resource.subscriber?.outputReady());
}

/** ALL is every class that is in use or has a status. */
function classesOf(request: Request): Resource[] {
  const { resources } = request;
  const inUse = Array.from(resources.transactions.values(), ({ definition }) => definition.class);
  const isAll = request.names('CLASS', 'ALL');
  const numbers = isAll ? [...inUse, ...resources.classes.keys()] : request.args.numbers('CLASS', CLASSES);
  return [...new Set(numbers.map((number) => resources.classNumbered(number)))];
}
