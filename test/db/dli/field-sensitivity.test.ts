import { expect, test } from 'vitest';
import { walk } from '../../../src/db/dli/bulk/walk.ts';
import { bytes, dbd, Lab, withLl } from './lab.ts';
import { HDAM } from './school.ts';

const PACKED_1234 = [0x01, 0x23, 0x4c];

async function payroll(fields: string, pay = PACKED_1234) {
  const lab = new Lab(
    dbd(`
      DBD NAME=PAYROLL,ACCESS=${HDAM}
      DATASET DD1=PAYROLL
      SEGM NAME=PERSON,PARENT=0,BYTES=13
      FIELD NAME=(ID,SEQ,U),START=1,BYTES=2,TYPE=Z
      FIELD NAME=NAME,START=3,BYTES=4
      FIELD NAME=PAY,START=7,BYTES=3,TYPE=P
      FIELD NAME=RAW,START=10,BYTES=2
      SEGM NAME=NOTE,PARENT=PERSON,BYTES=(8,4)
      FIELD NAME=OLD,START=3,BYTES=2
      FIELD NAME=ADDED,START=5,BYTES=2,TYPE=P`),
  );
  await lab
    .pcb('PAYROLL')
    .insert(bytes([0xf0, 0xc7], 'ANNA', pay, [0x04, 0x2c], 'ZZ', withLl('HI')), 'PERSON*D', 'NOTE');
  const pcb = lab.open(`PCB TYPE=DB,DBDNAME=PAYROLL,KEYLEN=2\nSENSEG NAME=PERSON,PARENT=0\n${fields}`);
  return { pcb, stored: () => Array.from(walk(lab.catalog, 'PAYROLL', lab.work), ({ data }) => data) };
}

test('only sensitive fields show, where the PSB puts them, and only they can qualify or change', async () => {
  const { pcb, stored } = await payroll('SENFLD NAME=NAME,START=1\nSENFLD NAME=ID,START=7');
  expect(await pcb.get('GU', 'PERSON(NAME=ANNA)')).toBe('|1|PERSON|0G|ANNA  0G');
  expect(await pcb.status('GU', undefined, 'PERSON(PAY=123)')).toBe('AK');
  expect(await pcb.replace('ANNE??0G', 'PERSON')).toBe('');
  expect(stored()[0]).toEqual(bytes('0GANNE', PACKED_1234, [0x04, 0x2c], 'ZZ'));
});

test('an insert fills other fields by their type, and needs the key', async () => {
  const { pcb, stored } = await payroll('SENFLD NAME=ID,START=1');
  await pcb.insert('08', 'PERSON');
  expect(stored()).toContainEqual(bytes('08    ', [0, 0, 0x0c], '  ', [0, 0]));
  const keyless = await payroll('SENFLD NAME=NAME,START=1');
  expect(await keyless.pcb.insert('JOHN', 'PERSON')).toBe('AM');
});

test('REPLACE=NO protects a field', async () => {
  const { pcb } = await payroll('SENFLD NAME=NAME,START=1,REPLACE=NO\nSENFLD NAME=RAW,START=5');
  expect([await pcb.replace('ANNEXX', 'PERSON'), await pcb.replace('ANNAXX', 'PERSON')]).toEqual(['DA', '']);
});

test.each([
  ['PAY,TYPE=Z,BYTES=5', 'f0f1f2f3c4'],
  ['PAY,TYPE=F', '000004d2'],
  ['PAY,TYPE=H', '04d2'],
  ['ID,TYPE=P,BYTES=2', '007c'],
  ['RAW,TYPE=P,BYTES=3', '00042c'],
  ['NAME,BYTES=5', 'c1d5d5c140'],
])('SENFLD NAME=%s shows %s', async (operands, hex) => {
  const { pcb } = await payroll(`SENFLD NAME=${operands}`);
  expect((await pcb.raw('GU', undefined)).data?.toString('hex')).toBe(hex);
});

test('a value is converted on its way in, in an SSA and in the I/O area', async () => {
  const { pcb, stored } = await payroll('SENFLD NAME=ID,TYPE=H\nSENFLD NAME=PAY,TYPE=F');
  const seven = bytes('PERSON  (ID      = ', [0, 7], ')');
  expect(await pcb.replace(bytes([0, 7, 0xff, 0xff, 0xff, 0xfb]), seven)).toBe('');
  expect(stored()[0].subarray(6, 9)).toEqual(bytes([0, 0, 0x5d]));
  expect(await pcb.replace(bytes([0, 7, 0x7f, 0, 0, 0]), seven)).toBe('KA');
});

test.each([
  ['KA', 'PAY,TYPE=Z,BYTES=3', PACKED_1234],
  ['KB', 'NAME,BYTES=3', PACKED_1234],
  ['KC', 'PAY,TYPE=F', [0x40, 0x40, 0x40]],
  ['KD', 'ID,TYPE=E,RTNAME=EXIT', PACKED_1234],
])('a get gives %s for SENFLD NAME=%s, and moves on', async (status, operands, pay) => {
  const { pcb } = await payroll(`SENFLD NAME=${operands}`, pay);
  expect(await pcb.get('GN')).toBe(`${status}|1|PERSON|0G`);
  expect(await pcb.get('GN')).toBe('GB|0||');
});

test('a VIRFLD shows its value and is not stored', async () => {
  const { pcb } = await payroll(`
    SENFLD NAME=ID
    VIRFLD NAME=TAG,TYPE=C,BYTES=3,VALUE=C'AB'
    VIRFLD NAME=RATE,TYPE=P,BYTES=2,VALUE=-12
    VIRFLD NAME=HALF,TYPE=E,VALUE=0.5
    VIRFLD NAME=NONE,TYPE=H`);
  expect(await pcb.replace('0GXXXXXXXXXXX', 'PERSON')).toBe('');
  expect((await pcb.raw('GU', undefined)).data).toEqual(bytes('0GAB ', [0x01, 0x2d, 0x40, 0x80, 0, 0, 0, 0]));
});

test('a field past the end of a variable-length segment is null until a change makes room for it', async () => {
  const { pcb, stored } = await payroll('SENSEG NAME=NOTE,PARENT=PERSON\nSENFLD NAME=OLD\nSENFLD NAME=ADDED');
  expect((await pcb.raw('GU', undefined, 'NOTE')).data).toEqual(bytes('HI', [0, 0x0c]));
  await pcb.replace(bytes('HI', [0, 0x5c]), 'NOTE');
  expect(stored()[1]).toEqual(bytes([0, 6], 'HI', [0, 0x5c]));
});
