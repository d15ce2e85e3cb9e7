import { describe, expect, it } from 'vitest';
import { packagePath } from '../../../src/base/files/package-folder.ts';
import { MESSAGE_PATH } from '../../../src/dc/events/index.ts';
import { excerptAt } from '../../../src/dialogs/narration/step.ts';
import { fieldSections } from '../../../src/dialogs/narration/views.ts';
import { INTERACTION_LIMITS } from '../../../src/dialogs/trace/interaction.ts';
import { INTERACTIONS_KEPT, RateMeter } from '../../../src/dialogs/trace/recorder.ts';
import { typeAndEnter } from '../../operations/operator/terminals.ts';
import {
  add,
  BATCH,
  balanceOf,
  eachMessage,
  RESPONSE,
  runBmp,
  startBank,
  TELLER,
} from '../../programs/regions/bank.ts';
import { gate, startOn } from '../../support/system.ts';
import { everythingIn, watch } from './watch.ts';

const statementAt = ({ at }) => excerptAt(at).lines.find(({ isOwn }) => isOwn).text;
const sectionOf = (step, kind) => step.detail().find((section) => section.kind === kind);

describe('the interaction of a key', () => {
  it('goes from the terminal to the commit and back', async () => {
    const { user, terms, step, lterm } = await watch(await startBank(TELLER));
    await user.enter('DEPOSIT A 5');
    expect(terms().filter((term) => !/^G[UN] IOPCB/.test(term))).toEqual([
      `Enter at ${lterm}`,
      'Input message',
      'Queue DEPOSIT',
      'Region 1, PSB DEPOSIT',
      'GHU ACCOUNT(ID EQ A)',
      'Lock, exclusive',
      'REPL',
      'ISRT IOPCB',
      'Commit (sync point)',
      `Queue ${lterm}`,
      'Output message',
    ]);
    expect(step('Commit').sentence).toContain('1 update');
    expect(sectionOf(step('REPL'), 'table').rows).toContainEqual(['BALANCE', '5', '5', 'P', '105']);
    expect(Buffer.from(sectionOf(step('REPL'), 'bytes').cells).toString('hex')).toBe('c1404040000000105c');
    expect(statementAt(sectionOf(step('REPL'), 'source'))).toContain('SEGM NAME=ACCOUNT');
    expect(statementAt(sectionOf(step('Queue DEPOSIT'), 'source'))).toContain('TRANSACT CODE=DEPOSIT');
  });

  it('follows a switch', async () => {
    const PASS = eachMessage(async (context) => {
      await context.alternate('ALT').chng('BALANCE');
      await context.alternate('ALT').isrt('BALANCE B');
    });
    const { user, terms } = await watch(await startBank({ ...TELLER, PASS }));
    expect(await user.enter('PASS')).toContain('B HAS 100.');
    expect(terms().join('|')).toMatch(
      /PSB PASS.*Commit.*Switch to BALANCE.*PSB BALANCE.*GU ACCOUNT\(ID EQ B\).*Output/,
    );
  });

  it('has the commit that MODE=MULT puts off until the program ends', async () => {
    const LATE = { transact: 'MSGTYPE=(MULTSEG,NONRESPONSE,1),MODE=MULT', run: TELLER.DEPOSIT };
    const { user, steps } = await watch(await startBank({ LATE }));
    await user.enter('LATE A 1');
    expect(
      steps()
        .map(({ status, term }) => status ?? term)
        .join('|'),
    ).toContain('QC|Commit');
  });

  it('tells of commands, dialogs, refusals and Clear', async () => {
    const { user, steps, terms } = await watch(await startBank(TELLER));
    await user.enter('/DIS TRAN ALL');
    expect(terms().slice(1)).toEqual(['/DIS TRAN ALL', 'Output message']);
    await user.enter('NOSUCH');
    expect(steps().at(-1)).toMatchObject({ term: 'Refused', sentence: expect.stringContaining('DFS064') });
    await user.press('clear');
    expect(terms().at(-1)).toBe('Cleared screen');
    await user.enter('MENU');
    expect(terms().at(-1)).toBe('Dialog MENU');
  });

  it('tells of an abend and a suspension', async () => {
    const FAIL = eachMessage(async (context) => {
      await add(context, 'A', 1);
      throw new Error('Out of ink');
    });
    const bank = await startBank({ ...TELLER, FAIL });
    const { user, step, terms } = await watch(bank);
    await user.enter('FAIL');
    expect(step('Backout').sentence).toContain('undid 1 update and freed 1 lock');
    expect(step('Abend U4038').sentence).toMatch(/Out of ink.*discarded/);
    await bank.command('/DBR DB BANK');
    await user.enter('BALANCE A');
    expect(terms().join('|')).toMatch(/\|GH?U ACCOUNT[^|]*\|(Backout\|)?Abend U3303/);
    expect(step('Abend U3303').sentence).toContain('kept');
    expect(step('Held up').sentence).toContain('BALANCE is suspended');
    await bank.command('/START DB BANK');
    expect(step('Output').sentence).toContain('A HAS 100.');
  });

  it('tells whether a command from the master screen was carried out', async () => {
    const { connect, step } = await watch(await startBank(TELLER));
    const master = await connect('MASTER');
    await typeAndEnter(master, '/STOP TRAN BALANCE');
    expect(step('/STOP', master).sentence).toContain('carried out');
    await typeAndEnter(master, '/STOP BALANCE');
    expect(step('/STOP', master).sentence).toContain('refused');
  });

  it('tells the victim of a deadlock, and the other of its wait', async () => {
    const bothHold = gate();
    let holding = 0;
    const run = eachMessage(async (context, [from, to]) => {
      await add(context, from, -1);
      if (++holding === 2) bothHold.open();
      await bothHold.opened;
      return add(context, to, 1);
    });
    const bank = await startBank({ MOVE: { transact: `${RESPONSE},PARLIM=0`, run } });
    const { user, connect, terms } = await watch(bank);
    const other = await connect();
    user.send('MOVE A B');
    await other.enter('MOVE B A');
    const [victim, winner] = [terms(user), terms(other)]
      .map((each) => each.join('|'))
      .sort((a, b) => b.length - a.length);
    expect(victim).toMatch(/Deadlock\|GHU [^|]*\|Backout\|Abend U0777\|Region.*Commit/);
    expect(winner).toMatch(/Lock wait.*Commit/);
    expect(winner).not.toMatch(/Deadlock|Backout/);
  });
});

describe('on the Education sample', () => {
  const education = () => startOn([packagePath('samples', 'education')]);

  it('folds the loop of a list, and loses no call', async () => {
    const { user, steps, interaction } = await watch(await education());
    await user.enter('EDULIST');
    const calls = steps()
      .flatMap((step) => step.folded ?? step)
      .filter(({ part }) => part === 'call');
    expect(calls).toHaveLength(interaction().events.filter(({ kind }) => kind === 'call').length);
    expect(calls.length).toBeGreaterThan(100);
    expect(steps().length).toBeLessThan(20);
  });

  it("has the workbench's calls, and counts nothing for a commit of earlier keys' work", async () => {
    const { user, terms, step } = await watch(await education());
    const keyIn = (text) => {
      user.terminal.perform({ name: 'paste', text });
      return user.press('enter');
    };
    await user.enter('DLI 2');
    await keyIn('S EDUALL');
    await keyIn('GHU\tCOURSE(CRSCODE=MATH)');
    expect(terms().slice(1)).toEqual(['Dialog', 'GHU COURSE(CRSCODE=MATH)', 'Lock, exclusive']);
    await keyIn('DLET');
    user.terminal.perform({ name: 'pf', number: 5 });
    await expect.poll(() => step('Commit')?.sentence).toBe('The work is final.');
  });

  it('maps fields, messages and segments to their definitions', async () => {
    const test = await education();
    const { user, step, steps, lterm } = await watch(test);
    await user.enter('EDUGRADE MATH COE');
    const facts = fieldSections(user.terminal.screen, test.system.describeScreen(lterm));
    expect(facts[0].title).toBe('DFLD RESULT');
    expect(facts[2].rows[1]).toEqual(['MID EDUGRI', 'Segment 2, offset 4, 4 bytes.']);
    expect(statementAt(facts[3])).toMatch(/^RESULT +DFLD/);

    await user.press('pf', 4);
    expect(statementAt(sectionOf(step('MID EDUGRI'), 'source'))).toMatch(/^EDUGRI +MSG/);
    expect(statementAt(sectionOf(step('MOD EDUGRO'), 'source'))).toMatch(/^EDUGRO +MSG/);
    const marked = sectionOf(step('GNP GRADE'), 'tree').nodes.filter(({ role }) => role !== 'other');
    expect(marked.map(({ name, key }) => `${name} ${key}`.trim())).toEqual(['COURSE MATH', 'STUDENT COE', 'GRADE']);
    // The program has put the first into the dark field STAGE, and the second into SUBJECT.
    expect(everythingIn(steps())).not.toMatch(/CONFIRM|MATH COE/);
  });
});

describe('memory', () => {
  const read = async (context, count) => {
    for (let i = 0; i < count; i++) await balanceOf(context, 'A');
    return 'DONE';
  };

  it('keeps the start and the end of a long interaction, and counts the rest', async () => {
    const { user, interaction, terms } = await watch(
      await startBank({ LONG: eachMessage((context) => read(context, 5000)) }),
    );
    await user.enter('LONG');
    const kept = interaction().events.filter(({ kind }) => kind === 'call').length;
    expect(interaction().events.length).toBeLessThan(INTERACTION_LIMITS.events + 10);
    // GU and GN, the reads, ISRT, and the GU that gives QC.
    expect(kept + interaction().omittedCalls).toBe(5004);
    expect(terms().join('|')).toMatch(/\d+ more calls\|Commit.*Output/);
  });

  it('keeps nothing of a batch program, and only the last interactions', async () => {
    const bank = await startBank({ ...TELLER, SCAN: { ...BATCH, run: (context) => read(context, 50) } });
    const { user, interaction, recorder, lterm } = await watch(bank);
    for (let i = 0; i < INTERACTIONS_KEPT; i++) await user.enter('BALANCE A');
    const { version } = interaction();
    await runBmp(bank, 'SCAN');
    expect(interaction().version).toBe(version);
    expect(recorder.interactionsOf(lterm)).toHaveLength(INTERACTIONS_KEPT);
    expect(recorder.transactions.total).toBe(INTERACTIONS_KEPT);
    recorder.close();
    expect([...MESSAGE_PATH, 'key', 'lock'].filter((kind) => bank.tm.events.isWanted(kind))).toEqual([]);
  });
});

it('counts transactions by whole seconds', () => {
  let now = 0;
  const meter = new RateMeter(() => now);
  for (now of [100, 900, 2500, 3000]) meter.count();
  expect(meter.history.slice(-3)).toEqual([2, 0, 1]);
});
