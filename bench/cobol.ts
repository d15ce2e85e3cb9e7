import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { packagePath } from '../src/base/files/package-folder.ts';
import { link } from '../src/programs/cobol/build/cobc.ts';
import { COBC_MISSING, hasCobc } from '../src/programs/cobol/language.ts';
import { install } from '../src/system/application/installation.ts';
import { System } from '../src/system/lifecycle/system.ts';
import { type Benchmark, rateOf } from './benchmark.ts';

const CALLS = 20_000;
/** The figure and its baseline take turns, so that both meet the same load on the machine. */
const TURNS = 4;

const CALLER = `       IDENTIFICATION DIVISION.
       PROGRAM-ID. PHONEPGM.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  PERSON PIC X(64).
       01  SSA    PIC X(48)
           VALUE 'PERSON  (NAME    = MORENO, PABLO               )'.
       LINKAGE SECTION.
       01  BOOK-PCB PIC X(12).
       PROCEDURE DIVISION USING BOOK-PCB.
           PERFORM ${CALLS} TIMES
               CALL 'CBLTDLI' USING 'GU  ' BOOK-PCB PERSON SSA
               IF BOOK-PCB(11:2) NOT = SPACES CALL 'CEE3ABD' END-IF
           END-PERFORM
           GOBACK.
`;

/** One byte each way over a channel like a region's, and nothing else. */
const ECHO = `#include <unistd.h>
int main(void) {
  char byte = 0;
  for (int i = 0; i < ${CALLS}; i++) if (write(3, &byte, 1) != 1 || read(3, &byte, 1) != 1) return 1;
  return 0;
}
`;

async function roundTrips(executable: string): Promise<void> {
  const child = spawn(executable, [], { detached: true, stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
  const channel = child.stdio[3] as Socket;
  channel.on('data', (byte) => channel.write(byte));
  const [status] = await once(child, 'exit');
  if (status !== 0) throw new Error('The round trips failed.');
}

async function calls({ resources, scheduler }: System): Promise<void> {
  const program = resources.programs.get('PHONEPGM');
  const abend = program ? await scheduler.startBatch('BMP', { program }).ended : new Error('The PSB did not compile.');
  if (abend) throw abend;
}

/** The phone book's database and PSB, with a program that only makes calls. */
function startOnPhoneBook(folder: string): Promise<System> {
  const application = join(folder, 'application');
  cpSync(packagePath('samples', 'phonebook'), application, { recursive: true });
  writeFileSync(join(application, 'imslab.json'), JSON.stringify({ load: { PHONEDB: 'data/phonedb.csv' } }));
  writeFileSync(join(application, 'phonepgm.cbl'), CALLER);
  const owner = { pid: process.pid, command: 'the benchmark' };
  return System.start({ installation: install([application]), dataFolder: join(folder, 'data'), owner });
}

export const cobol: Benchmark = {
  name: 'cobol',
  async round(folder) {
    if (!hasCobc()) {
      console.error(`Skipped. ${COBC_MISSING}.`);
      return [];
    }
    writeFileSync(join(folder, 'echo.c'), ECHO);
    await link(['-x', '-o', 'echo', 'echo.c'], folder);
    const system = await startOnPhoneBook(folder);
    const microseconds = { call: 0, bare: 0 };
    try {
      await calls(system);
      for (let turn = 0; turn < TURNS; turn++) {
        microseconds.call += 1e6 / TURNS / (await rateOf(CALLS, () => calls(system)));
        microseconds.bare += 1e6 / TURNS / (await rateOf(CALLS, () => roundTrips(join(folder, 'echo'))));
      }
    } finally {
      await system.stop();
    }
    return [
      {
        figure: 'Keyed GU from COBOL',
        value: microseconds.call,
        baseline: 'a bare round trip',
        baselineValue: microseconds.bare,
        unit: 'µs',
        target: { atMost: 3 },
      },
    ];
  },
};
