import { char, layout, zoned } from 'imslab';
import { describe, expect, it } from 'vitest';
import { DEFAULT_CODE_PAGE as EBCDIC } from '../../../src/base/codec/code-page.ts';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { eachMessage, RESPONSE, startBank, TELLER } from './bank.ts';

const Total = layout({ total: zoned(6) });
const conversational = (run, spa = '20') => ({ transact: `${RESPONSE},SPA=${spa}`, run });

/** Adds up the numbers typed. A word instead names the next transaction, and END ends the conversation. */
const SUM = eachMessage(async ({ io }, _words, message) => {
  const total = (message.readSpa(Total)?.total ?? 0) + (Number(message.text) || 0);
  const next = /^[A-Z]/.test(message.text) ? message.text.replace('END', '') : undefined;
  await io.isrtSpa(message.spaWith(Total.of({ total }), next));
  return `TOTAL ${total}.`;
});

describe('a conversation', () => {
  it('gives the SPA first, and the first input without its transaction code', async () => {
    const areas = [];
    const bank = await startBank({
      LOOK: conversational(async ({ io }) => {
        areas.push((await io.call('GU')).data, (await io.call('GN')).data);
        await io.isrt('SEEN');
      }),
    });
    await (await bank.terminal()).enter('LOOK  AB');
    expect(areas[0].readUInt16BE(0)).toBe(20);
    expect(areas[0].toString('hex', 6)).toBe('d3d6d6d240404040000000000000');
    expect(areas[1].toString('hex')).toBe('0007000040c1c2');
  });

  it('keeps a SPA for each terminal until the transaction code is blanked', async () => {
    const bank = await startBank({ ...TELLER, SUM: conversational(SUM) });
    const [one, two] = [await bank.terminal(), await bank.terminal()];
    await one.enter('SUM 1');
    await two.enter('SUM 20');
    expect(await one.enter('2')).toContain('TOTAL 3.');
    expect(await two.enter('END')).toContain('TOTAL 20.');
    expect(await two.enter('BALANCE A')).toContain('A HAS 100.');
    expect(bank.tm.conversations).toHaveLength(1);
  });

  it('goes on in the transaction that the SPA names: a deferred switch', async () => {
    const SHOW = eachMessage((_context, _words, message) => `SHOW SEES ${message.readSpa(Total).total}.`);
    const terminal = await (await startBank({ SUM: conversational(SUM), SHOW: conversational(SHOW) })).terminal();
    await terminal.enter('SUM 5');
    expect(await terminal.enter('SHOW')).toContain('TOTAL 5.');
    expect(await terminal.enter('X')).toContain('SHOW SEES 5.');
  });

  it.each([
    ['STRUNC', 'TAIL'],
    ['RTRUNC', ''],
  ])('passes at once through a smaller SPA, under %s', async (option, tail) => {
    const Wide = layout({ total: zoned(6), tail: char(4) });
    const passTo = async ({ alternate }, name, spa) => {
      await alternate('ALT').chng(name);
      await alternate('ALT').isrtSpa(spa);
    };
    const bank = await startBank({
      FIRST: conversational(
        eachMessage((context, _, message) =>
          passTo(context, 'SMALL', message.spaWith(Wide.of({ total: 1, tail: 'TAIL' }))),
        ),
        `(24,${option})`,
      ),
      SMALL: conversational(
        eachMessage((context, _, message) => passTo(context, 'LAST', message.spaWith(Total.of({ total: 2 })))),
        `(20,${option})`,
      ),
      LAST: conversational(
        eachMessage((_context, _, message) => Object.values(message.readSpa(Wide)).map((value) => `<${value}>`)),
        `(24,${option})`,
      ),
    });
    expect(await (await bank.terminal()).enter('FIRST')).toContain(`<2>,<${tail}>`);
  });

  it('ends when its program abends or gives no reply', async () => {
    const bank = await startBank({
      BOOM: conversational(eachMessage(({ abend }) => abend(7))),
      MUTE: conversational(eachMessage(() => undefined)),
    });
    const terminal = await bank.terminal();
    expect(await terminal.enter('BOOM')).toContain('DFS555I');
    expect(await terminal.enter('MUTE')).toContain('The conversation has ended.');
    expect(bank.tm.conversations).toEqual([]);
  });

  it.each(['stop', 'crash'])('comes back after a %s, and the menu resumes it', async (how) => {
    const bank = await startBank({ SUM: conversational(SUM) });
    await (await bank.terminal('DESK')).enter('SUM 5');
    await bank.control.store.flush();
    await bank.restart(how);
    const terminal = await bank.terminal('DESK');
    expect(terminal.text).toContain('You are in a conversation with SUM');
    expect(await terminal.press('enter')).toContain('TOTAL 5.');
    expect(await terminal.enter('6')).toContain('TOTAL 11.');
  });
});

const TEXT = withLlzz(EBCDIC.encode('X'));
const edited = (offset, bytes) => (spa) =>
  Buffer.concat([spa.subarray(0, offset), bytes, spa.subarray(offset + bytes.length)]);
const same = (spa) => spa;

// biome-ignore format: a table
it.each([
  ['X2', 'data before the SPA', [['ALT', 'CHNG', 'SUM'], ['ALT', 'ISRT', TEXT]]],
  ['X3', 'a changed prefix', [['IO', 'ISRT', edited(4, Buffer.of(9, 9))]]],
  ['X4', 'a SPA for an ordinary transaction', [['ALT', 'CHNG', 'BALANCE'], ['ALT', 'ISRT', same]]],
  ['X5', 'two SPAs', [['IO', 'ISRT', same], ['IO', 'ISRT', same]]],
  ['X6', 'an unknown code in the SPA', [['IO', 'ISRT', edited(6, EBCDIC.encode('NOSUCH'))]]],
  ['X7', 'a changed length', [['IO', 'ISRT', edited(0, Buffer.of(0, 19))]]],
  ['XA', 'passing on after a reply', [['IO', 'ISRT', TEXT], ['ALT', 'CHNG', 'SUM'], ['ALT', 'ISRT', same]]],
  ['XB', 'a reply after passing on', [['ALT', 'CHNG', 'SUM'], ['ALT', 'ISRT', same], ['IO', 'ISRT', TEXT]]],
  ['XE', 'a SPA on an express PCB', [['EXPRESS', 'CHNG', 'SUM'], ['EXPRESS', 'ISRT', same]]],
])('gives %s for %s', async (status, _name, calls) => {
  const statuses = [];
  const TRY = conversational(async ({ io, alternate }) => {
    const { data: spa } = await io.call('GU');
    for (const [pcb, func, area] of calls) {
      const target = pcb === 'IO' ? io : alternate(pcb);
      const reply = await target.call(func, typeof area === 'function' ? area(spa) : area);
      statuses.push(reply.status);
    }
  });
  await (await (await startBank({ ...TELLER, TRY, SUM: conversational(SUM) })).terminal()).enter('TRY');
  expect(statuses).toEqual([...Array(calls.length - 1).fill('  '), status]);
});
