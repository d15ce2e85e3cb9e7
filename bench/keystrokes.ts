import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../src/base/files/package-folder.ts';
import type { Benchmark } from './benchmark.ts';
import { IMSLAB, imslabServe, withServer } from './network.ts';
import { Pty } from './pty.ts';
import { median } from './report.ts';

const APPLICATION = packagePath('samples', 'education');
/** It fits the course field, and no escape sequence of either program holds one of its letters. */
const WORD = 'QWVZYU';
const WORDS = 25;
const BACKSPACE = '\x7f';
/** Each key finds its program idle, as a typist's does. */
const PAUSE_MS = 10;

async function openCourseList(pty: Pty): Promise<void> {
  await pty.timeTo('Education');
  await pty.timeTo('Instructor', 'EDULIST\r');
}

/** Types a word, and takes it back. */
async function echoTimes(pty: Pty): Promise<number[]> {
  const times: number[] = [];
  for (const letter of WORD) {
    await sleep(PAUSE_MS);
    times.push(await pty.timeTo(letter, letter));
  }
  pty.type(BACKSPACE.repeat(WORD.length));
  await sleep(PAUSE_MS * WORD.length);
  return times;
}

async function medianEchoes(ptys: readonly Pty[]): Promise<number[]> {
  const times = ptys.map((): number[] => []);
  try {
    await Promise.all(ptys.map(openCourseList));
    for (let word = 0; word < WORDS; word++) {
      for (const [i, pty] of ptys.entries()) times[i]?.push(...(await echoTimes(pty)));
    }
    return times.map(median);
  } finally {
    await Promise.all(ptys.map((pty) => pty.close()));
  }
}

export const keystrokes: Benchmark = {
  name: 'keystrokes',
  async round(home) {
    const [value = 0, baselineValue = 0] = await withServer(
      imslabServe(APPLICATION, join(home, 'served')),
      ({ port }) =>
        medianEchoes([
          new Pty(process.execPath, [IMSLAB, '--app', APPLICATION, '--data', 'local'], home),
          new Pty('c3270', ['-model', '3279-2', `127.0.0.1:${port}`], home),
        ]),
    );
    return [
      { figure: 'Keystroke to echo', value, baseline: 'c3270', baselineValue, unit: 'ms', target: { atMost: 1 } },
    ];
  },
};
