import { transfer } from './transfer.ts';

/** PAY replies, and POST does not. Both pass the order's id on to NOTE. */
export default async function pay({ io, db, alternate }) {
  for await (const { text } of io.messages()) {
    const id = await transfer(db(), text.replace(/^\S+/, ''));
    await alternate().isrt(`NOTE ${id}`);
    if (text.startsWith('PAY')) await io.isrt(`PAID ${id}`);
  }
}
