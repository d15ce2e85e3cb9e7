import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { imslab } from '../../support/command.ts';
import { temporaryFolder } from '../../support/system.ts';
import { BANK } from './rig.ts';

test('a batch job abends, restarts, loses its database and is recovered', async () => {
  const cwd = temporaryFolder({
    'orders.txt': 'O1 A B 1\nO2 A B 10\nO3 A B 100\n',
    'recover.jcl': '//R JOB\n//S EXEC RECOVER,DBD=ACCOUNTS\n//V EXEC VERIFY\n',
  });
  const run = (line: string) => imslab([...line.split(' '), '--app', BANK, '--data', 'data'], { cwd });
  const posting = 'run posting --dd ORDERS=orders.txt --dd REPORT=report.txt';

  expect(await run('db copy accounts')).toMatchObject({ code: 0, stdout: expect.stringContaining('Image copy 1') });
  expect(await run(`${posting} --parm O3`)).toMatchObject({ code: 1, stderr: expect.stringContaining('U0042') });
  const rerun = await run(`${posting.replace('report', 'other')} --parm O1`);
  expect(rerun.stderr).toContain('An earlier run of POSTING stopped after checkpoint AFTER2');
  expect(rerun.stderr).not.toContain('--restart LAST');
  expect(await run(`${posting} --restart LAST`)).toEqual({ code: 0, stdout: '3 posted\n', stderr: '' });
  rmSync(join(cwd, 'data', 'databases', 'ACCOUNTS.db'));
  expect(await run(posting)).toMatchObject({ code: 2, stderr: expect.stringContaining('is missing') });
  expect(await run('job recover.jcl')).toMatchObject({ code: 0, stdout: expect.stringContaining('JOB R ENDED RC=00') });
  expect((await run('db dump accounts')).stdout).toContain("NAME='A'  BALANCE='    -111'");
  expect((await run('log print --program posting')).stdout).toContain("ACCOUNTS ISRT ENTRY 'O3");
});

test('an online program that is run as a batch job is named as such', async () => {
  const { code, stderr } = await imslab(['run', 'note', '--app', BANK, '--data', temporaryFolder()]);
  expect(code).toBe(1);
  expect(stderr).toContain('NOTE is an online program');
});
