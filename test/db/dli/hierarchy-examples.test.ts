import { describe, expect, test } from 'vitest';
import { bytes, dbd, Lab } from './lab.ts';
import { HDAM } from './school.ts';

const keyed = (name: string, parent: string, length: number) =>
  `SEGM NAME=${name},PARENT=${parent},BYTES=${length}\nFIELD NAME=(${name}KEY,SEQ,U),START=1,BYTES=${length}`;
const database = (access: string, ...segments: string[]) =>
  new Lab(dbd([`DBD NAME=TREE,ACCESS=${access}`, 'DATASET DD1=TREE', ...segments].join('\n')));
/** Each segment's type is the first letter of its data. */
const named = (segments: string) => segments.split(' ').map((data) => `${data[0]} ${data}`);

describe('a tree with keyed and unkeyed types', () => {
  const ORDER = 'A001 B01 C5 C7 B02 B03 C2 D E F1 F2 F3 A002';
  const tree = () =>
    database(
      'HISAM',
      keyed('A', '0', 4),
      keyed('B', 'A', 3),
      keyed('C', 'B', 2),
      'SEGM NAME=D,PARENT=A,BYTES=1\nSEGM NAME=E,PARENT=D,BYTES=1\nSEGM NAME=F,PARENT=A,BYTES=2',
    ).load('TREE', named(ORDER));

  test('GN goes top to bottom, front to back, left to right', async () => {
    expect((await tree().pcb('TREE').sweep()).join(' ')).toBe(ORDER);
  });

  test('a record is a root and all its dependents', async () => {
    const pcb = tree().pcb('TREE');
    await pcb.get('GU', 'A(AKEY=A001)');
    expect(await pcb.repeat('GNP')).toEqual(ORDER.split(' ').slice(1, 12));
  });

  test('the next segment follows what was read, inserted or deleted', async () => {
    const lab = tree();
    const pcb = lab.pcb('TREE');
    await pcb.get('GU', 'A(AKEY=A001)');
    expect(await pcb.get('GN')).toBe('|2|B|A001B01|B01');
    await pcb.insert('C6', 'A(AKEY=A001)', 'B(BKEY=B01)', 'C');
    expect(await pcb.get('GN')).toBe('|3|C|A001B01C7|C7');
    await pcb.delete('A', 'D');
    expect(await pcb.get('GN')).toBe('GK|2|F|A001|F1');
    expect(lab.stored('TREE')).not.toContain('E');
    await pcb.get('GU', 'A', 'F*L');
    expect(await pcb.get('GN')).toBe('GA|1|A|A002|A002');
  });

  test('a root may stand alone, but a child needs its parent', async () => {
    const pcb = tree().pcb('TREE');
    expect(await pcb.insert('A003', 'A')).toBe('');
    expect(await pcb.insert('B01', 'A(AKEY=A004)', 'B')).toBe('GE');
  });

  test('a type that is not sensitive is unseen, yet goes with its parent', async () => {
    const lab = tree();
    const pcb = lab.open(
      'PCB TYPE=DB,DBDNAME=TREE,KEYLEN=7\nSENSEG NAME=A\nSENSEG NAME=B,PARENT=A\nSENSEG NAME=F,PARENT=A',
    );
    expect((await pcb.sweep()).join(' ')).toBe('A001 B01 B02 B03 F1 F2 F3 A002');
    expect(await pcb.status('GU', undefined, 'D')).toBe('AC');
    await pcb.delete('A');
    expect(lab.stored('TREE')).toEqual(['A002']);
    expect(lab.faults()).toEqual([]);
  });
});

test('a PCB on an HD database may list sibling types in its own order', async () => {
  const lab = database(HDAM, keyed('A', '0', 2), keyed('B', 'A', 3), keyed('C', 'B', 4), keyed('D', 'A', 3));
  const pcb = lab.load('TREE', named('A1 B11 C111 B12 D11 D12 A2 B21 D21')).open(`
    PCB TYPE=DB,DBDNAME=TREE,KEYLEN=9
    SENSEG NAME=A,PARENT=0
    SENSEG NAME=D,PARENT=A
    SENSEG NAME=B,PARENT=A
    SENSEG NAME=C,PARENT=B`);
  const records = (await pcb.sweep()).join(' ').split(/ (?=A)/);
  expect(records.sort()).toEqual(['A1 D11 D12 B11 C111 B12', 'A2 D21 B21']);
});

test('only occurrences under one parent are twins', async () => {
  const lab = database('HISAM', keyed('CLASS', '0', 4), keyed('PUPIL', 'CLASS', 5), keyed('GRADE', 'PUPIL', 4));
  lab.load('TREE', ['CLASS MATH', 'PUPIL COE', 'GRADE INC', 'PUPIL BAKER', 'GRADE PASS']);
  expect(await lab.pcb('TREE').sweep()).toEqual(['MATH', 'BAKER', 'PASS', 'COE', 'INC']);
});

test('keys compare as unsigned bytes, so binary -1 is above +1', async () => {
  const pcb = database('HISAM', 'SEGM NAME=N,BYTES=2\nFIELD NAME=(K,SEQ),START=1,BYTES=2,TYPE=H').pcb('TREE');
  const [minusOne, plusOne] = [bytes([0xff, 0xff]), bytes([0, 1])];
  for (const number of [minusOne, plusOne]) await pcb.insert(number, 'N');
  expect((await pcb.raw('GU', undefined)).key).toEqual(plusOne);
  expect((await pcb.raw('GU', undefined, bytes('N       (K       > ', plusOne, ')'))).key).toEqual(minusOne);
  expect(await pcb.status('GN', undefined)).toBe('GB');
});

describe.each(['', 'FIELD NAME=(K,SEQ,M),START=1,BYTES=1'])('twins that no key orders (%s)', (key) => {
  test.each([
    ['LAST', 'K1 K2 K3 K4'],
    ['FIRST', 'K4 K3 K2 K1'],
    ['HERE', 'K3 K2 K4 K1'],
  ])('follow the rule %s', async (rule, order) => {
    const pcb = database(HDAM, keyed('A', '0', 1), `SEGM NAME=T,PARENT=A,BYTES=2,RULES=(,${rule})`, key).pcb('TREE');
    await pcb.insert('A', 'A');
    for (const twin of ['K1', 'K2', 'K3']) await pcb.insert(twin, 'T');
    await pcb.get('GU', 'A', 'T*L');
    await pcb.insert('K4', 'T');
    expect((await pcb.sweep('T')).join(' ')).toBe(order);
  });
});
