import { rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadDatabases } from '../../../src/operations/databases/loading.ts';
import { lines, ORDERS, ORDERS_TREE, SHOP, Site } from '../utilities/site.ts';

const INDEXED = SHOP.replace('HISAM', 'HDAM,RMNAME=(DFSHDC40,1,10)').replace(
  'SEGM NAME=ITEM',
  'LCHILD NAME=(BUYERS,BYBUYER),POINTER=INDX\nXDFLD NAME=XBUYER,SRCH=BUYER\nSEGM NAME=ITEM',
);
const PLAIN = INDEXED.replace(/LCHILD.*\nXDFLD.*\n/, '');
const INDEX = `
  DBD NAME=BYBUYER,ACCESS=INDEX
  SEGM NAME=BUYERS,BYTES=10
  FIELD NAME=(KEY,SEQ),BYTES=10,START=1
  LCHILD NAME=(ORDER,SHOP),INDEX=XBUYER`;

const PARTS = `
  DBD NAME=PARTS,ACCESS=HDAM,RMNAME=(DFSHDC40,1,10)
  SEGM NAME=PART,BYTES=4
  LCHILD NAME=(USE,JOBS)
  FIELD NAME=(PARTNO,SEQ),BYTES=4,START=1`;
const JOBS = `
  DBD NAME=JOBS,ACCESS=HDAM,RMNAME=(DFSHDC40,1,10)
  SEGM NAME=JOB,BYTES=2
  FIELD NAME=(JOBNO,SEQ),BYTES=2,START=1
  SEGM NAME=USE,PARENT=((JOB),(PART,P,PARTS)),BYTES=4
  FIELD NAME=(USEPART,SEQ),BYTES=4,START=1`;

async function relatedSite() {
  const site = await Site.open(PARTS, JOBS);
  site.databases.get('PARTS').loadFiles = [site.file('PARTNO\nBOLT\n')];
  site.databases.get('JOBS').loadFiles = [site.file(lines({ JOBNO: 'J1', USE: { USEPART: 'BOLT' } }))];
  await site.prepare('JOBS');
  return site;
}

describe('preparing a database', () => {
  it('starts a new one from its load files, once', async () => {
    const site = await Site.open(SHOP);
    site.databases.get('SHOP').loadFiles = [site.file(ORDERS)];
    await site.prepare('SHOP');
    site.databases.get('SHOP').loadFiles = [site.file(lines({ ORDERNO: 'Z' }))];
    await site.prepare('SHOP');
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('never replaces a lost file', async () => {
    const site = await Site.open(SHOP);
    await site.prepare('SHOP');
    rmSync(site.store.databases.path('SHOP'));
    await expect(site.prepare('SHOP')).rejects.toThrow('is missing');
    await expect(site.load('SHOP', ORDERS)).rejects.toThrow('add --replace');
    expect(await site.faults()).toEqual([expect.stringContaining('is missing')]);
  });

  it('names a missing DBD', async () => {
    const site = await Site.open(SHOP);
    await expect(site.prepare('SHOPS')).rejects.toThrow('Database SHOPS has no usable DBD. Did you mean SHOP?');
  });

  it('lets an empty database follow its DBD, and any gain a field', async () => {
    const site = await Site.open(SHOP.replace('BYTES=20', 'BYTES=30'));
    await site.prepare('SHOP');
    await site.define([SHOP]).prepare('SHOP');
    await site.load('SHOP', ORDERS);
    await site.define([`${SHOP}\nFIELD NAME=VERB,BYTES=4,START=3`]).prepare('SHOP');
    expect(await site.dump('SHOP')).toContain("VERB='Ring'");
  });

  it('builds an index that is added, or dropped and added again', async () => {
    const site = await Site.open(PLAIN);
    await site.load('SHOP', ORDERS);
    await site.define([INDEXED, INDEX]).prepare('BYBUYER');
    expect(await site.dump('BYBUYER')).toBe("BUYERS    KEY='Ames'\nBUYERS    KEY='Müller'\n");
    await site.define([PLAIN]).load('SHOP', lines({ ORDERNO: 'C', BUYER: 'Cole' }), { replace: true });
    await site.define([INDEXED, INDEX]).prepare('SHOP');
    expect(await site.dump('BYBUYER')).toBe("BUYERS    KEY='Cole'\n");
    expect(await site.faults()).toEqual([]);
  });

  it('keeps the data when a new unique index cannot be built', async () => {
    const site = await Site.open(PLAIN);
    await site.load('SHOP', 'ORDERNO,BUYER\n1,Ames\n2,Ames');
    await expect(site.define([INDEXED, INDEX]).prepare('SHOP')).rejects.toThrow("a second entry for 'Ames");
    expect((await site.define([PLAIN]).dump('SHOP')).match(/Ames/g)).toHaveLength(2);
  });

  it('starts related databases together, and refuses a load that orphans a logical child', async () => {
    const site = await relatedSite();
    expect(site.store.databases.state('PARTS')).toBe('present');
    await expect(site.load('PARTS', 'PARTNO\nNUT', { replace: true })).rejects.toThrow("PARTS has no PART 'BOLT'");
    expect(await site.faults()).toEqual([]);
  });

  it('reorganises related databases together when their key grows', async () => {
    const site = await relatedSite();
    site.define([PARTS, JOBS].map((source) => source.replaceAll('BYTES=4', 'BYTES=6')));
    await expect(site.prepare('JOBS')).rejects.toThrow('load JOBS JOBS.unload --with PARTS=PARTS.unload --replace');
    await expect(site.reorganise('JOBS')).rejects.toThrow('DBD PARTS no longer fits');
    const files = new Map<string, string[]>();
    for (const name of ['JOBS', 'PARTS']) files.set(name, [site.file(await site.unload(name))]);
    await loadDatabases(site, files, { replace: true });
    expect(await site.faults()).toEqual([]);
    expect(await site.dump('JOBS')).toContain("USEPART='BOLT'");
  });

  it('shows no uncommitted change to a utility', async () => {
    const site = await Site.open(SHOP);
    await site.load('SHOP', ORDERS);
    const unit = site.store.begin({ program: 'OTHER', batch: true });
    await unit.lock({ database: 'SHOP', key: Buffer.from('A1') }, 'exclusive');
    const table = unit.table('SHOP');
    table.remove(table.first(Buffer.of(1), Buffer.of(2))?.key ?? Buffer.of());
    setTimeout(() => unit.end(), 20);
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });
});
