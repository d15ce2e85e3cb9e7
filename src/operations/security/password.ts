import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import * as v from 'valibot';
import { UserError } from '../../base/errors/user-error.ts';

export const MAX_PASSWORD_LENGTH = 64;
const SALT_BYTES = 16;
const HASH_BYTES = 32;
/** 32 MiB, and about a quarter of a second. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const MAX_MEMORY = 512 * 1024 * 1024;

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
