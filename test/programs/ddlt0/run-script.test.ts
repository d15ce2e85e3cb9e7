import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { decodeText } from '../../../src/base/cards/text-file.ts';
import { systemClock } from '../../../src/base/events/clock.ts';
import { ControlRegion } from '../../../src/dc/tm/control-region.ts';
import { QueueManager } from '../../../src/dc/tm/queue-manager.ts';
import { runScript } from '../../../src/operations/batch/index.ts';
import { jsonLine, Listing } from '../../../src/programs/ddlt0/listing.ts';
import { parseScript } from '../../../src/programs/ddlt0/parse-script.ts';
import type { ScriptEvent } from '../../../src/programs/ddlt0/script.ts';
import { Punch } from '../../../src/programs/ddlt0/write-script.ts';
import { Scheduler } from '../../../src/programs/regions/scheduler.ts';
import { codePage, compile } from '../../db/dli/lab.ts';
import { ORDERS, ORDERS_TREE, SHOP, Site } from '../../operations/utilities/site.ts';

const pcb = (label: string, procopt: string) => `${label} PCB TYPE=DB,DBDNAME=SHOP,PROCOPT=${procopt},KEYLEN=6
  SENSEG NAME=ORDER,PARENT=0
  SENSEG NAME=ITEM,PARENT=ORDER
  SENSEG NAME=NOTE,PARENT=ORDER\n`;

async function shop() {
  const site = await Site.open(SHOP);
  await site.load('SHOP', ORDERS);
  return site;
}

/** As much of a system as a batch job needs. */
function systemOn({ store, databases }: Site) {
  const entries = new Map([...databases].map(([name, entry]) => [name, { ...entry, name, access: 'UP', areas: [] }]));
  const libraries = { databases: entries, programs: new Map(), transactions: new Map(), lterms: [] };
  const control = new ControlRegion(store, systemClock, libraries, () => {});
  const scheduler = new Scheduler(control, new QueueManager(control), { prepareDatabase: async () => {} });
  onTestFinished(() => scheduler.halt());
  return { control, resources: control.resources, scheduler, databases: scheduler.databases };
}

async function run(site: Site, source: string, procopt = 'A') {
  const psbSource = `${pcb('FIRST', procopt)}${procopt === 'A' ? pcb('SECOND', 'G') : ''}  PSBGEN PSBNAME=P\n  END`;
  const [psb] = compile([psbSource]).psbs.values();
  const { statements, diagnostics } = parseScript('s', decodeText(Buffer.from(source)), codePage);
  expect(diagnostics).toEqual([]);
  const events: ScriptEvent[] = [];
  const saved: string[] = [];
  const punched: string[] = [];
  const outcome = await runScript(systemOn(site), { macro: {}, psb, catalog: site.catalog, codePage }, statements, {
    type: 'DLI',
    psb,
    punch: new Punch(codePage, (cards) => punched.push(cards)),
    onEvent: (event) => void events.push(event),
    onSaved: (_, file) => saved.push(file),
  });
  const calls = events.filter((event) => event.kind === 'call');
  const listing = events.map((event) => new Listing(psb, codePage).text(event)).join('');
  return {
    ...outcome,
    calls,
    saved,
    listing,
    punched: punched.join(''),
    statuses: calls.map(({ result }) => result.status).join(),
  };
}

const DELETE_FIRST = 'L        GHU\nL        DLET\n';

describe('running a script', () => {
  it('repeats a call until GB, and gives a line of JSON for each', async () => {
    const { statuses, calls } = await run(await shop(), 'L   0050 GN');
    expect(statuses).toBe('  ,  ,  ,GA,  ,GB');
    expect(jsonLine(calls[3], codePage)).toBe(
      '{"function":"GN","status":"GA","level":1,"segment":"ORDER","key":"B2","data":"B2  Müller"}\n',
    );
  });

  it.each([
    ['E', 0],
    ['E   02 OK NOTE     0004B2', 0],
    ['E      XX', 0],
    ['E      GE', 1],
    ['E   01', 1],
    ['E         ITEM', 1],
    ['E                  0005', 1],
    ['E                      B3', 1],
    ['E LV0012 DATA  Ring twice', 0],
    ['E  V0006 DATA  Ring', 0],
    ['E LV0006 DATA  Ring', 1],
    ['E  V     DATA  Ring twice', 0],
    ['E  V     DATA  Ring', 1],
    ['E      GE\nE        DATA  other', 2],
  ])('finds for %j %i unequal', async (compare, unequal) => {
    expect(await run(await shop(), `L        GU    NOTE\n${compare}`)).toMatchObject({ unequal });
  });

  it('holds a compare until the next, and ends the run on option 8', async () => {
    const site = await shop();
    const held = 'L        GU\nEH     OK\nL   0004 GN\nL        GN\nE      GB\nL        GU    NONE';
    expect(await run(site, held)).toMatchObject({ compares: 6, unequal: 0, statuses: '  ,  ,  ,GA,  ,GB,AC' });
    const ended = await run(site, 'EH8    OK\nL        GU\nL   0009 GNP\nL        GU');
    expect(ended).toMatchObject({ unequal: 1, statuses: '  ,  ,  ,GE', cutShort: expect.stringContaining('option 8') });
  });

  it.each([
    ['O SNAP= ,ABORT=2', 2],
    ['O ABORT=2\nO ABORT=0,LINECNT=60', 5],
    ['O NODUMP', 5],
  ])('after %j, makes %i unequal calls', async (options, unequal) => {
    expect(await run(await shop(), `${options}\nL   0005 GN\nE      GE`)).toMatchObject({ unequal });
  });

  it.each([
    ['XRST', '  '],
    ['INIT\nL  Z     DATA  STATUS GROUPA', '  '],
    ['INIT\nL  Z     DATA  NONSENSE', 'AJ'],
    ['INIT', 'AB'],
    ['LOG\nL  Z0006 DATA  1', '  '],
    ['LOG\nL  Z0006 DATA  *', 'GL'],
    ['LOG\nL        DATA  NO LENGTH', 'AT'],
    ['SNAP', '  '],
    ['STAT  DBASF', 'GE'],
    ['PURG', 'AL'],
    ['NONE', 'AD'],
  ])('answers %j with %j', async (cards, status) => {
    expect((await run(await shop(), `L        ${cards}`)).statuses).toBe(status);
  });

  it('writes the record of a LOG call', async () => {
    const site = await shop();
    await run(site, 'L        LOG\nL  Z0007 DATA  AHI');
    const [started, ...records] = [...site.store.log.read()].flatMap((frame) => frame.records);
    expect(started.code).toBe(0x08);
    expect(records.map(({ code, body }) => [code, codePage.decode(body)])).toEqual([[0xc1, 'HI']]);
  });

  it('does not take a restart for a normal start', async () => {
    const { calls, cutShort } = await run(await shop(), `L        XRST\nL        DATA  CHKP0001\n${DELETE_FIRST}`);
    expect([calls, cutShort]).toEqual([[], expect.stringContaining('U0102')]);
  });

  it('punches the cards that are asked for, until NPUN', async () => {
    const cards = 'CTL      PUNC  OTHER,PCBL,DATAL\nU note\nL        GU    NOTE\nE      GE\nCTL      NPUN\nL        GU';
    expect((await run(await shop(), cards)).punched).toBe(
      'U note\nL        GU    NOTE\nE   02    NOTE     0004B2\nE  V     DATA  Ring twice\n',
    );
  });

  it('punches a script that passes on the same data, and fails on other data', async () => {
    const site = await shop();
    const { punched } = await run(site, 'CTL      PUNC  OTHER PCBL DATAL\nL   0002 STAK\nL   0009 GN\nL        END');
    expect(await run(site, punched)).toMatchObject({ calls: { length: 12 }, unequal: 0 });
    await site.load('SHOP', ORDERS.replace('Ames', 'Amis'), { replace: true });
    expect((await run(site, punched)).unequal).toBe(2);
  });

  it('says in the punched cards what no card can hold', async () => {
    const site = await shop();
    await site.load('SHOP', ORDERS.replace('19.99', '0.03'), { replace: true });
    const { punched } = await run(site, 'CTL      PUNC  DATAS\nL        GU    ITEM');
    expect(punched).toBe("N The data is left out. No card can hold the byte X'3C'.\n");
  });

  it('chooses PCBs by label, DBD or number, and checks them before any call', async () => {
    const site = await shop();
    const choices = ['SECOND', 'SHOP', '       2', 'IOPCB'].map((name) => `S${' '.repeat(14)}${name}\nL        GN\n`);
    const { calls } = await run(site, choices.join(''));
    expect(calls.map(({ result }) => result.segment || result.status)).toEqual(['ORDER', 'ORDER', 'ITEM', 'AL']);
    await expect(run(site, `${DELETE_FIRST}L        CHKP\nS              NONE`)).rejects.toThrow(
      's:4:16: PSB P has no',
    );
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('repeats a stack, and deletes with the area of the last get', async () => {
    const site = await shop();
    expect((await run(site, `L      3 STAK\n${DELETE_FIRST}L        END`)).statuses).toBe('  ,  ,  ,  ,GE,DJ');
    expect(await site.dump('SHOP')).toBe('');
  });

  it.each([
    ['L        ROLB', 2],
    ['L        ROLL', 2],
    ['ABEND', 2],
    [`L        CHKP\n${DELETE_FIRST}L        ROLL`, 1],
    [`L        SETS  ONE\n${DELETE_FIRST}L        ROLS  ONE`, 1],
  ])('after a delete and %j, leaves %i roots', async (cards, roots) => {
    const site = await shop();
    await run(site, DELETE_FIRST + cards);
    expect((await site.dump('SHOP')).match(/^ORDER/gm)).toHaveLength(roots);
  });

  it('loads afresh under PROCOPT=L, and keeps the old data as an unload', async () => {
    const site = await shop();
    const cards = 'L        ISRT  ORDER\nL        DATA  A1  New\nL        ISRT  NOTE\nL  V0004 DATA  Hi there';
    const { statuses, saved } = await run(site, cards, 'L');
    expect(statuses).toBe('  ,  ');
    expect(await site.dump('SHOP')).toBe("ORDER     ORDERNO='A1'  BUYER='New'\n  NOTE      TEXT='Hi'\n");
    await site.load('SHOP', readFileSync(saved[0]), { replace: true });
    expect((await run(site, 'L        GU', 'L')).saved).toEqual([]);
    expect(await site.dump('SHOP')).toBe(ORDERS_TREE);
  });

  it('prints what the S card asks for, and no control character', async () => {
    const cards = 'S 2 2 2 2 2\nU \x1b[2J\nT quiet\nL        GU\nT loud\nL        GN\nE      GE';
    const { listing } = await run(await shop(), cards);
    expect(listing).not.toContain('quiet');
    expect(listing.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    expect(listing).toMatch(/\.\[2J\n.*loud\n0002 +CALL=GN\nSEGMENT +\(01.*\n +FF0099.*\n +01019C/);
    expect(listing).toContain('LEV=02  SEG=ITEM      RET CODE=    KFDB LEN=0006  KEY FDB=(A1  01)');
    expect(listing).toContain('*UNEQUAL* call 2: status');
  });
});
