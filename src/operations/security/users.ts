// The users' file: its format, the changes that `imslab user` makes, and a running system's view of it.

import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { readTextFile } from '../../base/cards/index.ts';
import { messageOf, systemErrorCode, UserError } from '../../base/errors/index.ts';
import { stampOf } from '../../base/files/index.ts';
import { GENERIC_NAME, IMS_NAME } from '../../base/text/index.ts';
import { systemDisk } from '../../db/store/index.ts';
import { ROLES } from '../roles/index.ts';
import { hashPassword, PASSWORD_HASH } from './password.ts';

const FORMAT = 1;
const OWNER_ONLY = 0o600;

const USER = v.strictObject({
  id: v.pipe(v.string(), v.regex(IMS_NAME)),
  role: v.picklist(ROLES),
  /** Codes or generic names. Without the list, the user may enter any transaction. */
  transactions: v.optional(v.array(v.string())),
  password: PASSWORD_HASH,
});
const USERS = v.object({ format: v.literal(FORMAT), users: v.array(USER) });

export type User = v.InferOutput<typeof USER>;

export const usersFileIn = (dataFolder: string): string => join(dataFolder, 'users.json');

/** A missing file means no users. No message quotes the file, since it holds hashes. */
export function readUsers(file: string): User[] {
  if (!existsSync(file)) return [];
  const content = parseJson(file, readTextFile(file).text);
  if (v.is(v.object({ format: v.pipe(v.number(), v.minValue(FORMAT + 1)) }), content)) {
    throw new UserError(`${file} has format ${content.format}, which needs a newer imslab.`);
  }
  const result = v.safeParse(USERS, content);
  if (result.success) return result.output.users;
  throw new UserError(`${file} is damaged at ${v.getDotPath(result.issues[0]) ?? 'its start'}. Fix or remove it.`);
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new UserError(`${file} is damaged: it is not JSON. Fix or remove it.`);
  }
}

/** Replaces the file in one step. The temporary file is also a lock, so two changes at once cannot lose one. */
export function changeUsers(file: string, change: (users: readonly User[]) => readonly User[]): void {
  const temporary = `${file}.new`;
  const descriptor = createTemporary(temporary);
  try {
    const users = change(readUsers(file)).toSorted((a, b) => (a.id < b.id ? -1 : 1));
    writeFileSync(descriptor, `${JSON.stringify({ format: FORMAT, users }, undefined, 2)}\n`);
    fsyncSync(descriptor);
  } catch (error) {
    rmSync(temporary);
    throw error;
  } finally {
    closeSync(descriptor);
  }
  renameSync(temporary, file);
  systemDisk(true).syncFolder(dirname(file));
}

function createTemporary(temporary: string): number {
  try {
    mkdirSync(dirname(temporary), { recursive: true });
    return openSync(temporary, 'wx', OWNER_ONLY);
  } catch (error) {
    const isTaken = systemErrorCode(error) === 'EEXIST' && existsSync(temporary);
    if (isTaken) throw new UserError(`Another command is changing the users. If none is, remove ${temporary}.`);
    throw new UserError(`Cannot write in ${dirname(temporary)}: ${messageOf(error)}`);
  }
}

/** It is called only after every other check has passed. */
type AskForPassword = () => Promise<string>;

type NewUser = Omit<User, 'password'>;

export async function addUser(file: string, { id, role, transactions }: NewUser, ask: AskForPassword): Promise<void> {
  const requireNew = (users: readonly User[]): void => {
    if (users.some((user) => user.id === id)) throw new UserError(`User ${id} exists already.`);
  };
  if (!IMS_NAME.test(id)) throw new UserError('A user ID has up to 8 letters, digits, @, # or $, and no digit first.');
  const faulty = transactions?.find((code) => !GENERIC_NAME.test(code));
  if (faulty !== undefined) throw new UserError(`"${faulty}" is neither a transaction code nor a generic name.`);
  requireNew(readUsers(file));
  const user = { id, role, transactions, password: await hashPassword(await ask()) };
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

const without = (users: readonly User[], id: string): User[] => users.filter((user) => user.id !== id);

/** The users as a running system sees them. It reads their file again whenever that has changed. */
export class UserDirectory {
  #version: string;
  #users: ReadonlyMap<string, User>;

  /** Throws a `UserError` if the file is damaged. Damage that comes later leaves no users, and gives a warning. */
  constructor(
    private readonly file: string,
    private readonly warn: (line: string) => void,
  ) {
    this.#version = stampOf(file);
    this.#users = this.#read();
  }

  get users(): ReadonlyMap<string, User> {
    const version = stampOf(this.file);
    if (version === this.#version) return this.#users;
    this.#version = version;
    try {
      this.#users = this.#read();
    } catch (error) {
      this.#users = new Map();
      this.warn(`Nobody can sign on. ${messageOf(error)}`);
    }
    return this.#users;
  }

  #read(): Map<string, User> {
    return new Map(readUsers(this.file).map((user) => [user.id, user]));
  }
}
