import { expect, it } from 'vitest';
import { deleteSdeps, scanSdeps } from '../../../src/operations/utilities/sequential-dependents.ts';
import { areaOfKey, BRANCH } from '../../db/dli/fast-path.ts';
import { Caller, compile, dbd } from '../../db/dli/lab.ts';
import { deck } from '../../support/system.ts';
import { lines, Site } from './site.ts';

const PSB = deck(
  'PCB TYPE=DB,DBDNAME=BRANCH,KEYLEN=2',
  'SENSEG NAME=ACCT,PARENT=0',
  'SENSEG NAME=AUDIT,PARENT=ACCT',
  'SENSEG NAME=POST,PARENT=ACCT,SSPTR=((1,U),(3,U))',
  'PSBGEN PSBNAME=P,LANG=COBOL',
);

async function call(site, work) {
  const unit = site.store.begin({ program: 'P' });
  const psb = compile([dbd(BRANCH), PSB]).psbs.get('P');
  const result = await work(new Caller(site.catalog.plan(psb).schedule(unit).pcbs[0]));
  unit.commit();
  unit.end();
  return result;
}

/** Account 10 has the sequential dependents A1 to A4, of which two were loaded, and pointers to its second POST. */
async function branchSite() {
  const site = await Site.open(BRANCH);
  const AUDIT = [{ WHAT: 'A2' }, { WHAT: 'A1' }];
  await site.load('BRANCH', lines({ NO: '10', AUDIT, POST: [{ WHAT: 'P1' }, { WHAT: 'P2' }] }));
  await call(site, async (pcb) => {
    for (const what of ['A3', 'A4']) await pcb.insert(what, 'ACCT(NO=10)', 'AUDIT');
    await pcb.get('GU', 'ACCT(NO=10)', 'POST*S1S3(WHAT=P2)');
  });
  return site;
}

async function scan(site, range = {}) {
  let text = '';
  await scanSdeps(site, 'BRANCH', range, (more) => {
    text += more;
  });
  return Array.from(text.matchAll(/^(\w+) +(\d+) +'10' +AUDIT +WHAT='(..)'$/gm), ([, area, position, what]) => ({
    area,
    position: Number(position),
    what,
  }));
}
const whats = async (site, range) => (await scan(site, range)).map(({ what }) => what);

it('keeps the order of sequential dependents and the subset pointers over a reload', async () => {
  const site = await branchSite();
  const before = await site.dump('BRANCH');
  expect(before).toContain("WHAT='P2'  (subset pointer 1)  (subset pointer 3)");
  await site.reorganise('BRANCH');
  expect([await site.dump('BRANCH'), await site.faults()]).toEqual([before, []]);
  expect(await call(site, (pcb) => pcb.get('GU', 'ACCT(NO=10)', 'POST*R3'))).toMatch(/P2$/);
  await call(site, (pcb) => pcb.insert('A5', 'ACCT(NO=10)', 'AUDIT'));
  expect(await whats(site)).toEqual(['A1', 'A2', 'A3', 'A4', 'A5']);
});

it('scans and deletes by area and position', async () => {
  const site = await branchSite();
  const [, , { area, position }] = await scan(site);
  const otherArea = area === 'NORTH' ? 'SOUTH' : 'NORTH';
  expect(area).toBe(areaOfKey('10'));
  expect(await whats(site, { from: position })).toEqual(['A3', 'A4']);
  expect(await deleteSdeps(site, 'BRANCH', { area: otherArea })).toBe(0);
  expect(await deleteSdeps(site, 'BRANCH', { area, before: position + 1 })).toBe(3);
  expect([await whats(site), await site.faults()]).toEqual([['A4'], []]);
  await expect(deleteSdeps(site, 'BRANCH', { area: 'NORT' })).rejects.toThrow('Did you mean NORTH?');
});

it('loads, dumps and reloads an MSDB with its LTERM keys', async () => {
  const site = await Site.open(
    'DBD NAME=M,ACCESS=MSDB\nDATASET REL=(FIXED,WHO)\nSEGM NAME=TILL,BYTES=2\nFIELD NAME=CASH,START=1,BYTES=2,TYPE=P',
  );
  await site.load('M', 'WHO,CASH\nBOB,7\nANN,5\n');
  await site.reorganise('M');
  expect(await site.dump('M')).toBe("TILL      CASH=5  WHO='ANN'\nTILL      CASH=7  WHO='BOB'\n");
  await expect(scanSdeps(site, 'M', {}, () => {})).rejects.toThrow('M has no sequential dependent');
});
