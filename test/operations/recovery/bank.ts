// A small bank, for tests and for the crash harness. It needs nothing of the test runner.
import { basename } from 'node:path';
import { DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { walk } from '../../../src/db/dli/bulk/walk.ts';
import { prepareDatabase } from '../../../src/operations/databases/loading.ts';
import { onlineEnvironment } from '../../../src/operations/databases/online.ts';
import { withLocked } from '../../../src/operations/databases/open-databases.ts';
import { verifyDatabases } from '../../../src/operations/utilities/verify.ts';
import { programContext } from '../../../src/programs/api/program.ts';
import count from './bank/count.ts';
import note from './bank/note.ts';
import opening from './bank/opening.ts';
import pay from './bank/pay.ts';
import posting from './bank/posting.ts';

const PROGRAMS = { count, note, opening, pay, posting };

export const bankRuntime = { run: (file, port) => PROGRAMS[basename(file, '.ts')](programContext(port)) };

async function segmentsOf(system, name: string) {
  const { store, databases } = onlineEnvironment(system);
  await prepareDatabase(store, databases, name);
  const textOf = ({ segment, data }) => [segment, ...DEFAULT_CODE_PAGE.decode(data).trim().split(/\s+/)];
  return withLocked(store, { shared: [name] }, (tables) =>
    Array.from(walk(databases.get(name).catalog, name, tables), textOf),
  );
}

/** The balance of each account, the amounts that each order has booked, and how often each order was noted. */
export async function books(system) {
  const balances: Record<string, number> = {};
  const entries: Record<string, number[]> = {};
  for (const [segment, key, value] of await segmentsOf(system, 'ACCOUNTS')) {
    if (segment === 'ACCOUNT') balances[key] = Number(value);
    else entries[key] = [...(entries[key] ?? []), Number(value)].sort((a, b) => a - b);
  }
  const notes = Object.fromEntries((await segmentsOf(system, 'NOTES')).map(([, id, times]) => [id, Number(times)]));
  return { balances, entries, notes };
}

export async function verifyFaults(system) {
  const faults: string[] = [];
  await verifyDatabases(onlineEnvironment(system), [], { onFault: (fault) => faults.push(fault) });
  return faults;
}

/** What is wrong with a bank in which every order moved 1 from an account named A... to one named B... or back. */
export async function auditFaults(system, acknowledged: Iterable<string>) {
  const { balances, entries, notes } = await books(system);
  const ids = new Set([...acknowledged, ...Object.keys(entries), ...Object.keys(notes)]);
  const wrong = [...ids].filter((id) => entries[id]?.join() !== '-1,1' || notes[id] !== 1);
  const expected: Record<string, number> = Object.fromEntries(Object.keys(balances).map((name) => [name, 0]));
  for (const id of Object.keys(entries)) {
    const [from, to] = accountsOf(id);
    expected[from]--;
    expected[to]++;
  }
  return [
    ...wrong.map((id) => `order ${id} has the entries ${entries[id]} and ${notes[id]} notes`),
    ...Object.keys(expected).flatMap((name) =>
      balances[name] === expected[name] ? [] : `${name} holds ${balances[name]}, not ${expected[name]}`,
    ),
    ...(await verifyFaults(system)),
  ];
}

/** The accounts follow from the id, so that the audit can work out every balance. Orders cross, and so deadlock. */
export function accountsOf(id: string) {
  const hash = [...id].reduce((sum, character) => (sum * 31 + character.charCodeAt(0)) % 9973, 0);
  const pair = [`A${hash % 7}`, `B${(hash >> 3) % 7}`];
  return hash % 11 < 5 ? pair : pair.reverse();
}
