// The practice application that lessons work on, and the )SETUP steps that change it.

import { rmSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../base/errors/index.ts';
import { named } from '../../base/gen/index.ts';
import type { Database, Program, Resource, Transaction } from '../../dc/tm/index.ts';
import { groupOf, loadDatabases, onlineEnvironment, runOnline, withOffline } from '../../operations/databases/index.ts';
import type { Operator } from '../../operations/operator/index.ts';
import { imageCopy } from '../../operations/recovery/index.ts';
import { Abend } from '../../programs/port/index.ts';
import type { OnlineSystem, ProgramSource, Region } from '../../programs/regions/index.ts';
import { WordReader } from './lesson/words.ts';
import type { PracticeApplication } from './tutor.ts';

/** Throws a UserError if it names something that is not the practice application's. */
export type SetUpStep = (practice: Practice) => unknown;

type SetUpAction = (practice: Practice, name: string) => unknown;

const SET_UP_ACTIONS: Readonly<Record<string, SetUpAction>> = {
  stop: ({ system, transactions }, name) =>
    system.resources.change(requireOwn(transactions, name), { set: ['STOPPED'] }),
  'stop-program': ({ system, programs }, name) =>
    system.resources.change(requireOwn(programs, name), { set: ['STOPPED'] }),
  offline: ({ system, databases }, name) => takeOffline(system, requireOwn(databases, name)),
  copy: ({ system, databases }, name) =>
    runOnline(system, (env) => imageCopy(env, [requireOwn(databases, name).name], { list: () => {} })),
  lose: ({ system, databases }, name) => lose(system, requireOwn(databases, name)),
  run: ({ system, programs }, name) =>
    system.scheduler.startBatch('BMP', { program: requireOwn(programs, name) }).ended,
  launch: (practice, name) => launch(practice, name, 'itself'),
  loop: (practice, name) => launch(practice, name, 'operator'),
};

/** The resources of a practice application: the only ones that the tutor changes. */
export class Practice {
  constructor(
    readonly system: Operator,
    private readonly application: PracticeApplication,
  ) {}

  /** Matched by file, since another application may have a program of the same name. */
  get programs(): Program[] {
    const { programFiles } = this.application;
    const all = [...this.system.resources.programs.values()];
    return all.filter(({ name, definition: { file } }) => file !== undefined && file === programFiles.get(name));
  }

  get transactions(): Transaction[] {
    const { programs, system } = this;
    return [...system.resources.transactions.values()].filter(({ definition }) => named(programs, definition.program));
  }

  /** The databases that it has load files for. */
  get databases(): Database[] {
    return [...this.application.loadFiles].flatMap(([name, [file]]) => {
      const database = this.system.resources.databases.get(name);
      return database && database.definition.loadFiles[0] === file ? [database] : [];
    });
  }

  /** Ends its work, starts its stopped resources, and reloads its databases. */
  async reset(): Promise<void> {
    await this.#restore(this.databases.some(({ name }) => this.system.control.store.databases.state(name) !== 'new'));
  }

  /** The same, but the data stays as the learner left it, unless a file is lost. */
  async cleanUp(): Promise<void> {
    await this.#restore(this.databases.some(({ name }) => this.system.control.store.databases.state(name) === 'lost'));
  }

  async #restore(withData: boolean): Promise<void> {
    await this.#endWork();
    if (withData) await this.#reload();
    const { resources } = this.system;
    const names = [...this.#members().map(({ name }) => name), ...this.transactions.map(({ name }) => name)];
    const areas = [...resources.areas.values()].filter(({ definition }) => names.includes(definition.database));
    const codes = [...resources.routingCodes.values()].filter(({ name }) => names.includes(name));
    const all: Resource[] = [...this.#members(), ...areas, ...codes, ...this.programs, ...this.transactions];
    for (const resource of all) {
      if (resource.statuses.size > 0) resources.change(resource, { clear: [...resource.statuses] });
    }
    for (const transaction of this.transactions) this.#undoAssignments(transaction);
  }

  /** The databases, with their indexes. */
  #members(): Database[] {
    const names = new Set(this.databases.flatMap(({ name }) => groupOf(onlineEnvironment(this.system), name)));
    return [...names].flatMap((name) => this.system.resources.databases.get(name) ?? []);
  }

  async #endWork(): Promise<void> {
    const { scheduler, tm } = this.system;
    for (const transaction of this.transactions) tm.discard(transaction);
    for (const region of scheduler.regions.values()) this.#endProgramIn(region);
    await nextTurn();
    for (const conversation of tm.conversations) {
      if (named(this.transactions, conversation.transaction)) tm.endConversation(conversation);
    }
    this.#leaveRecoveryLists();
  }

  /** An MPP region is kept, as it serves other applications too. A workbench that uses these databases is ended. */
  #endProgramIn(region: Region): void {
    const { scheduling } = region;
    const isOwn = named(this.programs, scheduling?.job.program.name ?? region.program);
    const isInTheWay =
      scheduling?.source.endedBy === 'user' && this.databases.some(({ name }) => scheduling.work.useOf(name));
    if (!isOwn && !isInTheWay) return;
    if (region.type === 'MPP') scheduling?.abort(new Abend('U0474', 'The tutor has reset its practice application'));
    else this.system.scheduler.stopRegion(region, scheduling?.wait?.for !== 'input');
  }

  #leaveRecoveryLists(): void {
    const { byToken } = this.system.recoveryLists;
    for (const list of byToken.values()) {
      const others = list.entries.filter(({ members }) => !this.databases.some(({ name }) => members.includes(name)));
      if (list.recovering || others.length === list.entries.length) continue;
      list.entries = others;
      if (others.length === 0) byToken.delete(list.token);
    }
  }

  async #reload(): Promise<void> {
    const { databases } = this;
    const [user] = databases.flatMap((database) => this.system.databases.usersOf(database));
    if (user) throw new UserError(`${user.job.program.name} is using the practice data. End it, and try again.`);
    const env = onlineEnvironment(this.system);
    const members = this.#members().map(({ name }) => name);
    const files = new Map(databases.map(({ name, definition }) => [name, definition.loadFiles]));
    await withOffline(env, [], members, () => loadDatabases(env, files, { replace: true }));
  }

  #undoAssignments(transaction: Transaction): void {
    const { resources } = this.system;
    const defined = Object.entries(resources.libraries.transactions.get(transaction.name) ?? {});
    const changed = defined.filter(([setting]) => setting in transaction.changes);
    transaction.assignedPriority = undefined;
    transaction.unavailableCount = 0;
    if (changed.length > 0) resources.change(transaction, { alter: Object.fromEntries(changed) });
  }
}

function requireOwn<T extends { readonly name: string }>(resources: readonly T[], name: string): T {
  const found = named(resources, name);
  if (!found) throw new UserError(`The lesson's set-up names ${name}, which is not part of its practice application.`);
  return found;
}

function launch({ system, programs }: Practice, name: string, endedBy: ProgramSource['endedBy']): void {
  const program = requireOwn(programs, name);
  const source = { ...system.scheduler.sourceOf(program), endedBy };
  system.scheduler.startBatch('BMP', { program, source }).ended.catch(system.control.fail);
}

export function readSetUpStep(line: string): SetUpStep {
  const words = new WordReader(line);
  const [[, action], name] = [words.choose(SET_UP_ACTIONS), words.name('The name')];
  words.end();
  return (practice) => action(practice, name);
}

async function takeOffline({ databases, resources }: OnlineSystem, database: Database): Promise<void> {
  await databases.allocate([database.name]);
  const [user] = databases.usersOf(database);
  if (user) throw new UserError(`${user.job.program.name} is using ${database.name}. End it, and try again.`);
  resources.change(database, { set: ['STOPPED'] });
  await databases.close(database);
}

/** Deletes the database's file. Starting it then fails, which leaves it stopped with the reason, as in IMS. */
async function lose(system: OnlineSystem, database: Database): Promise<void> {
  if (system.control.store.databases.state(database.name) !== 'lost') await takeOffline(system, database);
  rmSync(system.control.store.databases.path(database.name), { force: true });
  const failure = await system.databases.start(database);
  if (failure) system.control.console.post(failure);
}
