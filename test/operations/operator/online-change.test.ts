import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { TypeScriptRuntime } from '../../../src/programs/typescript/typescript-runtime.ts';
import { deck, startOn, temporaryFolder } from '../../support/system.ts';

const program = (reply) =>
  `export default async ({ io }) => { for await (const _ of io.messages()) await io.isrt('${reply}'); };`;
const stage1 = (...codes) =>
  deck('APPLCTN GPSB=HELLO,SCHDTYP=PARALLEL', ...codes.map((code) => `TRANSACT CODE=${code},MODE=SNGL`));

async function start(transact = 'HELLO') {
  const folder = temporaryFolder({ 'stage1.asm': stage1(transact), 'hello.ts': program('VERSION 1') });
  const test = await startOn([folder], { runtime: new TypeScriptRuntime() });
  const terminal = await test.terminal();
  await terminal.enter('HELLO');
  return { test, terminal, write: (name, text) => writeFileSync(join(folder, name), text) };
}

describe('online change', () => {
  it.each(['HELLO', 'HELLO,WFI'])(
    'switches the program of %s and adds a transaction, only at COMMIT',
    async (transact) => {
      const { test, terminal, write } = await start(transact);
      write('hello.ts', program('VERSION 2'));
      write('stage1.asm', `* a comment moves every line\n${stage1(transact, 'HOWDY,MSGTYPE=(,,9)')}`);
      await test.command('/MODIFY PREPARE ALL');
      expect(await test.command('/DIS MODIFY ALL')).toMatch(/PENDING\n +TRAN +HOWDY +ADDED\n +NO WORK PENDING/);
      expect(await terminal.enter('HELLO')).toContain('VERSION 1');
      expect(await terminal.enter('HOWDY')).toContain('DFS064');
      await test.command('/MODIFY COMMIT');
      expect(await terminal.enter('HELLO')).toContain('VERSION 2');
      expect(await terminal.enter('HOWDY')).toContain('VERSION 2');
    },
  );

  it.each([
    ['hello.ts', 'export default (', /hello\.ts:1:/],
    ['stage1.asm', stage1('TOOLONGCODE'), /stage1\.asm:2:\d+: error/],
    ['imslab.json', '{', /imslab\.json/],
  ])('keeps the old version when %s has an error', async (file, text, place) => {
    const { test, terminal, write } = await start();
    await test.command('/MODIFY PREPARE');
    write(file, text);
    expect(await test.command('/MODIFY PREPARE')).toMatch(place);
    expect(await test.command('/MODIFY COMMIT')).toContain('No change is prepared');
    expect(await terminal.enter('HELLO')).toContain('VERSION 1');
  });

  it('replaces an edited DBD and PSB, and keeps what the operator has changed', async () => {
    const dbd = (bytes) =>
      deck(
        'DBD NAME=ONE,ACCESS=HDAM,RMNAME=R',
        `SEGM NAME=ROOT,BYTES=${bytes}`,
        'FIELD NAME=(K,SEQ),BYTES=4,START=1',
        'DBDGEN',
      );
    const psb = (procopt) =>
      deck(`PCB TYPE=DB,DBDNAME=ONE,PROCOPT=${procopt},KEYLEN=4`, 'SENSEG NAME=ROOT', 'PSBGEN PSBNAME=READER');
    const { test, write } = await start();
    const change = async (files) => {
      for (const [name, text] of Object.entries(files)) write(name, text);
      await test.command('/MODIFY PREPARE');
      const { pending } = test.system.operator.onlineChange;
      await test.command('/MODIFY COMMIT');
      return pending.map(({ kind, name, how }) => `${kind} ${name} ${how}`);
    };
    const added = await change({ 'one.dbd': dbd(10), 'reader.psb': psb('G') });
    expect(added).toEqual(['DATABASE ONE ADDED', 'PROGRAM READER ADDED']);
    await test.command('/START DB ONE ACCESS=RD');
    const { databases, programs, libraries } = test.resources;

    expect(await change({ 'one.dbd': dbd(20) })).toEqual(['DATABASE ONE CHANGED']);
    expect(databases.get('ONE').definition).toMatchObject({ access: 'RD', dbd: { segments: [{ bytes: 20 }] } });
    expect(programs.get('READER').definition.catalog.dbds.get('ONE').segments[0].bytes).toBe(20);

    expect(await change({ 'reader.psb': `* moved\n${psb('GI')}` })).toEqual(['PROGRAM READER CHANGED']);
    const reader = programs.get('READER').definition;
    expect(reader.psb.pcbs[0].procopt).toBe('GI');
    expect(reader.macro.at).toBe(reader.psb.at);
    expect(test.resources.libraries.transactions).toBe(libraries.transactions);
  });

  it('does not delete a transaction that has messages, and can be aborted', async () => {
    const { test, terminal, write } = await start();
    await test.command('/PSTOP TRAN HELLO');
    await terminal.enter('HELLO');
    write('stage1.asm', stage1('HOWDY'));
    await test.command('/MODIFY PREPARE');
    expect(await test.command('/MODIFY COMMIT')).toMatch(/HELLO +DELETED +QUEUING 1\nWork is pending/);
    await test.command('/MODIFY ABORT');
    expect(await test.command('/DIS MODIFY')).toContain('NO MODIFY IS PREPARED');
    await test.command('/START TRAN HELLO');
    await test.command('/MODIFY PREPARE');
    expect(await test.command('/MODIFY COMMIT')).toContain('MODIFY COMMAND COMPLETED');
    expect(await terminal.enter('HELLO')).toContain('DFS064');
  });
});
