// What a region's type decides, and the ways to give a BMP its queue and its files.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { RunAgain } from '../../../src/programs/port/region-port.ts';
import { imslab } from '../../support/command.ts';
import { deck, temporaryFolder } from '../../support/system.ts';
import { add, BATCH, eachMessage, startBank, TELLER } from './bank.ts';

const area = (text) => withLlzz(EBCDIC.encode(text));

describe.each([
  // IBM's explanation of AL: a message call in a batch program.
  ['DLI', 'BATCH', { GU: 'AL', ISRT: 'AL', CHNG: 'AL', CMD: 'AL' }],
  ['BMP', 'BMP', { GU: 'AD', ISRT: '  ', CHNG: '  ', CMD: 'CC' }],
])('a %s region', (type, name, messageStatuses) => {
  it('answers the system calls as its type says', async () => {
    const statuses = {};
    let environment = Buffer.alloc(0);
    const run = async ({ io, db, alternate }) => {
      const token = EBCDIC.encode('TOKN');
      const calls = [
        [io, 'GU'],
        [alternate('FIXED'), 'ISRT', area('HELLO')],
        [alternate('ALT'), 'CHNG', EBCDIC.encode('PRINTER ')],
        [io, 'CMD', area('/DIS ACTIVE')],
        [io, 'SETS', area(''), token],
        [db(), 'SNAP'],
        [io, 'ROLS', area(''), token],
      ];
      for (const [pcb, func, ...areas] of calls) statuses[func] = (await pcb.call(func, ...areas)).status;
      environment = (await io.call('INQY', undefined, EBCDIC.encode('ENVIRON '))).data;
    };
    const bank = await startBank({ JOB: { ...BATCH, run } });
    await bank.scheduler.startBatch(type, { program: bank.resources.programs.get('JOB') }).ended;
    expect(statuses).toEqual({ ...messageStatuses, SETS: '  ', SNAP: '  ', ROLS: '  ' });
    expect(EBCDIC.decode(environment, 20, 28).trimEnd()).toBe(name);
  });
});

describe('a program that is run again', () => {
  const failsOnce = (before, after) => {
    let tries = 0;
    return async (context) => {
      await before(context);
      if (++tries === 1) throw new RunAgain();
      return after(context);
    };
  };

  it('has each effect once, also those that no backout undoes', async () => {
    const step = failsOnce(
      async (context) => {
        context.print('before');
        await add(context, 'A', 1);
        await context.alternate('EXPRESS').call('CHNG', EBCDIC.encode('PRINTER '));
        await context.alternate('EXPRESS').call('ISRT', area('EARLY'));
        await context.alternate('EXPRESS').call('PURG');
      },
      (context) => context.print('after') ?? 'DONE',
    );
    const bank = await startBank({ ...TELLER, SLOW: eachMessage(step) });
    const terminal = await bank.terminal();
    expect(await terminal.enter('SLOW')).toContain('DONE');
    expect(await terminal.enter('BALANCE A')).toContain('A HAS 101.');
    expect(bank.control.jobLog.recent).toEqual(['SLOW: before', 'SLOW: after']);
    expect(bank.resources.lterms.get('PRINTER').depth).toBe(1);
    expect(bank.console).not.toContain('DFS554A');
  });

  it('prints what it says differently the second time', async () => {
    let id = 0;
    const printId = (context) => context.print('start') ?? context.print(`id ${++id}`);
    const bank = await startBank({ SLOW: eachMessage(failsOnce(printId, () => 'DONE')) });
    await (await bank.terminal()).enter('SLOW');
    expect(bank.control.jobLog.recent).toEqual(['SLOW: start', 'SLOW: id 1', 'SLOW: id 2']);
  });
});

describe('a BMP with a queue and files', () => {
  const gsam = (name, dd) =>
    deck(`DBD NAME=${name},ACCESS=(GSAM,BSAM)`, `DATASET ${dd},RECFM=F,RECORD=5`, 'DBDGEN', 'END');
  const application = () =>
    temporaryFolder({
      'in.dbd': gsam('CARDS', 'DD1=CARDIN'),
      'out.dbd': gsam('COPY', 'DD1=CARDOUT'),
      'oper.psb': deck(
        'PCB TYPE=GSAM,DBDNAME=CARDS,PROCOPT=G',
        'PCB TYPE=GSAM,DBDNAME=COPY,PROCOPT=L',
        'PSBGEN PSBNAME=OPER,LANG=COBOL',
        'END',
      ),
      'stage1.asm': deck('APPLCTN PSB=OPER,PGMTYPE=BATCH', 'TRANSACT CODE=OTHER', 'TRANSACT CODE=OPCMD,MODE=SNGL'),
      'oper.ts': `import { defineProgram } from 'imslab';
        export default defineProgram(async ({ io, db, print, parameter }) => {
          const [message, card] = [await io.call('GU'), await db(1).call('GN')];
          const copy = card.data && (await db(2).call('ISRT', card.data));
          print(JSON.stringify([message.status, card.status, copy?.status, parameter]));
        });`,
      'cards.txt': 'HELLO\nAGAIN\n',
    });
  const FILES = ['--dd', 'CARDIN=cards.txt', '--dd', 'CARDOUT=copy.txt'];
  const run = async (cwd, ...args) => (await imslab([...args, '--app', '.', '--data', '.data'], { cwd })).stdout;

  it.each([
    ['imslab run', ['run', 'OPER', '--in', 'OPCMD', ...FILES]],
    ['/START REGION', ['cmd', ...FILES, '/START REGION OPER IN=OPCMD', '/DIS JOBLOG']],
  ])('runs from %s', async (_name, args) => {
    const cwd = application();
    expect(await run(cwd, ...args)).toContain('["QC","  ","  ",""]');
    expect(readFileSync(join(cwd, 'copy.txt'), 'utf8')).toBe('HELLO\n');
  });

  it('runs from a flow, whose paths start at its own folder', async () => {
    const folder = application();
    const steps = ['clear', 'type "OPCMD GO"', 'enter'];
    const flow = [...steps, 'bmp OPER in=OPCMD dd=CARDIN=cards.txt dd="CARDOUT=a copy.txt"'];
    writeFileSync(join(folder, 'oper.flow'), flow.join('\n'));
    expect(await imslab(['test', join(folder, 'oper.flow'), '--app', folder])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 passed'),
    });
    expect(readFileSync(join(folder, 'a copy.txt'), 'utf8')).toBe('HELLO\n');
  });

  it("takes DD= from a terminal, and then writes only in the data folder's datasets", async () => {
    const cwd = application();
    const start = "/START REGION OPER DD=CARDIN='cards.txt',CARDOUT='cards.txt' PARM=SIGN IN DD";
    expect(await run(cwd, 'cmd', start, '/DIS JOBLOG')).toContain('["QC","  ","  ","SIGN IN DD"]');
    expect(readFileSync(join(cwd, '.data', 'datasets', 'cards.txt'), 'utf8')).toBe('HELLO\n');
    expect(readFileSync(join(cwd, 'cards.txt'), 'utf8')).toBe('HELLO\nAGAIN\n');
  });

  it.each([
    ["DD=CARDIN='cards.txt',CARDOUT='../out.txt'", "'../out.txt' is not one"],
    ["DD=CARDIN='none.txt'", 'DD CARDIN: There is no file none.txt'],
    ['', "DD CARDIN: It has no file. Add DD=CARDIN='FILE'"],
    ['DD=CARDIN', 'DD takes a DD name and a file'],
    ['IN=OPCMX', 'There is no transaction OPCMX. Did you mean OPCMD?'],
  ])('explains /START REGION OPER %s', async (operands, explanation) => {
    const cwd = application();
    const output = await run(cwd, 'cmd', `/START REGION OPER ${operands}`, '/DIS JOBLOG');
    expect(output.replace(/\s+/g, ' ')).toContain(explanation);
    expect(existsSync(join(cwd, '.data', 'out.txt'))).toBe(false);
  });
});
