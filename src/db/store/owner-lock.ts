import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { systemErrorCode, UserError } from '../../base/errors/index.ts';
import { timeDigits, timeOfDay } from '../../base/events/index.ts';
import { namesIn } from './disk.ts';
import { parseJsonObject } from './format.ts';

/** The process that opens a store, as a second one is told of it. */
export interface Owner {
  readonly pid: number;
  /** Such as `imslab serve`. */
  readonly command: string;
}

interface Claim extends Owner {
  readonly path: string;
  readonly since: Date;
}

const CLAIM_NAME = /^owner-[0-9a-f]+\.lock$/;
const ATTEMPTS = 4;
const LONGEST_PAUSE_MS = 20;
const CLAIM_NUMBERS = 2 ** 48;

/** Nothing here is secret, and loading node:crypto would slow every start. */
const randomBelow = (limit: number): number => Math.floor(Math.random() * limit);

/**
 * Takes a data folder, and returns the function that gives it up. Each process writes a claim file of its own and then
 * looks for others, so two can never both win, not even when they clear away a dead process's claim together.
 */
export async function lockFolder(folder: string, { pid, command }: Owner): Promise<() => void> {
  const path = join(folder, `owner-${randomBelow(CLAIM_NUMBERS).toString(16)}.lock`);
  const unlock = (): void => rmSync(path, { force: true });
  const { dev, ino } = statSync(folder, { bigint: true });
  const place = `${dev}:${ino}`;
  for (let attempt = 1; ; attempt++) {
    // This is the real time even under a flow's clock, as it tells a person when a process started.
    writeClaim(path, JSON.stringify({ pid, command, since: new Date(), place, life: processIdentity(pid) }));
    const holder = liveClaims(folder, place).find((other) => other.path !== path);
    if (!holder) return unlock;
    unlock();
    if (attempt === ATTEMPTS) throw inUse(folder, holder);
    await sleep(randomBelow(LONGEST_PAUSE_MS));
  }
}

/** Another process sees all of a claim or none of it. */
function writeClaim(path: string, claim: string): void {
  const temporary = `${path}.new`;
  try {
    writeFileSync(temporary, claim);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Removes the claims of processes that have ended, and those that were copied here with the folder. */
function liveClaims(folder: string, place: string): Claim[] {
  return namesIn(folder)
    .filter((name) => CLAIM_NAME.test(name))
    .flatMap((name) => {
      const path = join(folder, name);
      const claim = parseJsonObject(textOf(path) ?? '');
      const pid = Number(claim.pid);
      if (claim.place === place && isRunning(pid) && claim.life === processIdentity(pid)) {
        return [{ path, pid, command: String(claim.command), since: new Date(String(claim.since)) }];
      }
      rmSync(path, { force: true });
      return [];
    });
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 is not delivered: it only asks whether the process exists.
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return systemErrorCode(error) === 'EPERM';
  }
}

/**
 * On Linux, the boot id and start time, which distinguish a process from an earlier one with the same id. A zombie
 * counts as ended.
 */
function processIdentity(pid: number): string | undefined {
  const status = textOf(`/proc/${pid}/stat`);
  if (status === undefined) return undefined;
  const fields = status.slice(status.lastIndexOf(')') + 2).split(' ');
  const [state, startTick] = [fields[0], fields[19]];
  return state === 'Z' ? 'ended' : `${textOf('/proc/sys/kernel/random/boot_id')?.trim()}:${startTick}`;
}

function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

function inUse(folder: string, { pid, command, since, path }: Claim): UserError {
  const { yyyy, month, day } = timeDigits(since);
  return new UserError(
    `The data folder ${folder} is in use by process ${pid} (${command.replace(/\p{Cc}/gu, ' ')}) since ` +
      `${yyyy}-${month}-${day} ${timeOfDay(since)}. Stop that process, or choose another folder with --data. ` +
      `If that process is not imslab, delete ${path}.`,
  );
}
