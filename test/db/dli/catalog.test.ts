import { expect, test } from 'vitest';
import { UserError } from '../../../src/base/errors/index.ts';
import { Catalog } from '../../../src/db/dli/catalog.ts';
import { isSuccess, STATUS_MEANINGS } from '../../../src/db/dli/status-codes.ts';
import { codePage } from './lab.ts';
import { ordersLab } from './orders.ts';

const lab = ordersLab({ part: 'PLL' });
const partPsb = (operands: string) => lab.psb(`PCB TYPE=DB,DBDNAME=PARTDB,KEYLEN=3,${operands}\nSENSEG NAME=PART`);
const itemPsb = (procopt: string) =>
  lab.psb(`PCB TYPE=DB,DBDNAME=BYORDER,KEYLEN=4,PROCOPT=${procopt}\nSENSEG NAME=ORDER\nSENSEG NAME=ITEM,PARENT=ORDER`);

test.each([
  [partPsb('PROCOPT=G'), 'PARTDB', ''],
  [partPsb('PROCOPT=G,PROCSEQ=TEXTIX'), 'PARTDB TEXTIX', ''],
  [partPsb('PROCOPT=R'), 'PARTDB TEXTIX', 'PARTDB TEXTIX'],
  [partPsb('PROCOPT=D'), 'ORDERDB PARTDB TEXTIX', 'ORDERDB PARTDB TEXTIX'],
  [itemPsb('G'), 'ORDERDB PARTDB', ''],
  [itemPsb('GIR'), 'ORDERDB PARTDB', 'ORDERDB'],
])('plan %# tells what it reads and updates', (psb, reads, updates) => {
  const plan = lab.catalog.plan(psb);
  expect([plan.reads, plan.updates].map((names) => [...names].sort().join(' '))).toEqual([reads, updates]);
  expect(lab.catalog.plan(psb)).toBe(plan);
});

test('a missing DBD disables only the PSBs that need it', () => {
  const without = (name: string) =>
    new Catalog(new Map([...lab.catalog.dbds].filter(([key]) => key !== name)), codePage);
  expect(without('PARTIX').plan(partPsb('PROCOPT=A')).updates).toContain('PARTDB');
  expect(without('TEXTIX').plan(partPsb('PROCOPT=G')).reads).toContain('PARTDB');
  expect(() => without('TEXTIX').plan(partPsb('PROCOPT=R'))).toThrow(
    new UserError('PSB TESTPSB cannot be used: DBD TEXTIX is not defined, and segment PART of DBD PARTDB refers to it'),
  );
});

test('scheduling leaves a place for each alternate PCB, and opens nothing', () => {
  const psb = lab.psb('PCB TYPE=TP,MODIFY=YES\nPCB TYPE=DB,DBDNAME=PARTDB,KEYLEN=2\nSENSEG NAME=PART');
  expect(lab.catalog.plan(psb).schedule(lab.work).pcbs.map(Boolean)).toEqual([false, true]);
  expect(lab.work.tables.size).toBe(0);
});

test.each(['ORDERDB', 'TEXTIX', 'BYPART'])('the databases related to %s are those with storage', (name) => {
  expect(lab.catalog.related(name)).toEqual(['ORDERDB', 'PARTDB', 'TEXTIX']);
});

test('the table of status codes is in order, and tells success from failure', () => {
  const codes = [...STATUS_MEANINGS.keys()];
  expect(codes).toEqual(codes.toSorted());
  expect(['  ', 'GA', 'GE', 'QC'].map(isSuccess)).toEqual([true, true, false, false]);
  expect(['  ', 'GA', 'GE', 'QC', 'ZZ'].filter((code) => !STATUS_MEANINGS.has(code))).toEqual(['ZZ']);
});
