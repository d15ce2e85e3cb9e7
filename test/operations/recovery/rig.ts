import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { runBatch } from '../../../src/operations/batch/index.ts';
import { onlineEnvironment } from '../../../src/operations/databases/online.ts';
import { recover } from '../../../src/operations/recovery/forward-recovery.ts';
import { imageCopy } from '../../../src/operations/recovery/image-copy.ts';
import { install } from '../../../src/system/application/installation.ts';
import { TEST_TIME, TestSystem, temporaryFolder } from '../../support/system.ts';
import { bankRuntime, books } from './bank.ts';

export const BANK = fileURLToPath(new URL('bank', import.meta.url));
const installation = install([BANK]);

/** The bank on temporary data, with a clock that moves a second with each order. */
export class Bank extends TestSystem {
  time = TEST_TIME;
  readonly listing: string[] = [];
  readonly list = (line: string) => void this.listing.push(line);
  readonly files = temporaryFolder();

  get env() {
    return onlineEnvironment(this.system);
  }

  get store() {
    return this.control.store;
  }

  tick() {
    this.time = new Date(this.time.getTime() + 1000);
    return this.time;
  }

  /** Enters orders, and returns the time of the last. The clock then moves on. */
  async pay(...orders: string[]) {
    const terminal = await this.terminal();
    for (const order of orders) {
      this.tick();
      await terminal.enter(`PAY ${order}`);
    }
    terminal.terminal.disconnect();
    const time = this.time;
    this.tick();
    return time;
  }

  books() {
    return books(this.system);
  }

  async balances() {
    return (await this.books()).balances;
  }

  copy(name = 'ACCOUNTS') {
    return imageCopy(this.env, [name], { list: this.list });
  }

  async lose(name = 'ACCOUNTS') {
    await this.command(`/DBR DB ${name}`);
    rmSync(this.store.databases.path(name));
  }

  /** Takes ACCOUNTS offline, recovers it and starts it. */
  async recover(target = {}) {
    await this.command('/DBR DB ACCOUNTS');
    await recover(this.env, ['ACCOUNTS'], { list: this.list, ...target });
    await this.command('/START DB ACCOUNTS');
  }

  /** Runs POSTING on a file of orders. */
  post(orders: string[], options = {}) {
    writeFileSync(join(this.files, 'ORDERS.txt'), `${orders.join('\n')}\n`);
    const fileOf = (name: string) => join(this.files, `${name}.txt`);
    return runBatch(this.system, installation.libraries.programs.get('POSTING'), {
      type: 'DLI',
      print: this.list,
      fileOf,
      ...options,
    });
  }

  /** Runs OPENING under the PSB that loads. */
  open(parameter: string, options = {}) {
    const entry = installation.libraries.programs.get('LOADING');
    return runBatch(
      this.system,
      { ...entry, file: 'opening.ts' },
      { type: 'DLI', print: this.list, parameter, ...options },
    );
  }

  inData(...parts: string[]) {
    return join(this.store.folder, ...parts);
  }
}

export async function startBank(options = {}) {
  const owner = { pid: process.pid, command: 'a test' };
  const clock = { now: () => bank.time };
  const defaults = { installation, dataFolder: temporaryFolder(), owner, durable: false, runtime: bankRuntime, clock };
  const bank = new Bank({ ...defaults, ...options });
  onTestFinished(() => bank.system?.crash());
  await bank.start();
  return bank;
}

export function flipByte(path: string, offset: number) {
  const bytes = readFileSync(path);
  bytes[offset < 0 ? bytes.length + offset : offset] ^= 0xff;
  writeFileSync(path, bytes);
}
