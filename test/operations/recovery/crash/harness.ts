import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buildSync } from 'esbuild';
import { packagePath } from '../../../../src/base/files/package-folder.ts';
import { install } from '../../../../src/system/application/installation.ts';
import { System } from '../../../../src/system/lifecycle/system.ts';
import { seeded } from '../../../db/store/seeded.ts';
import { auditFaults, bankRuntime } from '../bank.ts';
import { putInService } from './teller.ts';

/** For each phase that a kill is aimed at, the most milliseconds between its beginning and the kill. */
const AIMS = { load: 500, restart: 40, checkpoint: 12, recovery: 60, copy: 25 };
/** The audit reads every segment, so the bank starts afresh now and then. */
const ROUNDS_PER_FOLDER = 10;
const STUCK_MS = 120_000;
const BANK = packagePath('test', 'operations', 'recovery', 'bank');

/** Runs the victim until it is killed, and says in which phase that was. */
async function killOnce(victim: string, folder: string, round: number, aim: string, delay: number) {
  const child = spawn(process.execPath, [victim, BANK, folder, String(round)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const watchdog = setTimeout(() => child.kill('SIGTERM'), STUCK_MS);
  const acknowledged: string[] = [];
  const phases = ['between'];
  createInterface({ input: child.stdout }).on('line', (line) => {
    if (line === `+${aim}`) setTimeout(() => child.kill('SIGKILL'), delay).unref();
    if (line.startsWith('+')) phases.push(line.slice(1));
    else if (line.startsWith('-')) phases.splice(phases.lastIndexOf(line.slice(1)), 1);
    else acknowledged.push(line);
  });
  const [, signal] = await once(child, 'close');
  clearTimeout(watchdog);
  if (signal !== 'SIGKILL') throw new Error(`In round ${round} the system ended by itself, or was stuck.`);
  return { acknowledged, phase: phases.at(-1) };
}

/** Restarts a copy, so that the next round's victim has the emergency restart to do. */
async function audit(installation, folder: string, acknowledged: readonly string[]) {
  const dataFolder = `${folder}-audit`;
  cpSync(folder, dataFolder, { recursive: true });
  const owner = { pid: process.pid, command: 'the audit' };
  const system = await System.start({ installation, dataFolder, owner, runtime: bankRuntime, durable: false });
  try {
    await putInService(system);
    await system.whenQuiet();
    return await auditFaults(system, acknowledged);
  } finally {
    system.crash();
    rmSync(dataFolder, { recursive: true });
  }
}

function buildVictim() {
  // Under node_modules, it finds lmdb.
  const outfile = packagePath('node_modules', '.cache', `crash-victim-${process.pid}.mjs`);
  const entryPoints = [packagePath('test', 'operations', 'recovery', 'crash', 'victim.ts')];
  buildSync({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' });
  return outfile;
}

/** Kills a busy system again and again, and audits the bank after each kill. It stops at the first fault. */
export async function crashRounds(rounds: number, seed: number, onRound = (_soFar) => {}) {
  const random = seeded(seed);
  const installation = install([BANK]);
  const [victim, root] = [buildVictim(), mkdtempSync(join(tmpdir(), 'imslab-crash-'))];
  const folder = join(root, 'data');
  const result = { rounds: 0, acknowledged: 0, killedIn: {} as Record<string, number>, faults: [] as string[] };
  let acknowledged: string[] = [];
  try {
    while (result.rounds < rounds && result.faults.length === 0) {
      if (result.rounds % ROUNDS_PER_FOLDER === 0) {
        rmSync(folder, { recursive: true, force: true });
        mkdirSync(folder);
        acknowledged = [];
      }
      const [aim, most] = Object.entries(AIMS)[result.rounds % Object.keys(AIMS).length];
      const kill = await killOnce(victim, folder, ++result.rounds, aim, random(most));
      acknowledged.push(...kill.acknowledged);
      result.acknowledged += kill.acknowledged.length;
      result.killedIn[kill.phase] = (result.killedIn[kill.phase] ?? 0) + 1;
      result.faults = await audit(installation, folder, acknowledged);
      onRound(result);
    }
    return result;
  } finally {
    rmSync(victim);
    rmSync(root, { recursive: true, force: true });
  }
}
