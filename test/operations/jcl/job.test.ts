import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../../src/base/errors/index.ts';
import { parseTime } from '../../../src/base/events/clock.ts';
import { confinedFiles } from '../../../src/operations/jcl/job-files.ts';
import { formatJob, parseJob } from '../../../src/operations/jcl/job-text.ts';
import { checkJob, runJob } from '../../../src/operations/jcl/run-job.ts';
import { TEST_TIME, temporaryFolder } from '../../support/system.ts';
import { flipByte, startBank } from '../recovery/rig.ts';

const jobOf = (...steps: string[]) => parseJob(['//TEST JOB', ...steps], 'test.jcl');
const run = (bank, job) => runJob(bank.env, job, { list: bank.list, findFile: confinedFiles(bank.store.folder) });

describe('job text', () => {
  test('has comments, continuations, lists, quotes and sequence numbers', () => {
    const { steps } = jobOf(
      '//* A comment',
      `${'//one      exec proc=load,dbd=A,   first this'.padEnd(72)}00000020`,
      "//             DSN=(a.csv, 'it''s (b).csv')",
      '//',
    );
    expect(steps).toMatchObject([{ name: 'ONE', procedure: 'LOAD' }]);
    expect(Object.fromEntries(steps[0].parameters)).toEqual({ DBD: ['A'], DSN: ['a.csv', "it's (b).csv"] });
  });

  test.each([
    ['//S EXEC IMGCPY', 'test.jcl:2: There is no procedure IMGCPY. Did you mean IMGCOPY?'],
    ['//S EXEC RECOVER', 'RECOVER needs DBD='],
    ['//S EXEC RECOVER,DBD=A,TIM=1', 'RECOVER does not take TIM'],
    ['//S EXEC RECOVER,DBD=A, TIME=09:00', 'A blank ends the parameters'],
    ['//S EXEC RECOVER,DBD=A,TIME=2026-03-15 09:00', 'Put a value with blanks in quotes'],
    ['//S EXEC RECOVER,DBD=A,TIME=noon', "'noon' is not a time"],
    ["//S EXEC RECOVER,DBD=A,TIME='09:00", 'not closed'],
    ['//S EXEC RECOVER,DBD=A,', 'no line continues it'],
    ['//S EXEC UNLOAD,DBD=(A,B),DSN=X', 'DBD takes one value'],
    ['//SYSIN DD *', 'only EXEC statements'],
  ])('%s is refused', (line, message) => {
    expect(() => checkJob(jobOf(line), TEST_TIME)).toThrow(message);
  });

  test('reads back what it writes', () => {
    const values = fc.array(fc.string({ maxLength: 70 }), { minLength: 1, maxLength: 3 });
    const property = fc.property(values, values, (first, second) => {
      const parameters = new Map(Object.entries({ DBD: first, DSN: second }));
      const job = { name: 'J', steps: [{ name: 'S', procedure: 'LOAD', parameters }] };
      expect(parseJob(formatJob(job), 'x')).toMatchObject(job);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('of any kind gives a job or a message', () => {
    const piece = fc.constantFrom('//', 'S ', 'EXEC ', 'LOAD', ',', 'DBD=', '(', ')', "'", ' ', '\n', 'A', '*');
    const property = fc.property(fc.array(piece, { maxLength: 40 }), (pieces) => {
      try {
        checkJob(jobOf(...`//S EXEC ${pieces.join('')}`.split('\n')), TEST_TIME);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

test.each([
  ['2026-03-15 09:30:05.25', new Date(2026, 2, 15, 9, 30, 5, 250)],
  ['2026-03-15T09:30+02:00', new Date('2026-03-15T07:30:00Z')],
  ['2024.366 23:59:59.9', new Date(2024, 11, 31, 23, 59, 59, 900)],
  ['26074/093005', new Date(2026, 2, 15, 9, 30, 5)],
  ['260740930051', new Date(2026, 2, 15, 9, 30, 5, 100)],
  ['8:05', new Date(2026, 2, 15, 8, 5)],
])('the time %s is read', (text, time) => expect(parseTime(text, TEST_TIME)).toEqual(time));

test.each(['2026-02-30', '2026.366', '24:00', '01/02/2026', '2026'])('the time %s is refused', (text) =>
  expect(() => parseTime(text, TEST_TIME)).toThrow('is not a time'),
);

describe('a job', () => {
  test('reorganises a database, copies it and lists what it did', async () => {
    const bank = await startBank();
    await bank.pay('O1 A B 1');
    await bank.command('/DBR DB ACCOUNTS');
    const job = jobOf(
      '//UNLOAD EXEC UNLOAD,DBD=ACCOUNTS,DSN=ACCOUNTS.UNLOAD',
      '//RELOAD EXEC RELOAD,DBD=ACCOUNTS,DSN=ACCOUNTS.UNLOAD',
      '//       EXEC VERIFY',
      '//       EXEC IMGCOPY',
      '//       EXEC ACCUM',
      '//       EXEC RECOVER,DBD=ACCOUNTS',
      '//       EXEC LOGPRINT,PSB=PAY',
      "//       EXEC RMLIST,DBRC='DB ALL'",
    );
    expect(await run(bank, job)).toBe(0);
    expect(bank.listing.join('\n')).toMatch(
      /Loaded ACCOUNTS: 2 ACCOUNT, 2 ENTRY[\s\S]*ISRT ENTRY[\s\S]*TEST ENDED RC=00$/,
    );
    expect(await bank.balances()).toEqual({ A: -1, B: 1 });
  });

  test('skips the steps after one that fails, except with COND=EVEN', async () => {
    const bank = await startBank();
    await bank.pay('O1 A B 1');
    const job = jobOf('//A EXEC RECOVER,DBD=ACCOUNTS', '//B EXEC IMGCOPY', '//C EXEC VERIFY,DBD=NOTES,COND=EVEN');
    expect(await run(bank, job)).toBe(8);
    expect(bank.listing.slice(1)).toEqual([
      'STEP A RECOVER',
      '  ACCOUNTS is in service. Enter /DBRECOVERY DATABASE ACCOUNTS first.',
      'STEP A ENDED RC=08',
      'STEP B IMGCOPY NOT RUN',
      'STEP C VERIFY',
      '  NOTES: 0 faults',
      'STEP C ENDED RC=00',
      'JOB TEST ENDED RC=08',
    ]);
  });

  test('from /RMGENJCL runs, with a warning if it had to use an older copy', async () => {
    const bank = await startBank();
    for (const order of ['O1 A B 1', 'O2 A B 10']) await bank.pay(order).then(() => bank.copy());
    await bank.pay('O3 A B 100');
    await bank.lose();
    flipByte(bank.inData('copies', 'ENTRYIX.0002.ic'), 20);
    await bank.command("/RMGENJCL DBRC='RECOV DBD(ACCOUNTS) RCVTIME(2026.074 09:30:04)'");
    const lines = readFileSync(bank.inData('datasets', 'REACCOUN.jcl'), 'utf8').split('\n');
    expect(await run(bank, parseJob(lines, 'job'))).toBe(4);
    expect(await bank.balances()).toEqual({ A: -11, B: 11 });
  });

  test("from a terminal reaches no file outside the data sets and the applications' folders", () => {
    const [data, application, other] = [
      temporaryFolder(),
      temporaryFolder({ 'a.csv': '' }),
      temporaryFolder({ x: '' }),
    ];
    mkdirSync(join(data, 'datasets'));
    for (const folder of [application, join(data, 'datasets')]) symlinkSync(join(other, 'x'), join(folder, 'link'));
    const find = confinedFiles(data, [application]);
    expect(find('a.csv', 'read')).toBe(join(application, 'a.csv'));
    expect(find('a.csv', 'write')).toBe(join(data, 'datasets', 'a.csv'));
    for (const name of ['../control.json', join(other, 'x'), 'a/../../x', '..\\x', 'C:x', '', 'link']) {
      for (const purpose of ['read', 'write'] as const) expect(() => find(name, purpose)).toThrow(UserError);
    }
  });
});
