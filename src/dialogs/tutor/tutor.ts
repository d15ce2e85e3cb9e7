import type { DialogTerminal } from '../dialog/dialog.ts';
import { Profile } from '../panels/profile.ts';
import type { TutorHost } from './host.ts';
import { Learner } from './learner.ts';

/** The tutor of one system. It has a learner for each person who is using it. */
export class Tutor {
  readonly #host: TutorHost;
  readonly #learners = new Map<string, Learner>();

  constructor(host: TutorHost) {
    this.#host = host;
    host.arrivals.listen((terminal) => this.#learners.get(this.#profileOf(terminal).owner)?.adoptTerminals());
  }

  /** Opens the tutor's pages on a terminal. */
  open(terminal: DialogTerminal): void {
    if (!this.#host.terminals.has(terminal)) return;
    const profile = this.#profileOf(terminal);
    const { owner } = profile;
    const learner: Learner =
      this.#learners.get(owner) ??
      new Learner(this.#host, profile, {
        owns: (other) =>
          !this.#host.operator.security.mustSignOn(other.lterm) && this.#profileOf(other).owner === owner,
        others: () => [...this.#learners.values()].filter((other) => other !== learner),
        gone: () => this.#learners.delete(owner),
      });
    this.#learners.set(owner, learner);
    learner.open(terminal);
  }

  #profileOf({ lterm }: DialogTerminal): Profile {
    const { folder, disk } = this.#host.operator.tm.store;
    return new Profile(folder, disk, lterm);
  }
}
