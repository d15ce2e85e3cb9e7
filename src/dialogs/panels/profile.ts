// A user's stored data, and the PROFILE panel that displays it.

import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { messageOf, UserError } from '../../base/errors/index.ts';
import { type Disk, parseJsonObject, replaceFile } from '../../db/store/index.ts';
import type { Lterm } from '../../dc/tm/index.ts';
import { namedRow } from './panel-handlers.ts';
import type { Panels } from './panels.ts';

const VERSION = 1;
const MAX_BYTES = 4 * 1024 * 1024;
const Stored = v.object({ version: v.number(), entries: v.optional(v.record(v.string(), v.unknown()), {}) });

export const ValuesSchema = v.record(v.string(), v.string());

/**
 * What the dialogs keep for one user: named entries in one JSON file. It is read at each use, since a user may be at
 * two terminals.
 */
export class Profile {
  readonly owner: string;
  readonly #path: string;

  /** The owner is the signed-on user. Without one, local terminals share a profile and a remote one has its own. */
  constructor(
    dataFolder: string,
    private readonly disk: Disk,
    { user, name, subscriber }: Lterm,
  ) {
    const terminal = subscriber?.remoteAddress === undefined ? 'local' : `terminal-${name}`;
    this.owner = user === undefined ? terminal : `user-${user}`;
    const stem = this.owner.replace(/[^\w-]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
    this.#path = join(dataFolder, 'profiles', `${stem}.json`);
  }

  entries(): Map<string, unknown> {
    if (!existsSync(this.#path)) return new Map();
    const text = this.#guarded('read', () => readFileSync(this.#path, 'utf8'));
    const stored = v.safeParse(Stored, parseJsonObject(text.replace(/^\uFEFF/, '')));
    if (!stored.success) {
      this.#guarded('set aside', () => renameSync(this.#path, `${this.#path}.damaged`));
      return new Map();
    }
    if (stored.output.version > VERSION) throw new UserError(`${this.#path} comes from a later release of imslab.`);
    return new Map(Object.entries(stored.output.entries));
  }

  /** Undefined if there is no such entry, or it has another shape. */
  get<T>(name: string, schema: v.GenericSchema<unknown, T>): T | undefined {
    const entry = v.safeParse(schema, this.entries().get(name));
    return entry.success ? entry.output : undefined;
  }

  /** `undefined` deletes the entry. */
  set(name: string, value: unknown): void {
    const entries = this.entries();
    if (JSON.stringify(entries.get(name)) === JSON.stringify(value)) return;
    const text = JSON.stringify({ version: VERSION, entries: Object.fromEntries(entries.set(name, value)) }, null, 1);
    if (value !== undefined && text.length > MAX_BYTES) {
      throw new UserError('Your stored data is full. Delete some of it with the command PROFILE.');
    }
    this.#guarded('write', () => {
      mkdirSync(dirname(this.#path), { recursive: true });
      replaceFile(this.disk, this.#path, Buffer.from(`${text}\n`));
    });
  }

  #guarded<T>(verb: string, action: () => T): T {
    try {
      return action();
    } catch (thrown) {
      throw new UserError(`Cannot ${verb} ${this.#path}: ${messageOf(thrown)}.`);
    }
  }
}

/** Lists what the dialogs keep for the user, to display and delete. */
export async function showStoredData(panels: Panels): Promise<void> {
  const remove = async (names: readonly string[], what: string): Promise<void> => {
    if (!(await panels.confirm('Delete stored data', [`This deletes ${what}.`]))) return;
    for (const name of names) panels.profile.set(name, undefined);
    panels.tell(`Deleted ${what}.`);
  };
  const rowOf = ([name, value]: [string, unknown]) => namedRow(name, { name, content: linesOf(value).join('; ') });
  await panels.show<string>('common/profile', {
    variables: () => ({ owner: panels.profile.owner }),
    rows: () => Array.from(panels.profile.entries(), rowOf),
    lineCommands: {
      S: (name) => panels.browse(`Stored data: ${name}`, linesOf(panels.profile.entries().get(name))),
      D: (name) => remove([name], name),
    },
    commands: { PURGE: () => remove([...panels.profile.entries().keys()], 'all your defaults and unfinished work') },
  });
}

function linesOf(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return String(value).split('\n');
  if (Array.isArray(value)) return value.flatMap(linesOf);
  return Object.entries(value).flatMap(([name, part]) => {
    const lines = linesOf(part);
    return lines.length > 1 ? [`${name}:`, ...lines.map((line) => `  ${line}`)] : [`${name} = ${lines.join('')}`];
  });
}
