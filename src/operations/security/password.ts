// Hashes and checks passwords, and slows down guessing.

import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { UserError } from '../../base/errors/index.ts';

export const MAX_PASSWORD_LENGTH = 64;
const SALT_BYTES = 16;
const HASH_BYTES = 32;
/** 32 MiB, and about a quarter of a second. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const MAX_MEMORY = 512 * 1024 * 1024;
const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 30_000;
const FORGET_MS = 15 * 60_000;

const upTo = (most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(most));
const hex = (bytes: number): v.GenericSchema<string> => v.pipe(v.string(), v.hexadecimal(), v.length(2 * bytes));

/** Each hash keeps its own cost, so that the cost of new ones can rise. */
export const PASSWORD_HASH = v.object({
  algorithm: v.literal('scrypt'),
  N: v.picklist([2 ** 14, 2 ** 15, 2 ** 16, 2 ** 17, 2 ** 18]),
  r: upTo(COST.r),
  p: upTo(16),
  salt: hex(SALT_BYTES),
  hash: hex(HASH_BYTES),
});
export type PasswordHash = v.InferOutput<typeof PASSWORD_HASH>;

/** Throws unless every 3270 can type it, also at the end of a /SIGN command. */
function checkPassword(password: string): void {
  if (password === '') throw new UserError('The password is empty.');
  if (password.length > MAX_PASSWORD_LENGTH)
    throw new UserError(`A password has at most ${MAX_PASSWORD_LENGTH} characters.`);
  if (/[^ -~]/.test(password)) throw new UserError('A password may hold only printable ASCII characters.');
  if (/^ |[ .]$/.test(password))
    throw new UserError('A password may not start with a blank, or end with a blank or a period.');
}

export async function hashPassword(password: string): Promise<PasswordHash> {
  checkPassword(password);
  const salt = randomBytes(SALT_BYTES).toString('hex');
  const hash = await derive(password, { ...COST, salt });
  return { algorithm: 'scrypt', ...COST, salt, hash: hash.toString('hex') };
}

/** With no hash it takes just as long, so that the time does not tell which users exist. */
export async function isPasswordOf(stored: PasswordHash | undefined, password: string): Promise<boolean> {
  const derived = await derive(password, stored ?? { ...COST, salt: '' });
  return stored !== undefined && timingSafeEqual(derived, Buffer.from(stored.hash, 'hex'));
}

function derive(password: string, { N, r, p, salt }: typeof COST & { readonly salt: string }): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const settle = (error: Error | null, key: Buffer): void => (error ? reject(error) : resolve(key));
    scrypt(password, Buffer.from(salt, 'hex'), HASH_BYTES, { N, r, p, maxmem: MAX_MEMORY }, settle);
  });
}

interface SignOnAttempt {
  /** Who is trying, and for what: an address and a user ID. The failures of each are counted. */
  readonly keys: readonly string[];
  /** False once the terminal has disconnected. */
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
  #lastCheck: Promise<unknown> = Promise.resolve();

  constructor(private readonly firstDelay = FIRST_DELAY_MS) {
    setMaxListeners(0, this.#closing.signal);
  }

  /** Resolves with the outcome of the check, or with false if the attempt was given up. */
  async run(attempt: SignOnAttempt): Promise<boolean> {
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
      .map(({ count, at }) => at + Math.min(LONGEST_DELAY_MS, this.firstDelay * 2 ** (count - 1)));
    return Math.max(0, Math.max(...dueTimes) - performance.now());
  }

  close(): void {
    this.#closing.abort();
  }

  async #checkIfDue({ keys, isWanted, check }: SignOnAttempt): Promise<boolean | undefined> {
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
