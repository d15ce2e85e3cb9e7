import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { bytes, dbd, Lab, withLl } from './lab.ts';

const folder = mkdtempSync(join(tmpdir(), 'imslab-gsam-'));
afterAll(() => rmSync(folder, { recursive: true }));

function open(format: string, procopt: string, file: string, content?: string | Buffer) {
  const path = join(folder, file);
  if (content !== undefined) writeFileSync(path, content);
  const lab = new Lab(dbd(`DBD NAME=FILE,ACCESS=(GSAM,BSAM)\nDATASET DD1=IN,DD2=OUT,${format}`));
  const fileOf = (dd: string) => (dd === (procopt === 'G' ? 'IN' : 'OUT') ? path : undefined);
  return lab.open(`PCB TYPE=GSAM,DBDNAME=FILE,PROCOPT=${procopt}`, { fileOf });
}

const FIXED = 'RECFM=FB,RECORD=4';
const VARIABLE = 'RECFM=V,RECORD=8';

test.each([
  [FIXED, 'fixed.dat', ['AB', 'CDEFG'], bytes('AB  CDEF'), ['AB  ', 'CDEF']],
  [FIXED, 'fixed.txt', ['AB', 'CDÉF'], Buffer.from('AB  \nCDÉF\n'), ['AB  ', 'CDÉF']],
  [VARIABLE, 'variable.dat', [bytes(withLl('AB'), 'XX')], bytes([0, 6, 0, 0], 'AB'), [withLl('AB')]],
  ['RECFM=U,RECORD=8', 'undefined.dat', ['ABC'], bytes([0, 7, 0, 0], 'ABC'), ['ABC']],
])('%s records are written to %s and read back', async (format, file, areas, content, records) => {
  const output = open(format, 'LS', file);
  for (const area of areas) expect(await output.insert(area)).toBe('');
  expect(await output.status('CLSE', undefined)).toBe('');
  expect(readFileSync(join(folder, file))).toEqual(content);
  const input = open(format, 'G', file);
  for (const record of records) expect((await input.raw('GN', undefined)).data).toEqual(bytes(record));
  expect(await input.status('GN', undefined)).toBe('GB');
});

test.each([
  ['LF', Buffer.from('AB\n\nCDÉ\n')],
  ['CRLF and a byte-order mark', Buffer.from('\ufeffAB\r\n\r\nCDÉ')],
  ['CR and a combining accent', Buffer.from('AB\r\rCDE\u0301\r')],
  ['UTF-16', Buffer.from('\ufeffAB\r\n\r\nCDÉ\r\n', 'utf16le')],
  ['Windows-1252 and trailing blanks', Buffer.from('AB      \n\nCDÉ\n', 'latin1')],
])('text with %s reads as records whatever its name', async (_, content) => {
  expect(await open(FIXED, 'G', 'cards', content).repeat('GN')).toEqual(['AB', '', 'CDÉ']);
});

test('binary records may hold the byte of a line end', async () => {
  const pcb = open(FIXED, 'G', 'binary', bytes('AB', [0, 0x0a]));
  expect((await pcb.raw('GN', undefined)).data).toEqual(bytes('AB', [0, 0x0a]));
});

test('GU returns to the record whose RSA a call gave', async () => {
  const pcb = open(FIXED, 'G', 'rsa.txt', 'A\nB\nC\n');
  await pcb.get('GN');
  const { key } = await pcb.raw('GN', undefined);
  await pcb.repeat('GN');
  expect((await pcb.raw('GU', undefined, key)).data).toEqual(bytes('B   '));
  expect(await pcb.repeat('GN')).toEqual(['C']);
  expect(await pcb.repeat('GN')).toEqual(['A', 'B', 'C']);
  expect([await pcb.status('GU', undefined), await pcb.status('GU', undefined, Buffer.alloc(8, 9))]).toEqual([
    'AH',
    'AJ',
  ]);
});

test.each(['restart.txt', 'restart.dat'])('a restart goes on with %s after the record of its RSA', async (file) => {
  const failed = open(FIXED, 'L', file);
  const { key } = await failed.raw('ISRT', 'É');
  await failed.insert('LOST');
  await failed.get('CLSE');
  const restarted = open(FIXED, 'L', file);
  expect([await restarted.status('GU', undefined, key), await restarted.insert('B')]).toEqual(['', '']);
  await restarted.get('CLSE');
  expect(await open(FIXED, 'G', file).repeat('GN')).toEqual(['É', 'B']);
});

test('faults come back as status codes', async () => {
  expect(await open(FIXED, 'G', 'missing').status('OPEN', undefined)).toBe('AI');
  expect(await open(FIXED, 'L', 'no/folder').insert('A')).toBe('AI');
  expect(await open(FIXED, 'G', 'long.txt', 'ABCDE\n').status('GN', undefined)).toBe('AF');
  expect(await open(FIXED, 'G', 'greek.txt', 'Ω\n').status('GN', undefined)).toBe('AF');
  expect(await open(FIXED, 'L', 'split.txt').insert('A\nB')).toBe('AF');
  expect(await open(FIXED, 'G', 'short', bytes('AB')).status('GN', undefined)).toBe('AF');
  expect(await open(VARIABLE, 'G', 'cut', bytes([0, 9, 0, 0], 'A')).status('GN', undefined)).toBe('AF');
  expect(await open(FIXED, 'G', 'long.txt').insert('A')).toBe('AM');
  const output = open(VARIABLE, 'L', 'out');
  expect(await output.insert(withLl('TOO LONG'))).toBe('AF');
  expect([await output.status('GN', undefined), await output.status('DLET', 'A')]).toEqual(['AM', 'AD']);
  await output.get('CLSE');
});
