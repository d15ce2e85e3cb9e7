import { numeric, padded } from './transfer.ts';

/** Loads as many accounts as its parameter says, each with one entry. A parameter that ends in ! makes it abend. */
export default async function opening({ db, parameter, abend }) {
  for (let number = 1; number <= Number.parseInt(parameter, 10); number++) {
    await db().isrt(padded(`N${number}`, 8) + numeric(0), 'ACCOUNT ');
    await db().isrt(padded(`OPEN${number}`, 16) + numeric(0), 'ENTRY   ');
  }
  if (parameter.endsWith('!')) abend(7);
}
