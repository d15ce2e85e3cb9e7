import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Store } from '../../../src/db/store/store.ts';
import { Caller, codePage, type Lab } from './lab.ts';
import { orders } from './orders.ts';
import { school } from './school.ts';

async function locksOf(lab: Lab, calls: () => Promise<unknown>) {
  lab.work.locks.length = 0;
  await calls();
  return [...new Set(lab.work.locks.map(({ name, mode }) => `${mode} ${name.database} ${codePage.decode(name.key)}`))];
}

test.each([
  ['A', 'GU', 'SCHOOL(SNO=S3)', ['shared SCHOOLDB S3']],
  ['A', 'GU', 'SCHOOL(SNO=S2)', ['shared SCHOOLDB S2']],
  ['A', 'GN', 'PUPIL(PNO=P5)', ['shared SCHOOLDB S1', 'shared SCHOOLDB S3']],
  ['A', 'GHU', 'PUPIL*C(S3C1P5)', ['exclusive SCHOOLDB S3']],
  ['A', 'ISRT', 'SCHOOL', ['exclusive SCHOOLDB S7']],
  ['GO', 'GU', 'SCHOOL(SNO=S3)', []],
  ['GO', 'GU', 'SCHOOL*QA(SNO=S3)', ['shared SCHOOLDB S3']],
  ['AE', 'GU', 'SCHOOL(SNO=S3)', ['exclusive SCHOOLDB ']],
])('under PROCOPT=%s, %s %s locks %j', async (procopt, func, ssa, locks) => {
  const lab = school();
  expect(await locksOf(lab, () => lab.pcb('SCHOOLDB', `PROCOPT=${procopt}`).call(func, 'S7', ssa))).toEqual(locks);
});

test('a hold call within the current record raises its lock', async () => {
  const lab = school();
  const pcb = lab.pcb('SCHOOLDB');
  await pcb.get('GU');
  expect(await locksOf(lab, () => pcb.get('GHNP'))).toEqual(['exclusive SCHOOLDB S1']);
});

test('records behind an index or a relationship are locked, and so are changed index keys', async () => {
  const lab = orders();
  const byText = lab.pcb('PARTDB', 'PROCOPT=A,PROCSEQ=TEXTIX');
  expect(await locksOf(lab, () => byText.get('GU'))).toEqual(['shared PARTDB P1']);
  expect(await locksOf(lab, () => lab.pcb('BYORDER').get('GU', 'ITEM'))).toEqual([
    'shared ORDERDB O1',
    'shared PARTDB P1',
  ]);
  expect(await locksOf(lab, () => lab.pcb('BYPART').get('GU', 'ITEM'))).toEqual([
    'shared PARTDB P1',
    'shared ORDERDB O1',
  ]);
  expect(await locksOf(lab, () => byText.replace('P1NEW', 'PART'))).toEqual([
    'exclusive PARTDB P1',
    'exclusive TEXTIX OLDP1',
    'exclusive TEXTIX NEWP1',
  ]);
});

test('a call that waits has changed nothing meanwhile, and then runs whole', async () => {
  const lab = orders();
  let grant = () => {};
  lab.work.onLock = ({ database }) => {
    if (database !== 'TEXTIX') return undefined;
    lab.work.onLock = () => undefined;
    return new Promise((resolve) => {
      grant = resolve;
    });
  };
  const insert = lab.pcb('BYORDER').insert('O3NEWP205P2TWO', 'ORDER*D', 'ITEM');
  await setImmediate();
  expect([...lab.stored('ORDERDB'), ...lab.stored('PARTDB')]).toEqual(['O1OLD', 'P110', 'O2OLD', 'P1OLD']);
  grant();
  expect(await insert).toBe('');
  expect(await lab.pcb('BYPART').sweep('PART(PNO=P2)', 'ITEM')).toEqual(['O305O3NEW']);
  expect(lab.faults()).toEqual([]);
});

test('a call that meets an unavailable database rejects, and keeps data and position', async () => {
  const lab = orders();
  const pcb = lab.pcb('PARTDB');
  lab.work.onTable = (database) => {
    if (database === 'TEXTIX') throw new Error('stopped');
  };
  await expect(pcb.insert('P2TWO', 'PART')).rejects.toThrow('stopped');
  expect(await pcb.repeat('GN')).toEqual(['P1OLD']);
});

describe('two units of work on the store', () => {
  async function programs() {
    const folder = mkdtempSync(join(tmpdir(), 'imslab-dli-'));
    const store = await Store.open({ folder, durable: false, owner: { pid: process.pid, command: 'test' } });
    onTestFinished(async () => {
      await store.close();
      rmSync(folder, { recursive: true });
    });
    const lab = school();
    const plan = lab.catalog.plan(lab.psb('PCB TYPE=DB,DBDNAME=SCHOOLDB,KEYLEN=2\nSENSEG NAME=SCHOOL,PARENT=0'));
    return ['ONE', 'TWO'].map((program) => {
      const unit = store.begin({ program });
      return { unit, pcb: new Caller(plan.schedule(unit).pcbs[0]) };
    });
  }

  test('a reader waits for an insert, and does not see it if it is backed out', async () => {
    const [writer, reader] = await programs();
    await writer.pcb.insert('S1', 'SCHOOL');
    const read = reader.pcb.get('GN');
    writer.unit.backOut();
    expect(await read).toBe('GB|0||');
  });

  test('a keyed reader waits for a delete, and finds the root if it is backed out', async () => {
    const [writer, reader] = await programs();
    await writer.pcb.insert('S1', 'SCHOOL');
    writer.unit.commit();
    await writer.pcb.delete('SCHOOL');
    const read = reader.pcb.get('GU', 'SCHOOL(SNO=S1)');
    writer.unit.backOut();
    expect(await read).toBe('|1|SCHOOL|S1|S1');
  });
});
