import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { readTextFile } from '../../base/cards/text-file.ts';
import { messageOf, UserError } from '../../base/errors/user-error.ts';
import { systemDisk } from '../../db/store/disk.ts';
import { systemErrorCode } from '../../db/store/errors.ts';
import { PASSWORD_HASH } from './password.ts';
import { ROLES } from './roles.ts';

const FORMAT = 1;
const OWNER_ONLY = 0o600;
export const USER_ID = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;

const USER = v.strictObject({
  id: v.pipe(v.string(), v.regex(USER_ID)),
  role: v.picklist(ROLES),
  /** Codes or generic names. Without the list, the user may enter any transaction. */
  transactions: v.optional(v.array(v.string())),
  password: PASSWORD_HASH,
});
const USERS = v.object({ format: v.literal(FORMAT), users: v.array(USER) });

export type User = v.InferOutput<typeof USER>;

export function usersFileIn(dataFolder: string): string {
  return join(dataFolder, 'users.json');
}

/** There are none if there is no file. No message quotes the file, since it holds hashes. */
export function readUsers(file: string): User[] {
  if (!existsSync(file)) return [];
  const content = parseJson(file, readTextFile(file).text);
  if (v.is(v.object({ format: v.pipe(v.number(), v.minValue(FORMAT + 1)) }), content)) {
    throw new UserError(`${file} has format ${content.format}, which needs a newer imslab.`);
  }
  const result = v.safeParse(USERS, content);
  if (result.success) return result.output.users;
  throw new UserError(`${file} is damaged at ${v.getDotPath(result.issues[0]) ?? 'its start'}. Mend or remove it.`);
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new UserError(`${file} is damaged: it is not JSON. Mend or remove it.`);
  }
}

/** Replaces the file in one step. The draft doubles as a lock, so that of two changes at once neither is lost. */
export function changeUsers(file: string, change: (users: readonly User[]) => readonly User[]): void {
  const draft = `${file}.new`;
  const descriptor = createDraft(draft);
  try {
    const users = change(readUsers(file)).toSorted((a, b) => (a.id < b.id ? -1 : 1));
    writeFileSync(descriptor, `${JSON.stringify({ format: FORMAT, users }, undefined, 2)}\n`);
    fsyncSync(descriptor);
  } catch (error) {
    rmSync(draft);
    throw error;
  } finally {
    closeSync(descriptor);
  }
  renameSync(draft, file);
  systemDisk(true).syncFolder(dirname(file));
}

function createDraft(draft: string): number {
  try {
    mkdirSync(dirname(draft), { recursive: true });
    return openSync(draft, 'wx', OWNER_ONLY);
  } catch (error) {
    const isTaken = systemErrorCode(error) === 'EEXIST' && existsSync(draft);
    throw new UserError(
      isTaken
        ? `Another command is changing the users. If none is, remove ${draft}.`
        : `Cannot write in ${dirname(draft)}: ${messageOf(error)}`,
    );
  }
}
