import type { Form } from '../language/form.ts';
import type { Request } from '../request.ts';

export const SESSION_FORMS: readonly Form[] = [
  {
    verb: 'START',
    syntax: 'NODE name...',
    help: 'Lets a terminal of that name connect again.',
    run(request) {
      const { resources } = request;
      for (const name of nodesOf(request)) resources.change(resources.nodeNamed(name), { clear: ['STOPPED'] });
    },
  },
  {
    verb: 'START',
    syntax: 'USER name...',
    help: 'Lets the user sign on again.',
    run(request) {
      const { resources } = request;
      for (const name of usersOf(request)) resources.change(resources.userNamed(name), { clear: ['STOPPED'] });
    },
  },
  {
    verb: 'STOP',
    syntax: 'NODE name...',
    help: 'Disconnects the terminal, and refuses connections under its name.',
    run: stopNodes,
  },
  {
    verb: 'STOP',
    syntax: 'USER name...',
    help: "Ends the user's sessions, and refuses their sign-on.",
    run: stopUsers,
  },
];

function namesIn(request: Request, keyword: string, ...sources: readonly ReadonlyMap<string, unknown>[]): string[] {
  const names = sources.flatMap((source) => [...source.keys()]);
  return request.select(keyword, new Map(names.map((name) => [name, name])));
}

function nodesOf(request: Request): string[] {
  const { lterms, nodes } = request.resources;
  return namesIn(request, 'NODE', lterms, nodes);
}

function usersOf(request: Request): string[] {
  return namesIn(request, 'USER', request.operator.security.users, request.resources.users);
}

function stopNodes(request: Request): void {
  const { resources } = request;
  for (const name of nodesOf(request)) {
    if (name !== resources.master.name) {
      resources.change(resources.nodeNamed(name), { set: ['STOPPED'] });
      resources.lterms.get(name)?.subscriber?.close(`The operator has stopped node ${name}`);
    } else if (request.names('NODE', name)) {
      request.report.except('NODE', name, 'The master terminal always stays in service.');
    }
  }
}

function stopUsers(request: Request): void {
  const { resources } = request;
  for (const name of usersOf(request)) resources.change(resources.userNamed(name), { set: ['STOPPED'] });
  for (const lterm of resources.lterms.values()) request.operator.security.review(lterm);
}
