import { describe, expect, test } from 'vitest';
import { codePageNamed } from '../../../src/base/codec/code-page.ts';
import { BulkLoader } from '../../../src/db/dli/bulk/bulk-load.ts';
import { walk } from '../../../src/db/dli/bulk/walk.ts';
import { fingerprint } from '../../../src/db/dli/schema.ts';
import { bytes, codePage, compile, Lab } from './lab.ts';
import { orders, ordersLab } from './orders.ts';
import { HDAM, school, schoolDbd } from './school.ts';

describe('the bulk loader', () => {
  test('sorts twins, and takes types of children in any order', () => {
    const lab = new Lab(schoolDbd()).load('SCHOOLDB', [
      'SCHOOL S2',
      'CLASS C1',
      'PUPIL P2',
      'BOOK B1',
      'PUPIL P1',
      'SCHOOL S1',
    ]);
    expect(lab.stored('SCHOOLDB')).toEqual(['S1', 'S2', 'C1', 'B1', 'P1', 'P2']);
  });

  test.each([
    [['SCHOOL S1', 'SCHOOL S2', 'SCHOOL S1'], "SCHOOL 'S1' is a duplicate"],
    [['SCHOOL S1', 'CLASS C1', 'BOOK B1', 'CLASS C1'], "CLASS 'C1' is a duplicate"],
    [['SCHOOL S1', 'CLASS C1', 'SCHOOL S2', 'BOOK B1'], 'BOOK does not follow a CLASS, its parent'],
  ])('refuses %j', (segments, message) => {
    expect(() => new Lab(schoolDbd(HDAM)).load('SCHOOLDB', segments)).toThrow(message);
  });

  test('refuses a wrong length, a database with data, and a DBD that stores nothing of its own', () => {
    const lab = ordersLab();
    const loader = new BulkLoader(lab.catalog, 'PARTDB', lab.work);
    expect(() => loader.add({ segment: 'PART', data: bytes('P1') })).toThrow('PART has 2 bytes, not 5');
    expect(() => loader.add({ segment: 'USE', data: bytes('O1') })).toThrow('stores no segment USE');
    expect(() => school().load('SCHOOLDB', [])).toThrow('database SCHOOLDB is not empty');
    expect(() => lab.load('TEXTIX', [])).toThrow('ACCESS=INDEX, so it cannot be loaded');
  });

  test('finds a missing logical parent at the end, whichever side was loaded', () => {
    const lab = ordersLab().load('ORDERDB', ['ORDER O1', 'LINE P910']);
    for (const name of ['ORDERDB', 'PARTDB']) expect(() => lab.finish(name)).toThrow("PARTDB has no PART 'P9'");
  });

  test('reloads what a walk gave, with segments that are deleted on one path', async () => {
    const old = orders();
    await old.pcb('ORDERDB').delete('ORDER');
    const lab = ordersLab();
    for (const name of ['ORDERDB', 'PARTDB']) {
      const loader = new BulkLoader(lab.catalog, name, lab.work);
      for (const segment of walk(old.catalog, name, old.work)) loader.add(segment);
    }
    expect(lab.finish('ORDERDB', 'PARTDB').stored('ORDERDB')).toEqual(['(O1OLD)', '(P110)', 'O2OLD']);
    expect(await lab.pcb('BYPART').sweep()).toEqual(['P1OLD', 'O110O1OLD']);
    expect(lab.faults()).toEqual([]);
  });
});

test('the stored format is the documented one', () => {
  const hex = (lab: Lab, name: string) =>
    lab.work.table(name).entries.map(({ key, value }) => `${key.toString('hex')} ${value.toString('hex')}`);
  const id = (number: number) => number.toString(16).padStart(12, '0');
  const [order, line] = [`01${id(0)}01d6f1`, `01${id(1)}02d7f1`];
  const lab = orders();
  expect(hex(lab, 'ORDERDB')).toEqual([
    `${order} ${id(1)}00d6f1d6d3c4`,
    `01${id(0)}01d6f2 ${id(3)}00d6f2d6d3c4`,
    `${line} ${id(2)}80000803${id(2)}02d7f1f1f0`,
    `0202d7f1d6f103${id(2)}02 000a${order}000a${line}`,
  ]);
  expect(hex(lab, 'TEXTIX')).toEqual([`01${id(0)}01d6d3c4d7f1 ${id(1)}80000c000a01${id(0)}01d7f1d6d3c4d7f1`]);
  expect(hex(new Lab(schoolDbd(HDAM)).load('SCHOOLDB', ['SCHOOL S1YORK']), 'SCHOOLDB')).toEqual([
    `01${id(0)}01df55f569e2f1 ${id(1)}00e2f1e8d6d9d2`,
  ]);
});

test.each([
  ['ORDERDB', 0, ['ORDERDB: segments that no root leads to: 1', 'ORDERDB: links that belong to no logical child: 1']],
  ['ORDERDB', 3, ["ORDERDB: LINE 'O1P1' has no link from its logical parent"]],
  ['TEXTIX', 0, ["PARTDB: PART 'P1' lacks its entry in index TEXTIX"]],
  [
    'PARTDB',
    0,
    [expect.stringContaining('has no logical parent'), "TEXTIX: TEXTKEY 'OLDP1' matches no segment of PARTDB"],
  ],
])('verify finds that %s has lost its entry %i', (name, index, faults) => {
  const lab = orders();
  lab.work.table(name).entries.splice(index, 1);
  expect(lab.faults()).toEqual(faults);
});

test('verify finds data that does not fit its key or its DBD', () => {
  const lab = school();
  const table = lab.work.table('SCHOOLDB');
  const { key, value } = table.entries[2];
  table.put(key, bytes(value.subarray(0, -6), 'S6'));
  expect(lab.faults()).toEqual([
    "SCHOOLDB: SCHOOL 'S6' has 2 bytes, not 6",
    "SCHOOLDB: SCHOOL 'S6' is stored under another key",
  ]);
  table.put(key, bytes('X'));
  expect(lab.faults()).toEqual([expect.stringContaining('too short')]);
});

describe('a fingerprint', () => {
  const of = (source: string, page = codePage) => fingerprint(compile([source]).dbds.get('SCHOOLDB'), page);
  const original = schoolDbd();

  test.each([
    ['DD1=SCHOOLDD', 'DD1=OTHER', true],
    ['NAME=TOWN,START=3,BYTES=4', 'NAME=CITY,START=4,BYTES=1', true],
    ['(SNO,SEQ,U)', '(ID,SEQ,U)', true],
    ['PARENT=CLASS,BYTES=6', 'PARENT=CLASS,BYTES=6,RULES=(,FIRST)', true],
    ['ACCESS=HISAM', `ACCESS=${HDAM}`, false],
    ['PARENT=CLASS,BYTES=6', 'PARENT=CLASS,BYTES=7', false],
    ['PUPIL,PARENT=CLASS', 'PUPIL,PARENT=SCHOOL', false],
    ['(CNO,SEQ,U)', '(CNO,SEQ,M)', false],
    ['(CNO,SEQ,U),START=1', '(CNO,SEQ,U),START=2', false],
  ])('when %s becomes %s, stays the same: %s', (from, to, isSame) => {
    const changed = original.replace(from, to);
    expect(changed).not.toBe(original);
    expect(of(changed) === of(original)).toBe(isSame);
  });

  test('depends on the code page', () => {
    expect(of(original, codePageNamed('ascii'))).not.toBe(of(original));
  });
});
