import { textOf, transfer } from './transfer.ts';

/** Posts a file of orders, with a checkpoint after every second. It abends after the order that its parameter names. */
export default async function posting({ io, db, parameter, print, abend }) {
  const { areas } = await io.call('XRST', ' '.repeat(8));
  let posted = areas?.[0]?.readUInt8() ?? 0;
  for (let order = await db('ORDERS').call('GN'); order.data; order = await db('ORDERS').call('GN')) {
    const id = await transfer(db(), textOf(order));
    await db('REPORT').isrt(id);
    if (id === parameter) abend(42, `Order ${id} is bad`);
    if (++posted % 2 === 0) await io.call('CHKP', `AFTER${posted}`.padEnd(8), Buffer.of(posted));
  }
  print(`${posted} posted`);
}
