import { char, packed, segment } from 'imslab';
import { describe, expect, it } from 'vitest';
import { areaOfKey, KEYS } from '../../db/dli/fast-path.ts';
import { deck, gate, startSystem, TEST_TIME } from '../../support/system.ts';

const Account = segment('ACCT', { NO: char(2), CASH: packed(3) });
const account = (key) => Account.where('NO', '=', key);
const take = (amount) => Account.verify('CASH', '>=', amount).change('CASH', '-', amount);
const AREA = areaOfKey('10');
const ELSEWHERE = KEYS.find((key) => areaOfKey(key) !== AREA);

/** Replies with an account's cash, or the status of the GU. */
async function look({ io, db }) {
  for await (const { text } of io.messages()) {
    const { status } = await db().call('GU', undefined, account(text.slice(-2)));
    await io.isrt(status.trim() || `CASH ${db().read(Account).CASH}`);
  }
}

/** Accounts with 100 each. A program is an MPP of its name unless `stage1` defines it, or its name is BATCH. */
function start(given, stage1 = [], options = {}) {
  const programs = { LOOK: look, ...given };
  const plain = Object.keys(programs).filter((name) => !stage1.some((line) => line.includes(`PSB=${name}`)));
  const macros = plain.flatMap((name) =>
    name === 'BATCH'
      ? ['APPLCTN PSB=BATCH,PGMTYPE=BATCH']
      : [`APPLCTN PSB=${name},SCHDTYP=PARALLEL`, `TRANSACT CODE=${name},MSGTYPE=(SNGLSEG,RESPONSE),MODE=SNGL,PARLIM=0`],
  );
  const psb = (name) => [
    'PCB TYPE=DB,DBDNAME=BRANCH,KEYLEN=2',
    'SENSEG NAME=ACCT,PARENT=0',
    `PSBGEN PSBNAME=${name},LANG=COBOL`,
  ];
  const files = {
    'imslab.json': JSON.stringify({ load: { BRANCH: 'branch.jsonl' } }),
    'branch.jsonl': KEYS.map((NO) => JSON.stringify({ NO, CASH: 100 })).join('\n'),
    'branch.dbd': deck(
      'DBD NAME=BRANCH,ACCESS=DEDB,RMNAME=R',
      ...['NORTH', 'MIDDLE', 'SOUTH'].map((area) => `AREA DD1=${area}`),
      'SEGM NAME=ACCT,BYTES=4',
      'FIELD NAME=(NO,SEQ,U),START=1,BYTES=2',
      'FIELD NAME=CASH,START=3,BYTES=2,TYPE=P',
      'DBDGEN',
    ),
    'all.psb': deck(...Object.keys(programs).flatMap(psb)),
    'stage1.gen': deck(...macros, ...stage1),
  };
  return startSystem(files, programs, options);
}

const enter = async (test, text) => (await test.terminal()).enter(text);

/** A program that issues a FLD, and the first time then waits to be let go. */
function holdingAfterFld(fsas) {
  const [reached, release] = [gate(), gate()];
  const work = async (db) => {
    const isDone = await db().fld(fsas, account('10'));
    reached.open();
    await release.opened;
    return isDone;
  };
  return { reached: reached.opened, release: release.open, work };
}

const taking = (amount) =>
  async function run({ io, db }) {
    for await (const _ of io.messages()) await io.isrt(`TAKEN ${await db().fld(take(amount), account('10'))}`);
  };

async function whileHeld(test, held, other) {
  await held.reached;
  expect(test.control.store.locks.held()).toEqual([]);
  const terminal = await test.terminal();
  terminal.send(other);
  await expect.poll(() => terminal.text).toContain('TAKEN true');
  held.release();
  await test.quiet();
}

describe('FLD at the sync point', () => {
  it.each(['GU', 'return'])('holds no lock, and processes the message again if a verify fails at %s', async (how) => {
    const held = holdingAfterFld(take(60));
    const results = [];
    async function SLOW({ io, db }) {
      for await (const _ of io.messages()) {
        results.push(await held.work(db));
        await io.isrt(`TAKEN ${results.at(-1)}`);
        if (how === 'return') return;
      }
    }
    const test = await start({ SLOW, QUICK: taking(70) });
    const terminal = await test.terminal();
    terminal.send('SLOW');
    await whileHeld(test, held, 'QUICK');
    expect(results).toEqual([true, false]);
    expect(terminal.text).toContain('TAKEN false');
    expect(await enter(test, 'LOOK 10')).toContain('CASH 30');
  });

  it.each([
    ['FV', take(60), 70, 30],
    ['FA', Account.change('CASH', '+', 800), -200, 300],
  ])('gives a batch program %s from SYNC, and backs out', async (expected, fsas, amount, left) => {
    const held = holdingAfterFld(fsas);
    let status = '';
    async function BATCH({ io, db }) {
      await db().fld(take(1), account('11'));
      await held.work(db);
      ({ status } = await io.call('SYNC'));
    }
    const test = await start({ BATCH, QUICK: taking(amount) });
    test.scheduler.startBatch('BMP', { program: test.resources.programs.get('BATCH') });
    await whileHeld(test, held, 'QUICK');
    expect(status).toBe(expected);
    expect(await enter(test, 'LOOK 10')).toContain(`CASH ${left}`);
    expect(await enter(test, 'LOOK 11')).toContain('CASH 100');
  });

  it.each([
    ['an overflow', Account.change('CASH', '+', 800)],
    ['a verify that can never hold', take(60)],
  ])('ends a message program with U0819 for %s', async (_, fsas) => {
    async function TWICE({ io, db }) {
      for await (const _ of io.messages()) for (let i = 0; i < 2; i++) await db().fld(fsas, account('10'));
    }
    const test = await start({ TWICE });
    expect(await enter(test, 'TWICE')).toContain('U0819');
    expect(await enter(test, 'LOOK 10')).toContain('CASH 100');
  });

  it('waits for a lock, and is undone by ROLS and ROLB', async () => {
    async function BATCH({ io, db }) {
      await db().ghu(account('10'));
      await db().repl(Account.of({ NO: '10', CASH: 500 }));
      await io.pause(1000);
    }
    async function UNDO({ io, db }) {
      for await (const _ of io.messages()) {
        await db().fld(take(1), account('10'));
        await io.rolb();
        await db().fld(take(2), account('10'));
        await io.call('SETS', Buffer.of(0, 4, 0, 0), 'MARK');
        await db().fld(take(4), account('10'));
        await io.call('ROLS', Buffer.alloc(4), 'MARK');
        await io.isrt('DONE');
      }
    }
    const test = await start({ BATCH, UNDO });
    await test.command('/START REGION BATCH');
    await enter(test, 'UNDO');
    expect(await test.command('/DIS A')).toMatch(/UNDO +WAIT-LOCK/);
    await test.command('/STOP REGION BATCH');
    expect(await enter(test, 'LOOK 10')).toContain('CASH 498');
  });
});

describe('an area', () => {
  it.each(['STOP', 'DBR'])('gives FH after /%s while the others serve, over a restart, until /START', async (verb) => {
    const test = await start({});
    await test.command(`/${verb} AREA ${AREA}`);
    expect(test.console).toMatch(new RegExp(`DFS0488I.*AREA= ${AREA}`));
    await test.restart();
    expect((await test.command('/DIS AREA ALL')).match(/\w+(?= +BRANCH +STOPPED)/g)).toEqual([AREA]);
    expect(await test.command('/DIS STATUS')).toMatch(new RegExp(`${AREA} +STOPPED`));
    expect(await enter(test, 'LOOK 10')).toContain('FH');
    expect(await enter(test, `LOOK ${ELSEWHERE}`)).toContain('CASH 100');
    await test.command(`/START AREA ${AREA}`);
    expect(await enter(test, 'LOOK 10')).toContain('CASH 100');
  });

  it('lets the work in flight finish, and /DBR waits for it', async () => {
    async function BATCH({ io, db }) {
      await db().fld(take(5), account('10'));
      await io.pause(1000);
    }
    const test = await start({ BATCH });
    await test.command('/START REGION BATCH');
    await test.command(`/DBR AREA ${AREA}`);
    expect(test.console).toContain(`/DBR of ${AREA} waits for BATCH`);
    expect(test.console).not.toContain('DFS0488I');
    await test.command('/STOP REGION BATCH');
    expect(test.console).toContain('DFS0488I');
    await test.command('/START AREA ALL');
    expect(await enter(test, 'LOOK 10')).toContain('CASH 95');
  });
});

describe('expedited messages', () => {
  const STAGE1 = [
    'APPLCTN PSB=SLOW',
    'TRANSACT CODE=MAYBE,FPATH=YES',
    'APPLCTN PSB=FAST,FPATH=YES',
    'TRANSACT CODE=ONLY',
    'RTCODE CODE=MAYBE',
  ];

  async function startFast() {
    const runs = { count: 0 };
    async function tellRegion({ io }) {
      runs.count++;
      for await (const { text } of io.messages()) {
        if (text.endsWith('FAIL')) throw new Error('asked to');
        await io.call('INQY', Buffer.alloc(200), 'ENVIRON').then(({ data }) => io.isrt(data.subarray(20, 28)));
      }
    }
    return { test: await start({ SLOW: tellRegion, FAST: tellRegion }, STAGE1), runs };
  }

  it('go to an IFP region, whose program stays and waits for input', async () => {
    const { test, runs } = await startFast();
    for (let i = 0; i < 3; i++) expect(await enter(test, 'ONLY')).toContain('IFP');
    expect(runs.count).toBe(1);
    expect(await test.command('/DIS ACTIVE')).toMatch(/FAST +FPM +ONLY +FAST +WAIT-INPUT/);
    expect(await enter(test, 'MAYBE')).toContain('IFP');
    expect(await test.command('/DIS RTCODE MAYBE')).toMatch(/MAYBE +FAST +1 +0 ACTIVE/);
  });

  it.each([
    ['REGION FAST', '/START REGION FAST'],
    ['RTCODE ALL', '/START RTCODE ONLY'],
  ])('after /STOP %s go to a message region, or are refused', async (what, cure) => {
    const { test } = await startFast();
    await enter(test, 'MAYBE');
    await test.command(`/STOP ${what}`);
    expect(await enter(test, 'MAYBE')).toContain('MPP');
    expect(await enter(test, 'ONLY')).toContain(cure);
    await test.command(`/START ${what}`);
    for (const code of ['MAYBE', 'ONLY']) expect(await enter(test, code)).toContain('IFP');
  });

  it('wait for /START after /PSTOP or an abend', async () => {
    const { test } = await startFast();
    await test.command('/PSTOP TRAN ONLY');
    const terminal = await test.terminal();
    expect(await terminal.enter('ONLY')).not.toContain('IFP');
    await test.command('/START TRAN ONLY');
    expect(terminal.text).toContain('IFP');
    expect(await enter(test, 'ONLY FAIL')).toContain('U4038');
    expect(await enter(test, 'MAYBE')).toContain('MPP');
    await test.command('/START TRAN ONLY PROGRAM FAST');
    expect(await enter(test, 'ONLY')).toContain('IFP');
  });
});

describe('a pause', () => {
  async function startTicking(clock, milliseconds) {
    const ticks = [];
    async function BATCH({ io, parameter }) {
      while (await io.pause(milliseconds)) ticks.push(+(await io.now()) - +TEST_TIME);
      ticks.push(parameter);
    }
    const test = await start({ BATCH }, [], { clock });
    await test.command('/START REGION BATCH PARM=A=1,B=2');
    return { test, ticks };
  }

  it.each(['/STOP REGION BATCH', 'a shutdown'])('counts as waiting, follows the clock, and ends at %s', async (how) => {
    let time = +TEST_TIME;
    const { test, ticks } = await startTicking({ now: () => new Date(time) }, 1000);
    expect(await test.command('/DIS A')).toMatch(/BATCH +WAIT-TIME/);
    for (const step of [999, 1, 1500]) {
      time += step;
      test.scheduler.wake();
      await test.quiet();
    }
    await (how === 'a shutdown' ? test.system.stop() : test.command(how));
    expect(ticks).toEqual([1000, 2500, 'A 1 B 2']);
    expect(test.console).not.toContain('DFS554A');
  });

  it('ends by itself on a clock that runs', async () => {
    const { ticks } = await startTicking({ now: () => new Date() }, 5);
    await expect.poll(() => ticks.length).toBeGreaterThan(2);
  });
});
