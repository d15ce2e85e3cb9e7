import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../../base/errors/user-error.ts';
import { discardInput } from '../../../dc/tm/queues/discard.ts';
import type { Database } from '../../../dc/tm/resources/database.ts';
import type { Program } from '../../../dc/tm/resources/program.ts';
import type { Resource } from '../../../dc/tm/resources/resource.ts';
import type { Transaction } from '../../../dc/tm/resources/transaction.ts';
import type { TransactionManager } from '../../../dc/tm/transaction-manager.ts';
import { loadDatabases } from '../../../operations/databases/loading.ts';
import type { Operator } from '../../../operations/operator/operator.ts';
import { groupOf, onlineEnvironment } from '../../../operations/recovery/environment.ts';
import { withOffline } from '../../../operations/recovery/out-of-service.ts';
import { Abend } from '../../../programs/port/call-port.ts';
import type { Region } from '../../../programs/regions/region.ts';
import type { PracticeApplication } from '../host.ts';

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

  /** Its files decide, not its names, since another application may have taken one of those. */
  get programs(): Program[] {
    const { programFiles } = this.#application;
    const all = [...this.tm.resources.programs.values()];
    return all.filter(({ name, definition: { file } }) => file !== undefined && file === programFiles.get(name));
  }

  get transactions(): Transaction[] {
    const names = this.programs.map(({ name }) => name);
    return [...this.tm.resources.transactions.values()].filter(({ definition }) => names.includes(definition.program));
  }

  /** Those that it has load data for. */
  get databases(): Database[] {
    return [...this.#application.loadFiles].flatMap(([name, [file]]) => {
      const database = this.tm.resources.databases.get(name);
      return database && database.definition.loadFiles[0] === file ? [database] : [];
    });
  }

  /** Ends its work, starts all that is stopped, and gives its databases their first data again. */
  async reset(): Promise<void> {
    const isUsed = this.databases.some(({ name }) => this.tm.store.databases.state(name) !== 'new');
    await this.#restore(isUsed);
  }

  /** The same, but the data stays as the learner left it, unless a file is lost. */
  async tidy(): Promise<void> {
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
   * A message region serves other applications too, so it stays. A workbench goes if it has touched these databases.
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
