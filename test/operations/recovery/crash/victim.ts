// The process that the harness kills. It prints each acknowledged order's id, and +PHASE and -PHASE around each phase.
import { rmSync, writeSync } from 'node:fs';
import { install } from '../../../../src/system/application/installation.ts';
import { System } from '../../../../src/system/lifecycle/system.ts';
import { bankRuntime } from '../bank.ts';
import { putInService, teller } from './teller.ts';

const TERMINALS = 16;
const ORDERS_BETWEEN_COMMANDS = 50;
const [application, dataFolder, round] = process.argv.slice(2);
const say = (line: string) => writeSync(1, `${line}\n`);

async function during(phase: string, action: () => Promise<unknown>) {
  say(`+${phase}`);
  await action();
  say(`-${phase}`);
}

const installation = install([application]);
say('+restart');
const system = await System.start({
  installation,
  dataFolder,
  runtime: bankRuntime,
  owner: { pid: process.pid, command: 'the crash harness' },
  storage: { limits: { logFileBytes: 100_000, checkpointBytes: 150_000, archiveBytes: 200_000 } },
});
say('-restart');

const { store } = system.control;
const checkpoint = store.checkpoint.bind(store);
store.checkpoint = (kind) => {
  say('+checkpoint');
  const taken = checkpoint(kind);
  say('-checkpoint');
  return taken;
};

const enter = await putInService(system);
const copy = (name: string) => during('copy', () => enter(`/RMGENJCL DBRC='IC DBD(${name}) SUBMIT'`));
for (const name of ['ACCOUNTS', 'NOTES']) if (store.recon.copiesOf(name).length === 0) await copy(name);

let onOrder = () => {};
function acknowledge(id: string) {
  say(id);
  onOrder();
}
function moreOrders() {
  let left = ORDERS_BETWEEN_COMMANDS;
  return new Promise<void>((resolve) => {
    onOrder = () => void (--left === 0 && resolve());
  });
}

say('+load');
for (let number = 0; number < TERMINALS; number++) {
  void teller(system, `T${round}N${number}`, number % 4 === 0 ? 'POST' : 'PAY', acknowledge);
}

for (let turn = Number(round); ; turn++) {
  const name = turn % 2 === 0 ? 'ACCOUNTS' : 'NOTES';
  await moreOrders();
  await enter('/CHECKPOINT');
  if (turn % 4 === 0) await enter(`/RMGENJCL DBRC='CA DBD(${name}) SUBMIT'`);
  if (turn % 3 === 0) await copy(name);
  await moreOrders();
  await enter(`/DBRECOVERY DB ${name}`);
  rmSync(store.databases.path(name));
  await enter(`/RECOVER ADD DB ${name} STALOCAL`);
  await during('recovery', () => enter('/RECOVER START'));
}
