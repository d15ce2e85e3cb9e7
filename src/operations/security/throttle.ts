import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 30_000;
const FORGET_MS = 15 * 60_000;

export interface Attempt {
  /** Who is trying, and for what: an address and a user ID. The failures of each are counted. */
  readonly keys: readonly string[];
  /** False once the terminal has gone. */
  isWanted(): boolean;
  check(): Promise<boolean>;
}

/**
 * Slows the guessing of passwords. Each failure doubles the wait before the next try under the same key. Checks run one
 * at a time, so that hashing never takes the threads that write the log.
 */
export class Throttle {
  /** Oldest first. */
  readonly #failures = new Map<string, { readonly count: number; readonly at: number }>();
  readonly #closing = new AbortController();
  readonly #firstDelay: number;
  #lastCheck: Promise<unknown> = Promise.resolve();

  constructor(firstDelay = FIRST_DELAY_MS) {
    this.#firstDelay = firstDelay;
    setMaxListeners(0, this.#closing.signal);
  }

  /** Resolves with the outcome of the check, or with false if the attempt was given up. */
  async run(attempt: Attempt): Promise<boolean> {
    const { signal } = this.#closing;
    for (;;) {
      const turn = this.#lastCheck.then(() => this.#checkIfDue(attempt));
      this.#lastCheck = turn.catch(() => undefined);
      const outcome = await turn;
      if (outcome !== undefined) return outcome;
      await sleep(this.waitFor(attempt.keys), undefined, { signal }).catch(() => undefined);
    }
  }

  /** The milliseconds until the next try. */
  waitFor(keys: readonly string[]): number {
    const dueTimes = keys
      .flatMap((key) => this.#failures.get(key) ?? [])
      .map(({ count, at }) => at + Math.min(LONGEST_DELAY_MS, this.#firstDelay * 2 ** (count - 1)));
    return Math.max(0, Math.max(...dueTimes) - performance.now());
  }

  close(): void {
    this.#closing.abort();
  }

  async #checkIfDue({ keys, isWanted, check }: Attempt): Promise<boolean | undefined> {
    if (this.#closing.signal.aborted || !isWanted()) return false;
    if (this.waitFor(keys) > 0) return undefined;
    const passed = await check();
    this.#forgetOldFailures();
    for (const key of keys) {
      const count = (this.#failures.get(key)?.count ?? 0) + 1;
      this.#failures.delete(key);
      if (!passed) this.#failures.set(key, { count, at: performance.now() });
    }
    return passed;
  }

  #forgetOldFailures(): void {
    for (const [key, { at }] of this.#failures) {
      if (performance.now() - at < FORGET_MS) return;
      this.#failures.delete(key);
    }
  }
}
