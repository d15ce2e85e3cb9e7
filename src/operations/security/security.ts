import { isDeepStrictEqual } from 'node:util';
import { matcherOf } from '../../base/text/index.ts';
import { type ControlRegion, type Lterm, noteRecord, type TransactionManager } from '../../dc/tm/index.ts';
import type { Role } from '../roles/index.ts';
import { isPasswordOf, Throttle } from './password.ts';
import { type User, UserDirectory, usersFileIn } from './users.ts';

const REVIEW_MS = 1000;

/** `wrong` is an unknown user as well as a bad password, so that nobody can probe for user IDs. */
export type SignOnRefusal = 'wrong' | 'stopped';
export type SignOnOutcome = 'accepted' | SignOnRefusal;

export const SIGN_ON_REFUSALS: Readonly<Record<SignOnRefusal, string>> = {
  wrong: 'REJECTED 08: the user ID or the password is wrong.',
  stopped: 'REJECTED 28: the operator has stopped this user.',
};

/** Who is at each terminal, and what they may do. */
export class Security {
  readonly #control: ControlRegion;
  readonly #tm: TransactionManager;
  /** Undefined unless sign-on is in use. */
  readonly #directory: UserDirectory | undefined;
  readonly #throttle = new Throttle();
  /** Each user's entry as it was when they signed on. */
  readonly #signedOn = new Map<Lterm, User>();
  readonly #reviews: NodeJS.Timeout | undefined;

  constructor(control: ControlRegion, tm: TransactionManager, requiresSignOn: boolean) {
    this.#control = control;
    this.#tm = tm;
    if (!requiresSignOn) return;
    this.#directory = new UserDirectory(usersFileIn(control.store.folder), (line) => control.console.post(line));
    this.#reviews = setInterval(() => this.#reviewAll(), REVIEW_MS).unref();
    if (this.users.size === 0)
      control.console.post('Sign-on is required, and there are no users. imslab user add adds one.');
  }

  get requiresSignOn(): boolean {
    return this.#directory !== undefined;
  }

  get users(): ReadonlyMap<string, User> {
    return this.#directory?.users ?? new Map();
  }

  mustSignOn(lterm: Lterm): boolean {
    return this.commandRoleOf(lterm) === undefined;
  }

  /** The role for commands. Undefined for a terminal that has not signed on yet. */
  commandRoleOf(lterm: Lterm): Role | undefined {
    if (lterm === this.#control.resources.master) return 'administrator';
    return this.requiresSignOn ? this.#signedOn.get(lterm)?.role : 'user';
  }

  /** The role for panels: as for commands, except that without sign-on any local terminal is an administrator. */
  authorityOf(lterm: Lterm): Role | undefined {
    const isLocal = lterm.subscriber !== undefined && lterm.subscriber.remoteAddress === undefined;
    return isLocal && !this.requiresSignOn ? 'administrator' : this.commandRoleOf(lterm);
  }

  /** `user` is an LTERM's name where nobody was signed on. */
  mayEnter(user: string, transaction: string): boolean {
    const { master, lterms } = this.#control.resources;
    if (!this.requiresSignOn || user === master.name) return true;
    const entry = this.users.get(user);
    return entry ? (entry.transactions?.some((name) => matcherOf(name)(transaction)) ?? true) : lterms.has(user);
  }

  async signOn(lterm: Lterm, id: string, password: string): Promise<SignOnOutcome> {
    const { resources } = this.#control;
    const { subscriber } = lterm;
    const isWanted = (): boolean => this.#control.isUp && lterm.subscriber === subscriber;
    // A user who had the master's name would pass for the master.
    const user = id === resources.master.name ? undefined : this.users.get(id);
    const keys = [`address ${subscriber?.remoteAddress}`, `user ${id}`];
    const isRight = await this.#throttle.run({ keys, isWanted, check: () => isPasswordOf(user?.password, password) });
    if (!isWanted()) return 'wrong';
    if (!isRight || !user || !this.#isCurrent(user)) return this.#refuse(lterm, user, 'wrong');
    if (resources.users.get(id)?.has('STOPPED')) return this.#refuse(lterm, user, 'stopped');
    this.signOff(lterm);
    this.#signedOn.set(lterm, user);
    this.#tm.setUser(lterm, id);
    this.#log('sign', lterm, `${id} signed on`);
    return 'accepted';
  }

  /** Also ends the preset mode, and a wait for a reply that is no part of a conversation. */
  signOff(lterm: Lterm): void {
    if (this.#signedOn.delete(lterm)) this.#log('sign', lterm, `${lterm.user} signed off`);
    this.#tm.setUser(lterm, undefined);
  }

  /** Ends the session of a user who has been stopped or removed, or whose role or password has changed. */
  review(lterm: Lterm): void {
    const user = this.#signedOn.get(lterm);
    const { master, users } = this.#control.resources;
    const isStopped = user && users.get(user.id)?.has('STOPPED');
    if (!user || (!isStopped && this.#isCurrent(user))) return;
    this.signOff(lterm);
    const change = isStopped ? 'stopped' : 'changed or removed';
    if (lterm !== master) lterm.subscriber?.close(`User ${user.id} has been ${change}`);
  }

  /** Cancels the sign-ons that are waiting to be checked. */
  close(): void {
    clearInterval(this.#reviews);
    this.#throttle.close();
  }

  #reviewAll(): void {
    try {
      for (const lterm of this.#signedOn.keys()) this.review(lterm);
    } catch (error) {
      this.#control.fail(error);
    }
  }

  #isCurrent({ id, role, password }: User): boolean {
    const now = this.users.get(id);
    return now?.role === role && isDeepStrictEqual(now.password, password);
  }

  /** An ID that is not known is not recorded, since it may be a password in the wrong field. */
  #refuse(lterm: Lterm, user: User | undefined, outcome: SignOnOutcome): SignOnOutcome {
    const text = `Sign-on as ${user?.id ?? 'an unknown user'} was refused`;
    this.#log('securityViolation', lterm, text);
    this.#control.console.post(`${text} at ${lterm.name} (${lterm.subscriber?.remoteAddress ?? 'local'}).`);
    return outcome;
  }

  #log(type: 'sign' | 'securityViolation', { name }: Lterm, text: string): void {
    if (this.#control.isUp) this.#control.log(noteRecord(type, name, text));
  }
}
