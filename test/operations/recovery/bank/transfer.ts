import { DEFAULT_CODE_PAGE } from '../../../../src/base/codec/code-page.ts';

export const textOf = ({ data }) => DEFAULT_CODE_PAGE.decode(data);
export const numeric = (value: number) => String(value).padStart(8);
export const padded = (text: string, length: number) => text.padEnd(length);

/** Carries out the order `ID FROM TO AMOUNT`. An account is opened by its first entry. */
export async function transfer(db, order: string) {
  const [id, from, to, amount] = order.trim().split(/\s+/);
  await book(db, id, from, -Number(amount));
  await book(db, id, to, Number(amount));
  return id;
}

async function book(db, id: string, account: string, amount: number) {
  const ssa = `ACCOUNT (NAME    = ${padded(account, 8)})`;
  const held = await db.call('GHU', undefined, ssa);
  if (held.status === 'GE') await db.isrt(padded(account, 8) + numeric(amount), 'ACCOUNT ');
  else if (amount !== 0) await db.repl(padded(account, 8) + numeric(Number(textOf(held).slice(8)) + amount));
  await db.isrt(padded(id, 16) + numeric(amount), ssa, 'ENTRY   ');
}
