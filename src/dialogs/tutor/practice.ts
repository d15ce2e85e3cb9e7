// The practice application that lessons work on, and the )SETUP steps that change it.

import { rmSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../base/errors/user-error.ts';
import { discardInput } from '../../dc/tm/queues/discard.ts';
import type { Database } from '../../dc/tm/resources/database.ts';
import type { Program } from '../../dc/tm/resources/program.ts';
import type { Resource } from '../../dc/tm/resources/resource.ts';
import type { Transaction } from '../../dc/tm/resources/transaction.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import { loadDatabases } from '../../operations/databases/loading.ts';
import type { Operator } from '../../operations/operator/operator.ts';
import { groupOf, onlineEnvironment } from '../../operations/recovery/environment.ts';
import { imageCopy } from '../../operations/recovery/image-copy.ts';
import { withOffline } from '../../operations/recovery/out-of-service.ts';
import { runOnline } from '../../operations/recovery/while-up.ts';
import { Abend } from '../../programs/port/call-port.ts';
import type { Region } from '../../programs/regions/region.ts';
import { WordReader } from './lesson/words.ts';
import type { PracticeApplication } from './tutor.ts';

/** Throws a UserError if it names something that is not the practice application's. */
export type SetUpStep = (practice: Practice) => unknown;

type SetUpAction = (practice: Practice, name: string) => unknown;

const SET_UP_ACTIONS: Readonly<Record<string, SetUpAction>> = {
  stop: ({ tm, transactions }, name) => tm.resources.change(requireOwn(transactions, name), { set: ['STOPPED'] }),
  'stop-program': ({ tm, programs }, name) => tm.resources.change(requireOwn(programs, name), { set: ['STOPPED'] }),
  offline: ({ tm, databases }, name) => takeOffline(tm, requireOwn(databases, name)),
  copy: ({ tm, databases }, name) =>
    runOnline(tm, (env) => imageCopy(env, [requireOwn(databases, name).name], { list: () => {} })),
  lose: ({ tm, databases }, name) => lose(tm, requireOwn(databases, name)),
  run: ({ tm, programs }, name) => tm.scheduler.startBmp({ program: requireOwn(programs, name) }).ended,
  launch: (practice, name) => launch(practice, name, false),
  loop: (practice, name) => launch(practice, name, true),
};

/** The resources of a practice application: the only ones that the tutor changes. */
export class Practice {
  readonly tm: TransactionManager;
  readonly #operator: Operator;
  readonly #application: PracticeApplication;

  constructor(operator: Operator, application: PracticeApplication) {
    this.tm = operator.tm;
    this.#operator = operator;
    this.#application = application;
  }

  /** Matched by file, since another application may have a program of the same name. */
  get programs(): Program[] {
    const { programFiles } = this.#application;
    const all = [...this.tm.resources.programs.values()];
    return all.filter(({ name, definition: { file } }) => file !== undefined && file === programFiles.get(name));
  }

  get transactions(): Transaction[] {
    const names = this.programs.map(({ name }) => name);
    return [...this.tm.resources.transactions.values()].filter(({ definition }) => names.includes(definition.program));
  }

  /** The databases that it has load files for. */
  get databases(): Database[] {
    return [...this.#application.loadFiles].flatMap(([name, [file]]) => {
      const database = this.tm.resources.databases.get(name);
      return database && database.definition.loadFiles[0] === file ? [database] : [];
    });
  }

  /** Ends its work, starts all that is stopped, and reloads its databases. */
  async reset(): Promise<void> {
    const isUsed = this.databases.some(({ name }) => this.tm.store.databases.state(name) !== 'new');
    await this.#restore(isUsed);
  }

  /** The same, but the data stays as the learner left it, unless a file is lost. */
  async cleanUp(): Promise<void> {
    await this.#restore(this.databases.some(({ name }) => this.tm.store.databases.state(name) === 'lost'));
  }

  async #restore(withData: boolean): Promise<void> {
    await this.#endWork();
    if (withData) await this.#reload();
    const { resources } = this.tm;
    const names = [...this.#members().map(({ name }) => name), ...this.transactions.map(({ name }) => name)];
    const areas = [...resources.areas.values()].filter(({ definition }) => names.includes(definition.database));
    const codes = [...resources.routingCodes.values()].filter(({ name }) => names.includes(name));
    for (const resource of [...this.#members(), ...areas, ...codes, ...this.programs, ...this.transactions]) {
      this.#start(resource);
    }
    for (const transaction of this.transactions) this.#undoAssignments(transaction);
  }

  /** The databases, with their indexes. */
  #members(): Database[] {
    const names = new Set(this.databases.flatMap(({ name }) => groupOf(onlineEnvironment(this.tm), name)));
    return [...names].flatMap((name) => this.tm.resources.databases.get(name) ?? []);
  }

  async #endWork(): Promise<void> {
    const { scheduler, conversations, queues } = this.tm;
    for (const transaction of this.transactions) discardInput(this.tm, transaction);
    for (const region of scheduler.regions.values()) this.#endProgramIn(region);
    await nextTurn();
    for (const conversation of conversations.all) {
      const isOwn = this.transactions.some(({ name }) => name === conversation.transaction);
      if (isOwn) queues.apply({ records: [conversations.end(conversation)] });
    }
    this.#leaveRecoveryLists();
  }

  /**
   * A message region serves other applications too, so it stays. A workbench that uses these databases ends.
   */
  #endProgramIn(region: Region): void {
    const { scheduling } = region;
    const isOwn = this.programs.some(({ name }) => name === (scheduling?.job.program.name ?? region.program));
    const isInTheWay = scheduling?.job.interactive && this.databases.some(({ name }) => scheduling.work.useOf(name));
    if (!isOwn && !isInTheWay) return;
    if (region.type === 'TP') scheduling?.abort(new Abend('U0474', 'The tutor has reset its practice application'));
    else this.tm.scheduler.stopRegion(region, scheduling?.wait?.for !== 'input');
  }

  #leaveRecoveryLists(): void {
    const { byToken } = this.#operator.recoveryLists;
    for (const list of byToken.values()) {
      const others = list.entries.filter(({ members }) => !this.databases.some(({ name }) => members.includes(name)));
      if (list.recovering || others.length === list.entries.length) continue;
      list.entries = others;
      if (others.length === 0) byToken.delete(list.token);
    }
  }

  async #reload(): Promise<void> {
    const { tm, databases } = this;
    const [user] = databases.flatMap((database) => tm.databases.usersOf(database));
    if (user) throw new UserError(`${user.job.program.name} is using the practice data. End it, and try again.`);
    const env = onlineEnvironment(tm);
    const members = this.#members().map(({ name }) => name);
    const files = new Map(databases.map(({ name, definition }) => [name, definition.loadFiles]));
    await withOffline(env, [], members, () => loadDatabases(env, files, { replace: true }));
  }

  #start(resource: Resource): void {
    if (resource.statuses.size > 0) this.tm.resources.change(resource, { clear: [...resource.statuses] });
  }

  #undoAssignments(transaction: Transaction): void {
    const { resources } = this.tm;
    const defined = Object.entries(resources.libraries.transactions.get(transaction.name) ?? {});
    const changed = defined.filter(([setting]) => setting in transaction.changes);
    transaction.assignedPriority = undefined;
    transaction.unavailableCount = 0;
    if (changed.length > 0) resources.change(transaction, { alter: Object.fromEntries(changed) });
  }
}

function requireOwn<Resource extends { readonly name: string }>(
  resources: readonly Resource[],
  name: string,
): Resource {
  const found = resources.find((resource) => resource.name === name);
  if (!found) throw new UserError(`The lesson's set-up names ${name}, which is not part of its practice application.`);
  return found;
}

export function readSetUpStep(line: string): SetUpStep {
  const words = new WordReader(line);
  const [[, action], name] = [words.choose(SET_UP_ACTIONS), words.name('The name')];
  words.end();
  return (practice) => action(practice, name);
}

async function takeOffline(tm: TransactionManager, database: Database): Promise<void> {
  await tm.databases.allocate([database.name]);
  const [user] = tm.databases.usersOf(database);
  if (user) throw new UserError(`${user.job.program.name} is using ${database.name}. End it, and try again.`);
  tm.resources.change(database, { set: ['STOPPED'] });
  await tm.databases.close(database);
}

/** The failed start leaves the database as IMS would find it: stopped, with the reason. */
async function lose(tm: TransactionManager, database: Database): Promise<void> {
  if (tm.store.databases.state(database.name) !== 'lost') await takeOffline(tm, database);
  rmSync(tm.store.databases.path(database.name), { force: true });
  const failure = await tm.databases.start(database);
  if (failure) tm.console.post(failure);
}

function launch({ tm, programs }: Practice, name: string, isEndless: boolean): void {
  tm.scheduler.startBmp({ program: requireOwn(programs, name), isEndless }).ended.catch(tm.fail);
}
