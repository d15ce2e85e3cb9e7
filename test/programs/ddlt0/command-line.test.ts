import { expect, it } from 'vitest';
import { imslab } from '../../support/command.ts';
import { temporaryFolder } from '../../support/system.ts';

const JOB = `//TEST JOB
//STEP EXEC DLIBATCH,MBR=DFSDDLT0,
//     PSB=EDUALL
//G.SYSIN DD *
O SNAP= ,ABORT=0
CTL      PUNC  OTHER,PCBL,DATAL
L        GU    COURSE  (CRSCODE = MATH    )
/*
`;

it("takes the PSB from the script's JCL, and punches a script that passes", async () => {
  const cwd = temporaryFolder({ 'job.jcl': JOB });
  const ddlt0 = (...args: string[]) => imslab(['ddlt0', '--data', 'data', ...args], { cwd });
  expect(await ddlt0('job.jcl', '--dd', 'PUNCHDD=cards')).toMatchObject({ code: 0, stderr: '' });
  expect(await ddlt0('cards')).toMatchObject({ code: 2, stderr: expect.stringContaining('names no PSB') });
  expect((await ddlt0('cards', '--psb', 'EDUALL')).stdout).toContain('CALLS=1  COMPARES=2  UNEQUAL=0');
});
