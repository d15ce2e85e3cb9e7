import { expect, test } from 'vitest';
import { onlineEnvironment } from '../../../src/operations/databases/online.ts';
import { printLog } from '../../../src/operations/recovery/print/log-print.ts';
import { deck, startSystem } from '../../support/system.ts';
import { flipByte, startBank } from './rig.ts';

async function printed(system, selection = {}, definitions = {}) {
  const { control } = system;
  let text = '';
  await control.store.flush();
  await printLog({ ...onlineEnvironment(system), folder: control.store.folder, ...definitions }, selection, (more) => {
    text += more;
  });
  return text;
}

test('every kind of record is decoded', async () => {
  const bank = await startBank();
  await bank.pay('O1 A B 1', 'O2 A B 2');
  await (await bank.terminal('TALKER')).enter('COUNT');
  await bank.command('/LOG a note');
  await bank.command('/DBR DB NOTES');
  await bank.post(['O3 A B 1', 'O4 A B 1']);
  const text = (await printed(bank, { images: true })).replace(/ +/g, ' ');
  for (const line of [
    '06 System started cold start',
    "'PAY O1 A B 1'",
    '20 Database loaded ACCOUNTS has a new file',
    "50 Database change ACCOUNTS REPL ACCOUNT 'A '\n before C1404040 40404040 40404040 404060F1 *A -1*\n after C1",
    "'PAID O2'",
    'conversation 1 on TALKER, next COUNT',
    '02 Command MASTER: /LOG a note',
    '4C Status DATABASE NOTES: STOPPED',
    '40 System checkpoint simple',
    '08 Program scheduled batch program POSTING',
    '41 Program checkpoint AFTER2',
    '18 Symbolic checkpoint AFTER2: 1 area',
  ]) {
    expect(text).toContain(line);
  }
  expect(await printed(bank, {}, { databases: new Map() })).toContain("ACCOUNTS ISRT entry X'01");
});

test('filters select by time, database, program and unit', async () => {
  const bank = await startBank();
  await bank.pay('O1 A B 1');
  const time = await bank.pay('O2 A B 1');
  await bank.pay('O3 A B 1');
  const orders = async (selection) => [...new Set((await printed(bank, selection)).match(/(?<=ISRT )\w+ 'O\d/g))];
  expect(await orders({ from: time, to: time })).toEqual(["ENTRY 'O2", "NOTE 'O2"]);
  expect(await orders({ database: 'NOTES', from: time })).toEqual(["NOTE 'O2", "NOTE 'O3"]);
  expect(await orders({ program: 'PAY', to: time })).toEqual(["ENTRY 'O1", "ENTRY 'O2"]);
  const unit = [...bank.store.log.read()].findLast(({ sync }) => sync?.program === 'PAY').sync.unit;
  expect(await orders({ unit })).toEqual(["ENTRY 'O3"]);
});

test('damage is reported after what precedes it', async () => {
  const bank = await startBank();
  await bank.pay('O1 A B 1');
  await bank.command('/DBR DB NOTES');
  flipByte(bank.inData('archive', '00000001.log'), -5);
  let text = '';
  const printing = printLog({ ...bank.env, folder: bank.store.folder }, {}, (more) => {
    text += more;
  });
  await expect(printing).rejects.toThrow('00000001.log is damaged');
  expect(text).toContain('PAID O1');
});

const labelled = (label: string, statement: string) => deck(statement).replace(' '.repeat(label.length), label);
const SIGN_SCREEN = [
  labelled('PINF', 'FMT'),
  deck('DEV TYPE=(3270,2),FEAT=IGNORE', 'DIV TYPE=INOUT', 'DPAGE CURSOR=((2,2))'),
  labelled('PIN', 'DFLD POS=(2,2),LTH=6,ATTR=NODISP'),
  labelled('LATE', 'DFLD POS=(3,2),LTH=6'),
  labelled('NOTE', 'DFLD POS=(4,2),LTH=6'),
  deck('FMTEND'),
  labelled('PINI', 'MSG TYPE=INPUT,SOR=(PINF,IGNORE),NXT=PINO'),
  deck('SEG', "MFLD 'PIN '", 'MFLD PIN,LTH=6', 'MSGEND'),
  labelled('PINO', 'MSG TYPE=OUTPUT,SOR=(PINF,IGNORE),NXT=PINI'),
  deck('SEG', 'MFLD PIN,LTH=6', 'MFLD LATE,LTH=8,ATTR=YES', 'MFLD NOTE,LTH=6', 'MSGEND', 'END'),
].join('');

test('dark fields and passwords are never shown, on the way in, in a switch or on the way out', async () => {
  const stage1 = deck('APPLCTN GPSB=PIN,PGMTYPE=TP', 'TRANSACT CODE=PIN,MODE=SNGL');
  const PIN = async ({ io, alternate }) => {
    for await (const { text } of io.messages()) {
      const secret = text.slice(4).padEnd(6);
      if (!secret.startsWith('SESAME')) continue;
      await alternate().chng('ELSE');
      await alternate().isrt(`ECHO ${secret}`);
      // X'00C4' makes a field dark.
      await io.isrt(`${secret}\0D${secret}PUBLIC`, 'PINO');
    }
  };
  const system = await startSystem({ 'pin.mfs': SIGN_SCREEN, 'pin.gen': stage1 }, { PIN });
  await system.terminal('ELSE');
  const terminal = await system.terminal();
  await terminal.enter('PIN(HUSH) PLAIN');
  await terminal.enter('/FORMAT PINO');
  terminal.terminal.perform({ name: 'type', text: 'sesame' });
  expect(await terminal.press('enter')).toContain('PUBLIC');
  const text = await printed(system);
  expect(text).not.toMatch(/SESAME|HUSH/i);
  expect(text).toMatch(/PLAIN[\s\S]*to ELSE[\s\S]*PIN \(dark\)\s+LATE \(dark\)\s+NOTE 'PUBLIC'/);
});
