import { describe, expect, test } from 'vitest';
import { codePageNamed } from '../../../src/base/codec/code-page.ts';
import { FormatLibrary } from '../../../src/dc/mfs/format-library.ts';
import { format, mid, mod } from '../../base/gen/mfs/source.ts';
import { rig, SYSTEM_FORMATS, textsOf } from './rig.ts';

const WITH_SYSMSG =
  format('A DFLD POS=(1,2),LTH=5\nSYS DFLD POS=(24,2),LTH=30,ATTR=PROT', { dev: 'SYSMSG=SYS' }) +
  mod(' MFLD A,LTH=5', 'NXT=IN') +
  mid(' MFLD A,LTH=5');

describe('the default formats', () => {
  test('compile cleanly', () => {
    expect(SYSTEM_FORMATS.faults).toEqual([]);
  });

  test.each([
    ['DFSMO1', ['one line']],
    ['DFSMO5', ['two', 'lines']],
  ])('%s shows a system message, names the keys and takes a command at once', async (name, lines) => {
    const t = await rig();
    t.tell(...lines);
    expect([t.mfs.describe()?.mod, t.line(1)]).toEqual([name, ` ${lines[0]}`]);
    expect(t.line(24)).toMatch(/PA1 next page.*PA2 next message.*Clear/);
    expect(t.press('enter').kind).toBe('empty');
    t.type('/dis a');
    expect(t.enter()).toMatchObject({ formatted: false, text: '/dis a' });
    t.tell(...lines);
    t.type('menu');
    expect(textsOf(t.enter('pf1'))).toEqual(['/FORMAT menu']);
  });

  test('DFSMO4 takes four segments', async () => {
    const t = await rig();
    t.show('DFSMO4');
    for (const text of ['a', 'b', 'c', 'd']) {
      t.type(text);
      t.terminal.perform({ name: 'tab' });
    }
    expect(textsOf(t.enter())).toEqual(['a', 'b', 'c', 'd']);
  });

  test.each(['037', 'ascii'] as const)("program output in %s breaks at X'15' and at the edge", async (name) => {
    const t = await rig('', { codePage: codePageNamed(name) });
    t.show(undefined, ['one', 0x15, 'two', 0x15], `${'w'.repeat(70)} ${'x'.repeat(100)}`);
    const expected = ['one', 'two', 'w'.repeat(70), 'x'.repeat(79), 'x'.repeat(21)];
    expect([1, 2, 3, 4, 5].map((line) => t.line(line).trim())).toEqual(expected);
  });

  test('long output says that there is more, and PA1 shows it', async () => {
    const t = await rig();
    t.show(undefined, ...Array.from({ length: 23 }, (_, index) => `line ${index + 1}`));
    expect(t.line(22)).toBe(' line 22');
    expect(t.line(24)).toMatch(/^ Page 1 of 2, more .* blank screen$/);
    t.press('pa1');
    expect([t.line(1), t.line(2)]).toEqual([' line 23', '']);
    expect(t.line(24)).toContain('Page 2 of 2, end');
  });

  test('without them a message is still readable', async () => {
    const t = await rig();
    t.state.library = new FormatLibrary([]);
    t.show('NONE');
    expect(t.line(1)).toContain('DFS057I');
  });
});

describe('SYSMSG', () => {
  test('sounds the alarm, and leaves fields, modified tags and cursor', async () => {
    const t = await rig(WITH_SYSMSG);
    t.show('OUT');
    t.type('ab');
    t.enter();
    t.tell('A rather long complaint');
    t.tell('Two', 'lines');
    expect([t.line(1), t.line(24), t.cursor(), t.state.alarms]).toEqual([' ab', ' Two lines', [1, 4], 2]);
    expect(t.enter().text).toBe('ab   ');
    t.show('OUT');
    expect(t.line(24)).toBe('');
  });

  test('gives way to the default format for what does not fit', async () => {
    const t = await rig(WITH_SYSMSG);
    t.show('OUT');
    t.tell('x'.repeat(31));
    expect(t.line(1)).toBe(` ${'x'.repeat(31)}`);
  });

  test.each([
    ['NOSUCH', '04'],
    ['IN', '14'],
  ])('never takes DFS057I for %s', async (name, code) => {
    const t = await rig(WITH_SYSMSG);
    t.show('OUT');
    t.show(name);
    expect(t.line(1)).toBe(` DFS057I REQUESTED BLOCK NOT AVAILABLE: ${name} RC = ${code}`);
  });

  test.each(['OUT', 'DFSMO1'])('a notice on %s keeps the keyboard locked, and goes with the unlock', async (name) => {
    const t = await rig(WITH_SYSMSG);
    expect(t.mfs.notice('Waiting')).toBeUndefined();
    t.show(name);
    const before = t.line(24);
    t.terminal.perform({ name: 'enter' });
    t.host.send(t.mfs.notice('Waiting') as Buffer);
    expect([t.line(24), t.terminal.lock === undefined, t.state.alarms]).toEqual([' Waiting', false, 0]);
    t.host.send(t.mfs.unlock());
    expect([t.line(24), t.terminal.lock]).toEqual([before, undefined]);
  });
});
