// What `imslab user` does to the users' file.
import { UserError } from '../../base/errors/user-error.ts';
import { GENERIC_NAME } from '../operator/language/generic-names.ts';
import { hashPassword } from './password.ts';
import type { Role } from './roles.ts';
import { changeUsers, readUsers, USER_ID, type User } from './users-file.ts';

/** It is called only once all else has been found in order. */
type AskForPassword = () => Promise<string>;

export interface NewUser {
  readonly id: string;
  readonly role: Role;
  readonly transactions?: readonly string[] | undefined;
}

export async function addUser(file: string, { id, role, transactions }: NewUser, ask: AskForPassword): Promise<void> {
  const requireNew = (users: readonly User[]): void => {
    if (users.some((user) => user.id === id)) throw new UserError(`User ${id} exists already.`);
  };
  if (!USER_ID.test(id)) throw new UserError('A user ID has up to 8 letters, digits, @, # or $, and no digit first.');
  const faulty = transactions?.find((code) => !GENERIC_NAME.test(code));
  if (faulty !== undefined) throw new UserError(`"${faulty}" is neither a transaction code nor a generic name.`);
  requireNew(readUsers(file));
  const user = { id, role, transactions: transactions && [...transactions], password: await hashPassword(await ask()) };
  changeUsers(file, (users) => {
    requireNew(users);
    return [...users, user];
  });
}

export async function changePassword(file: string, id: string, ask: AskForPassword): Promise<void> {
  requireUser(readUsers(file), id);
  const password = await hashPassword(await ask());
  changeUsers(file, (users) => [...without(users, id), { ...requireUser(users, id), password }]);
}

export function removeUser(file: string, id: string): void {
  requireUser(readUsers(file), id);
  changeUsers(file, (users) => without(users, id));
}

function requireUser(users: readonly User[], id: string): User {
  const user = users.find((candidate) => candidate.id === id);
  if (!user) throw new UserError(`There is no user ${id}. imslab user list shows the users.`);
  return user;
}

function without(users: readonly User[], id: string): User[] {
  return users.filter((user) => user.id !== id);
}
