// The application that the transaction benchmarks run.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath } from '../src/base/files/package-folder.ts';
import { install } from '../src/system/application/installation.ts';
import { System } from '../src/system/lifecycle/system.ts';
import { keyOf } from './ledger.ts';

export const ACCOUNTS = 10_000;

/** Writes the application with its accounts, and gives its folder. */
export function writeTeller(folder: string): string {
  const application = join(folder, 'teller');
  const account = (n: number): string =>
    `${JSON.stringify({ NUMBER: keyOf(n), OWNER: `OWNER ${n}`, BALANCE: 0, TURNOVER: [{ ENTRIES: 0, TOTAL: 0 }] })}\n`;
  cpSync(packagePath('bench', 'teller'), application, { recursive: true });
  writeFileSync(join(application, 'accounts.jsonl'), Array.from({ length: ACCOUNTS }, (_, n) => account(n)).join(''));
  return application;
}

/** Runs `use` on a durable system in this process. */
export async function withTeller<T>(folder: string, use: (system: System) => Promise<T>): Promise<T> {
  const installation = install([writeTeller(folder)]);
  const owner = { pid: process.pid, command: 'bench' };
  const system = await System.start({ installation, dataFolder: join(folder, 'data'), owner });
  try {
    return await use(system);
  } finally {
    await system.stop();
  }
}
