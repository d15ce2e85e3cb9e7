import { numeric, padded, textOf } from './transfer.ts';

/** Counts how often it is told of each id. */
export default async function note({ io, db }) {
  for await (const { text } of io.messages()) {
    const id = padded(text.slice('NOTE '.length).trim(), 16);
    const held = await db().call('GHU', undefined, `NOTE    (ID      = ${id})`);
    if (held.status === 'GE') await db().isrt(id + numeric(1), 'NOTE    ');
    else await db().repl(id + numeric(Number(textOf(held).slice(16)) + 1));
  }
}
