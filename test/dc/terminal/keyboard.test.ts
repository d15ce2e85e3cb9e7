import { describe, expect, it, vi } from 'vitest';
import { codePageNamed } from '../../../src/base/codec/code-page.ts';
import { hex, MODEL_2 } from '../../support/manual-host.ts';
import { form, showing } from './showing.ts';

const UNLOCK = hex('f1c2');

describe('operator errors', () => {
  it('locks on inserting into a full field, and leaves the field as it was', async () => {
    const { terminal, type, press, row } = await showing(form);
    type('ABCDE');
    press('home', 'toggleInsert');
    expect(type('X')).toBe('refused');
    expect(terminal.lock).toEqual({ reason: 'overflow', explanation: 'The field is full' });
    expect(row(0)).toBe(' NAME ABCDE');
  });

  it.each([
    ['a protected cell', 2],
    ['an attribute', 5],
  ])('locks on typing on %s until Reset, which keeps what was typed', async (_where, column) => {
    const { host, terminal, type, press, row } = await showing(form);
    type('AB');
    terminal.perform({ name: 'moveCursor', row: 0, column });
    expect(type('X')).toBe('refused');
    expect(terminal.lock?.reason).toBe('protected');
    expect(press('enter')).toBe('refused');
    expect(host.inbound).toEqual([]);
    press('reset');
    expect([terminal.lock, row(0)]).toEqual([undefined, ' NAME AB']);
  });

  it('takes digits, a minus sign, a decimal sign and Dup in a numeric field, and no letter', async () => {
    const { terminal, type, press, row } = await showing(form);
    press('tab');
    expect([type('-1.5X'), terminal.lock?.reason]).toEqual(['refused', 'numeric']);
    expect([press('reset', 'dup'), row(1)]).toEqual(['done', ' YEAR -1.5*']);
  });

  it.each(['€', '\x1b', '😀'])('refuses %j, which code page 037 cannot show', async (text) => {
    const { terminal, type } = await showing(form);
    expect([type(text), terminal.lock?.reason]).toEqual(['refused', 'character']);
  });

  it('throws for a key that a 3270 lacks', async () => {
    const { terminal } = await showing();
    expect(() => terminal.perform({ name: 'pf', number: 25 })).toThrow('A 3270 has no PF25 key.');
  });
});

describe('sending', () => {
  it('sends Enter, a PF key and Clear from a screen with no input field', async () => {
    const { host, terminal } = await showing((record) => record.field({ protected: true }).text('LOOK ONLY'));
    for (const action of [{ name: 'enter' }, { name: 'pf', number: 24 }, { name: 'clear' }] as const) {
      terminal.perform(action);
      host.send(UNLOCK);
    }
    expect(host.inbound).toEqual([hex('7d4040'), hex('4c4040'), hex('6d')]);
  });

  it('sends no field data with a PA key or Clear, and takes typing on the cleared screen', async () => {
    const { host, terminal, type, press } = await showing(form);
    type('AB');
    terminal.perform({ name: 'pa', number: 2 });
    host.send(UNLOCK);
    press('clear');
    host.send(UNLOCK);
    type('/FOR');
    press('enter');
    expect(host.inbound).toEqual([hex('6e'), hex('6d'), hex('7d40c4 61c6d6d9')]);
  });

  it('sends the same fields whether they were reached by Tab or by moving the cursor', async () => {
    const [tabbed, moved] = [await showing(form), await showing(form)];
    for (const { type } of [tabbed, moved]) type('AB');
    tabbed.press('tab');
    moved.press('down', 'left', 'left');
    for (const { host, type, press } of [tabbed, moved]) {
      type('12');
      press('enter');
      expect(host.inbound).toEqual([hex('7d c1d8 1140c6 c1c2 11c1d6 f1f2')]);
    }
  });

  it('skips from a full field to the next, and sends a dark field without showing it', async () => {
    const { host, terminal, type, press } = await showing(form);
    type('ABCDE12345KEY');
    press('enter');
    expect(JSON.stringify([terminal.screen.text, terminal.screen.fields])).not.toContain('KEY');
    expect(host.inbound[0].subarray(-6)).toEqual(hex('11c2e6 d2c5e8'));
  });

  it.each([
    ['037', '[', 'ba'],
    ['1047', '[', 'ad'],
    ['500', '[', '4a'],
    ['273', 'A\u0308', '4a'],
    ['1140', '€', '9f'],
  ] as const)('types in code page %s', async (name, text, byte) => {
    const { host, type, press } = await showing(undefined, { ...MODEL_2, codePage: codePageNamed(name) });
    type(text);
    press('enter');
    expect(host.inbound).toEqual([hex(`7d40c1 ${byte}`)]);
  });
});

describe('type-ahead', () => {
  it('keeps keys in order, and plays them one screen at a time', async () => {
    const { host, terminal, type, press, row } = await showing();
    press('enter');
    expect([type('A'), press('enter'), type('B')]).toEqual(['queued', 'queued', 'queued']);
    host.send(hex('f140'));
    expect([terminal.lock?.reason, terminal.typeAhead]).toEqual(['waiting', 3]);
    host.send(UNLOCK);
    expect([await host.next(), await host.next()]).toEqual([hex('7d4040'), hex('7d40c1 c1')]);
    host.send(UNLOCK);
    expect([row(0), terminal.lock]).toEqual(['AB', undefined]);
  });

  it('sends nothing more once a key typed ahead has locked the keyboard', async () => {
    const { host, terminal, type, press } = await showing((record) => record.field({ protected: true }));
    press('enter');
    type('A');
    press('enter');
    host.send(UNLOCK);
    expect([terminal.lock?.reason, terminal.typeAhead]).toEqual(['protected', 0]);
  });

  it('is discarded by one Reset, and a second stops waiting for the host', async () => {
    const { terminal, type, press } = await showing();
    press('enter');
    type('A');
    press('reset');
    expect([terminal.lock?.reason, terminal.typeAhead]).toEqual(['waiting', 0]);
    press('reset');
    expect(terminal.lock).toBeUndefined();
  });
});

describe('paste', () => {
  it.each([
    ['AB\r\n12\r\n', ' NAME AB'],
    ['ABCDE\n12', ' NAME ABCDE'],
    ['ABCDE\t12', ' NAME ABCDE'],
    ['\ufeffA\x1b\x07B\t12', ' NAME AB'],
  ])('puts %j in two fields and sends nothing', async (text, first) => {
    const { host, terminal, row } = await showing(form);
    terminal.perform({ name: 'paste', text });
    expect([row(0), row(1), host.inbound]).toEqual([first, ' YEAR 12', []]);
  });
});

it('tells its listeners of changes and alarms, and stays locked once disconnected', async () => {
  const { host, terminal, type, press } = await showing();
  const [changed, alarmed] = [vi.fn(), vi.fn()];
  const stop = terminal.onChange(changed);
  terminal.onAlarm(alarmed);
  type('A');
  host.send(hex('f1c4'));
  terminal.disconnected('Gone\x1b');
  stop();
  expect(press('reset')).toBe('refused');
  expect(terminal.lock).toEqual({ reason: 'disconnected', explanation: 'Gone.' });
  expect([changed.mock.calls.length, alarmed.mock.calls.length]).toEqual([3, 1]);
});
