import type { Answer, Form } from '../language/form.ts';
import type { Request } from '../request.ts';
import { conditions, Table } from './table.ts';

const USERS = new Table(['USER', 9], ['ROLE', 14], ['NODE', 9], ['STATUS', 0]);

export const USER_DISPLAYS: readonly Form[] = [
  {
    verb: 'DISPLAY',
    syntax: 'USER name...',
    help: 'The users who are signed on or stopped, with their roles and terminals.',
    run: displayUsers,
  },
];

function displayUsers(request: Request): Answer {
  const { lterms, users } = request.resources;
  const directory = request.operator.security.users;
  const signedOn = [...lterms.values()].filter(({ user }) => user);
  const stopped = [...users.values()].filter((user) => user.has('STOPPED'));
  const ids = [...signedOn.map(({ user = '' }) => user), ...stopped.map(({ name }) => name)];
  const rows = request.select('USER', new Map(ids.map((id) => [id, id]))).flatMap((id) => {
    const nodes = signedOn.filter(({ user }) => user === id).map(({ name }) => name);
    const row = (node: string): string =>
      USERS.row(id, directory.get(id)?.role.toUpperCase(), node, conditions(users.get(id), node && 'SIGNED ON'));
    return (nodes.length > 0 ? nodes : ['']).map(row);
  });
  return { display: [USERS.heading, ...(ids.length > 0 ? rows : ['  NO USERS SIGNED ON'])] };
}
