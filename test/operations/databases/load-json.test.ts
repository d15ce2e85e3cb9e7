import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UserError } from '../../../src/base/errors/index.ts';
import { lines, ORDERS, ORDERS_TREE, SHOP, Site } from '../utilities/site.ts';

const segmentsOf = (unload: string) =>
  unload
    .split('\n')
    .slice(1, -2)
    .map((line) => Buffer.from(line.split(' ')[1], 'base64').toString('hex'));

describe('loading JSON Lines', () => {
  it('takes records and twins in any order, with or without the wrapper', async () => {
    const site = await Site.open(SHOP);
    const counts = await site.load('SHOP', ORDERS);
    expect(Object.fromEntries(counts.get('SHOP') ?? [])).toEqual({ ORDER: 2, ITEM: 2, NOTE: 1 });
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('stores EBCDIC, zoned, packed and binary bytes, and works out LL', async () => {
    const site = await Site.open(SHOP);
    await site.load('SHOP', lines({ ORDERNO: 'A', ITEM: { ITEMNO: 7, PRICE: -1.5, QTY: -2 }, NOTE: { TEXT: 'ABC' } }));
    expect(segmentsOf(await site.unload('SHOP'))).toEqual([
      `c1${'40'.repeat(19)}`,
      'f0f70000150dfffe00404040',
      '0005c1c2c3',
    ]);
  });

  it('lays fields over raw bytes, and tells a field from a segment of its name', async () => {
    const site = await Site.open(SHOP.replace('NAME=BUYER', 'NAME=NOTE'));
    await site.load('SHOP', lines({ $text: 'A1  ..........rest', $fields: { NOTE: 'x' }, NOTE: [{ $hex: 'C1 00' }] }));
    expect(await site.dump('SHOP')).toBe("ORDER     ORDERNO='A1'  NOTE='x'  @15='rest'\n  NOTE      TEXT=X'C100'\n");
    const before = await site.unload('SHOP');
    await site.load('SHOP', await site.dump('SHOP', true), { replace: true });
    expect(await site.unload('SHOP')).toBe(before);
  });

  it.each([
    ['{"ORDERNO":"A1"}', "ORDER 'A1  ' is a duplicate"],
    ['{"ORDERNO":"TOOLONG"}', "ORDERNO holds 4 characters, but 'TOOLONG' has 7"],
    ['{"ORDERNO":"C","BUYR":"x"}', 'ORDER has no field BUYR. Did you mean BUYER?'],
    ['{"ORDERNO":"C","BUYER":"Łuk"}', "BUYER holds 'Ł' (U+0141), which code page 037 lacks"],
    ['{"ITEM":{"PRICE":1.234}}', 'PRICE has 2 decimal places'],
    ['{"ITEM":{"QTY":32768}}', "'32768' does not fit in QTY"],
    ['{"ITEM":{"QTY":12345678901234567890}}', 'QTY has more digits than a JSON number holds'],
    ['{"ITEM":{"FLAGS":"G1"}}', 'FLAGS takes pairs of hexadecimal digits'],
    ['{"ITEM":[3]}', 'each ITEM must be an object'],
    ['{"ORDERNO":', 'this is not JSON'],
  ])('names the line of %s, and loads nothing', async (line, cause) => {
    const site = await Site.open(SHOP);
    await site.load('SHOP', ORDERS);
    await expect(site.load('SHOP', `${ORDERS}\n${line}`, { replace: true })).rejects.toThrow(`file2:4: ${cause}`);
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
    expect(readdirSync(join(site.folder, 'data', 'databases')).filter((name) => name.includes('.load'))).toEqual([]);
  });

  it('refuses overlapping fields that disagree', async () => {
    const site = await Site.open(SHOP.replace('BYTES=10,START=5', 'BYTES=2,START=3'));
    await expect(site.load('SHOP', lines({ ORDERNO: 'ABCD', BUYER: 'XY' }))).rejects.toThrow('disagrees with BUYER');
  });

  it('replaces data only when told to, and not when stopped', async () => {
    const site = await Site.open(SHOP);
    await site.prepare('SHOP');
    await site.load('SHOP', ORDERS);
    const other = lines({ ORDERNO: 'Z' });
    await expect(site.load('SHOP', other)).rejects.toThrow('add --replace');
    await expect(site.load('SHOP', other, { replace: true, signal: AbortSignal.abort() })).rejects.toThrow('stopped');
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it.each(['utf8', 'utf16le', 'latin1'] as const)('reads a %s file of many pieces, with progress', async (encoding) => {
    const site = await Site.open(SHOP);
    const record = (i: number) => `{"ORDERNO":"${i}",${' '.repeat(200)}"BUYER":"é"}\r\n`;
    const text = Array.from({ length: 3000 }, (_, i) => record(i)).join('');
    const fractions: unknown[] = [];
    await site.load('SHOP', Buffer.from(text, encoding), { onProgress: ({ fraction }) => fractions.push(fraction) });
    expect((await site.dump('SHOP')).match(/BUYER='é'\n/g)).toHaveLength(3000);
    expect(fractions.length).toBeGreaterThan(2);
    expect(fractions.at(-1)).toBe(1);
    const faulty = Buffer.from(`${text}{`, encoding);
    await expect(site.load('SHOP', faulty, { replace: true })).rejects.toThrow(':3001: ');
  });

  it('gives back any bytes through dump --json, which holds no control character', async () => {
    const site = await Site.open(SHOP);
    const raw = (minLength: number, maxLength: number) =>
      fc.uint8Array({ minLength, maxLength }).map((bytes) => ({ $hex: Buffer.from(bytes).toString('hex') }));
    const twins = (segment: fc.Arbitrary<{ $hex: string }>) =>
      fc.uniqueArray(segment, { selector: ({ $hex }) => $hex.slice(0, 4), maxLength: 4 });
    const orders = fc.tuple(twins(raw(4, 20)), twins(raw(2, 12)), twins(raw(0, 28)));
    const property = fc.asyncProperty(orders, async ([roots, ITEM, NOTE]) => {
      fc.pre(roots.length > 0);
      await site.load('SHOP', lines(...roots.map((root) => ({ ...root, NOTE, ITEM }))), { replace: true });
      const [before, json, tree] = [await site.unload('SHOP'), await site.dump('SHOP', true), await site.dump('SHOP')];
      expect((json + tree).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
      await site.load('SHOP', json, { replace: true });
      expect(await site.unload('SHOP')).toBe(before);
    });
    await fc.assert(property, { seed: 3, numRuns: 40 });
  });

  it('loads any damaged file or says why not', async () => {
    const site = await Site.open(SHOP);
    await site.load('SHOP', ORDERS);
    const whole = fc.constantFrom(ORDERS, 'ORDERNO,ITEMNO,BUYER\nA,1,"x"\nA,2,x\n', await site.unload('SHOP'));
    const junk = fc.string({ unit: fc.constantFrom(...'{}[]",:;\n\r\t 0-A$\\é'), maxLength: 4 });
    const property = fc.asyncProperty(whole, fc.nat(), fc.nat(6), junk, async (text, place, cut, added) => {
      const at = place % text.length;
      const damaged = text.slice(0, at) + added + text.slice(at + cut);
      await site.load('SHOP', damaged, { replace: true }).catch((fault) => expect(fault).toBeInstanceOf(UserError));
    });
    await fc.assert(property, { seed: 3, numRuns: 150 });
  });
});

it('loads beside a virtual logical child that has a field, and says where its data belongs', async () => {
  const site = await Site.open(
    `DBD NAME=JOBS,ACCESS=HISAM
    SEGM NAME=JOB,BYTES=2
    FIELD NAME=(JNO,SEQ,U),START=1,BYTES=2
    SEGM NAME=NEED,PARENT=((JOB),(PART,P,PARTS)),BYTES=2`,
    `DBD NAME=PARTS,ACCESS=HISAM
    SEGM NAME=PART,BYTES=2
    FIELD NAME=(PNO,SEQ,U),START=1,BYTES=2
    LCHILD NAME=(NEED,JOBS),PAIR=USE
    SEGM NAME=USE,PARENT=PART,SOURCE=((NEED,DATA,JOBS))
    FIELD NAME=(JNO,SEQ,U),START=1,BYTES=2`,
  );
  const withUse = lines({ PNO: 'P1', USE: { JNO: 'J1' } });
  await expect(site.load('PARTS', withUse)).rejects.toThrow(
    /:1: USE is a virtual logical child. Load it as NEED in JOBS/,
  );
  await site.load('PARTS', lines({ PNO: 'P1' }));
  expect(await site.dump('PARTS', true)).toBe(lines({ PART: { PNO: 'P1' } }));
});
