import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import { describe, expect, it } from 'vitest';
import { readApplication } from '../../src/system/application/application.ts';
import { install } from '../../src/system/application/installation.ts';
import { MANIFEST } from '../../src/system/application/manifest.ts';
import { deck, temporaryFolder } from '../support/system.ts';

const withManifest = (manifest, files = {}) =>
  temporaryFolder({ 'imslab.json': typeof manifest === 'string' ? manifest : JSON.stringify(manifest), ...files });

const dbdOf = (bytes) =>
  deck(
    'DBD NAME=ONE,ACCESS=SHISAM',
    'DATASET DD1=ONE',
    `SEGM NAME=ROOT,BYTES=${bytes}`,
    'FIELD NAME=(K,SEQ,U),START=1,BYTES=2',
    'DBDGEN',
    'END',
  );

it('publishes the schema that it checks against', async () => {
  const schema = { title: 'imslab.json', ...toJsonSchema(MANIFEST) };
  await expect(`${JSON.stringify(schema, undefined, 2)}\n`).toMatchFileSnapshot('../../imslab.schema.json');
});

describe('imslab.json', () => {
  it.each([
    ['{\n  "title": "A",\n}', 'imslab.json:3:1: this is not valid JSON'],
    ['{\n  "include": ["a",]\n}', /imslab.json:2:19: this is not valid JSON: Unexpected token '\]'$/],
    ['// mine\n{}', 'imslab.json:1:1: this is not valid JSON'],
    [{ tilte: 'A' }, 'imslab.json: tilte is not a setting. Did you mean title?'],
    [{ title: 5 }, 'title must be string, not 5.'],
    [{ codePage: '37' }, 'codePage must be ("037" | "273"'],
    [{ transactions: { A: {} } }, 'transactions.A.program is missing.'],
    [{ transactions: { A: { program: 'P', spa: 2 } } }, 'transactions.A.spa must be a whole number from 16 to 32767.'],
    [{ transactions: { toolongname: { program: 'P' } } }, 'transactions.toolongname must be a name of up to 8'],
    [{ include: ['nowhere'] }, 'nowhere does not exist.'],
    [{ programs: { P: 'nothing.ts' } }, 'nothing.ts does not exist.'],
  ])('names what is wrong with %j', (manifest, message) => {
    expect(() => readApplication(withManifest(manifest))).toThrow(message);
  });

  it('reads as Notepad saves it', () => {
    const folder = temporaryFolder();
    writeFileSync(join(folder, 'imslab.json'), Buffer.from('\ufeff{\r\n"title": "Café"\r\n}', 'utf16le'));
    expect(readApplication(folder).title).toBe('Café');
  });

  it('defines transactions, and ties a program to a file of another name', () => {
    const manifest = { programs: { PGM: 'greeting.ts' }, transactions: { HELLO: { program: 'PGM', spa: 80 } } };
    const { libraries, menu } = install([withManifest(manifest, { 'greeting.ts': '' })]);
    expect(libraries.transactions.get('HELLO')).toMatchObject({
      program: 'PGM',
      responseMode: true,
      spa: { size: 80 },
    });
    expect(libraries.programs.get('PGM')).toMatchObject({
      file: expect.stringContaining('greeting.ts'),
      psb: { name: 'PGM' },
    });
    expect(menu.map(({ enter }) => enter)).toEqual(['HELLO']);
  });
});

it('lets generated source take the place of a definition of the same name', () => {
  const overrides = join(temporaryFolder(), 'source');
  const folder = temporaryFolder({ 'one.dbd': dbdOf(10) });
  const bytes = () => install([folder], { overrides }).libraries.databases.get('ONE').dbd.segments[0].bytes;
  expect(bytes()).toBe(10);
  mkdirSync(overrides);
  writeFileSync(join(overrides, 'other-name.dbd'), dbdOf(20));
  expect(bytes()).toBe(20);
});
