import { statSync } from 'node:fs';
import { messageOf } from '../../base/errors/user-error.ts';
import { readUsers, type User } from './users-file.ts';

/** The users as a running system sees them. It reads their file again whenever that has changed. */
export class UserDirectory {
  readonly #file: string;
  readonly #warn: (line: string) => void;
  #version: string;
  #users: ReadonlyMap<string, User>;

  /** Throws a `UserError` if the file is damaged. Damage that comes later leaves no users, and gives a warning. */
  constructor(file: string, warn: (line: string) => void) {
    this.#file = file;
    this.#warn = warn;
    this.#version = this.#versionOnDisk();
    this.#users = this.#read();
  }

  get users(): ReadonlyMap<string, User> {
    const version = this.#versionOnDisk();
    if (version === this.#version) return this.#users;
    this.#version = version;
    try {
      this.#users = this.#read();
    } catch (error) {
      this.#users = new Map();
      this.#warn(`Nobody can sign on. ${messageOf(error)}`);
    }
    return this.#users;
  }

  #read(): Map<string, User> {
    return new Map(readUsers(this.#file).map((user) => [user.id, user]));
  }

  #versionOnDisk(): string {
    const found = statSync(this.#file, { throwIfNoEntry: false });
    return found ? `${found.ino} ${found.ctimeMs} ${found.size}` : '';
  }
}
