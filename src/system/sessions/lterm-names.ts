import { UserError } from '../../base/errors/user-error.ts';
import { MAX_LTERMS } from '../../base/limits/limits.ts';
import { type AttachRequest, NameRefusal } from '../../dc/terminal/connection.ts';
import type { Lterm } from '../../dc/tm/resources/lterm.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';

const LTERM_NAME = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/;
const MADE_UP_NAME = /^TCP(\d{5})$/;

const madeUpName = (number: number): string => `TCP${String(number).padStart(5, '0')}`;

/** Gives terminals their LTERMs, and takes back those that nothing needs any more. */
export class LtermNames {
  readonly #tm: TransactionManager;
  /** The numbers of made-up names that have been given back, highest first. */
  readonly #freed: number[] = [];
  #highest = 0;

  constructor(tm: TransactionManager) {
    this.#tm = tm;
  }

  /** The LTERM for a terminal that is connecting. Throws a `UserError` if it cannot have the one it asks for. */
  ltermFor(request: AttachRequest): Lterm {
    const { resources } = this.#tm;
    const { master, lterms, transactions } = resources;
    const asked = request.master ? master.name : request.lterm?.toUpperCase();
    const name = asked ?? (request.remoteAddress ? this.#networkName() : this.#localName());
    if (!LTERM_NAME.test(name))
      throw new NameRefusal('invalidName', `${name} cannot name an LTERM: use up to 8 letters and digits.`);
    if (transactions.has(name))
      throw new NameRefusal('invalidName', `${name} is a transaction code, so it cannot name an LTERM.`);
    if (name === master.name && request.remoteAddress) {
      throw new NameRefusal('invalidName', `${name} is the master terminal, which is not open to the network.`);
    }
    if (this.#isStopped(name)) throw new UserError(`The operator has stopped node ${name}.`);
    if (lterms.get(name)?.session) throw new NameRefusal('inUse', `LTERM ${name} is in use.`);
    if (!lterms.has(name)) this.#makeRoom();
    return resources.ltermNamed(name);
  }

  /** Drops a network terminal's made-up LTERM when its session ends, unless something still refers to it. */
  release(lterm: Lterm): void {
    const { queues, conversations, resources, isRunning } = this.#tm;
    const digits = MADE_UP_NAME.exec(lterm.name)?.[1];
    if (!digits || this.#isNeeded(lterm)) return;
    if (isRunning) queues.apply({ records: conversations.at(lterm).map((each) => conversations.end(each)) });
    resources.lterms.delete(lterm.name);
    const number = Number(digits);
    const place = this.#freed.findLastIndex((freed) => freed >= number);
    if (number <= this.#highest && this.#freed[place] !== number) this.#freed.splice(place + 1, 0, number);
  }

  /** A local terminal takes up where the last of its name left off. */
  #localName(): string {
    for (let number = 1; ; number++) {
      const name = `TERM${number}`;
      if (this.#isUsable(name) && !this.#tm.resources.lterms.get(name)?.session) return name;
    }
  }

  /** A network terminal may be anyone's, so it gets a name that nobody's output or conversation is waiting on. */
  #networkName(): string {
    this.#makeRoom();
    for (;;) {
      const name = madeUpName(this.#freed.pop() ?? ++this.#highest);
      if (this.#isUsable(name) && !this.#tm.resources.lterms.has(name)) return name;
    }
  }

  /** At the limit, the LTERMs that past terminals have left behind, and that no source defines, make way. */
  #makeRoom(): void {
    const { resources, conversations } = this.#tm;
    const { lterms, libraries, master } = resources;
    if (lterms.size < MAX_LTERMS) return;
    const defined = new Set([master, ...libraries.lterms].map(({ name }) => name));
    for (const lterm of lterms.values()) {
      if (lterm.session || defined.has(lterm.name) || this.#isNeeded(lterm)) continue;
      if (MADE_UP_NAME.test(lterm.name)) this.release(lterm);
      else if (conversations.at(lterm).length === 0) lterms.delete(lterm.name);
    }
    if (lterms.size < MAX_LTERMS) return;
    throw new UserError(`All ${MAX_LTERMS} LTERMs are in use or hold output. The operator can /DEQUEUE that.`);
  }

  #isNeeded(lterm: Lterm): boolean {
    return lterm.statuses.size > 0 || this.#tm.queues.refersTo(lterm);
  }

  #isUsable(name: string): boolean {
    return !this.#tm.resources.transactions.has(name) && !this.#isStopped(name);
  }

  #isStopped(node: string): boolean {
    return this.#tm.resources.nodes.get(node)?.has('STOPPED') !== undefined;
  }
}
