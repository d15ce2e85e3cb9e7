import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { codePageNamed, DEFAULT_CODE_PAGE } from '../../../src/base/codec/code-page.ts';
import { format, mid, mod } from '../../base/gen/mfs/source.ts';
import { hex } from '../../support/manual-host.ts';
import { libraryOf, rig, textsOf } from './rig.ts';

const FIELDS = 'A DFLD POS=(1,2),LTH=5\nB DFLD POS=(2,2),LTH=5\nC DFLD POS=(3,2),LTH=5';
const OUT = mod(' MFLD A,LTH=5', 'NXT=IN');

async function screen(mflds: string, { operands = '', fields = FIELDS, codePage = DEFAULT_CODE_PAGE, ...fmt } = {}) {
  const t = await rig(format(fields, fmt) + OUT + mid(mflds, operands), { codePage });
  t.show('OUT');
  return t;
}

describe('fields', () => {
  test.each([
    [' MFLD A,LTH=5', 'ab   '],
    [" MFLD A,LTH=5,JUST=R,FILL=C'0'", '000ab'],
    [' MFLD A,LTH=1', 'a'],
    [' MFLD A,LTH=1,JUST=R', 'b'],
    [' MFLD A,LTH=(2,3)', 'b  '],
    [" MFLD A,LTH=6,ATTR=YES,FILL=C'*'", '  ab**'],
    [" MFLD (A,'no'),LTH=3\n MFLD (B,'yes'),LTH=4", 'ab yes '],
    [" MFLD 'TRAN',LTH=5\n MFLD LTH=2\n MFLD A,LTH=2", 'TRAN   ab'],
    [" MFLD B,LTH=5,FILL=NULL\n MFLD A,LTH=5,FILL=NULL\n MFLD '.'", 'ab.'],
    [" MFLD B,LTH=2,FILL=X'00'", '\0\0'],
  ])('%j', async (mflds, expected) => {
    const t = await screen(mflds);
    t.type('ab');
    expect(textsOf(t.enter())).toEqual([expected]);
  });

  test('the message has LL, the option in Z2, and the names that the reply needs', async () => {
    const t = await screen(" MFLD 'T '\n MFLD A,LTH=2", { operands: 'NXT=OUT' });
    t.type('1');
    const expected = { segments: [hex('0008 0001 e340 f140')], mid: 'IN', nextMod: 'OUT', formatted: true };
    expect(t.enter()).toMatchObject(expected);
  });

  test('an ASCII program gets ASCII, with hexadecimal fill as the character it stands for', async () => {
    const mflds = " MFLD A,LTH=3,JUST=R,FILL=X'F0'\n MFLD B,LTH=1,FILL=X'40'\n MFLD C,LTH=1,FILL=X'FF'";
    const t = await screen(mflds, { codePage: codePageNamed('ascii') });
    t.type('7');
    expect(t.enter().segments).toEqual([hex('0009 0001 303037 20 ff')]);
  });

  test('only modified fields come back, and ATTR=MOD does so after every write', async () => {
    const source = format('A DFLD POS=(1,2),LTH=1\nB DFLD POS=(2,2),LTH=1,ATTR=MOD');
    const both = ' MFLD A,LTH=1\n MFLD B,LTH=1';
    const t = await rig(source + mod(both, 'NXT=IN') + mid(both));
    t.show('OUT', '12');
    t.type('x');
    expect(textsOf(t.enter())).toEqual(['x2']);
    t.show('OUT', '34');
    expect(textsOf(t.enter())).toEqual([' 4']);
  });

  test('a PF key gives its literal, and one that has none acts as Enter', async () => {
    const t = await screen(" MFLD (K,'ENT'),LTH=4", { dev: "PFK=(K,3='END')" });
    expect(['pf3', 'enter', 'pf4'].map((key) => t.enter(key).text)).toEqual(['END ', 'ENT ', 'ENT ']);
  });

  test('the cursor field is binary, and upper-casing spares it and GRAPHIC=NO', async () => {
    const mflds = ' MFLD A,LTH=2\n MFLD CUR,LTH=4\n SEG GRAPHIC=NO\n MFLD B,LTH=1';
    const t = await screen(mflds, { dpage: 'CURSOR=((1,2,CUR))', codePage: codePageNamed('ascii') });
    t.type('aé');
    t.type('b', 2, 2);
    t.terminal.perform({ name: 'moveCursor', row: 19, column: 69 });
    expect(t.enter().upperCased()).toEqual([hex('000a 0001 41e9 0014 0046'), hex('0005 0001 62')]);
  });

  test('a password stays out of the segments', async () => {
    const inMid = await screen(' PASSWORD\n MFLD B,LTH=8\n SEG\n MFLD A,LTH=1');
    inMid.type('pw', 2, 2);
    const first = inMid.enter();
    expect([first.password, textsOf(first)]).toEqual(['pw', [' ']]);

    const inDif = await screen(' MFLD A,LTH=1', { fields: `${FIELDS}\n DFLD PASSWORD,POS=(4,2),LTH=8` });
    inDif.type('secret', 4, 2);
    expect([inDif.line(4), inDif.enter().password]).toEqual(['', 'secret']);
  });
});

describe('options', () => {
  const SEGMENTS = " SEG\n MFLD 'T '\n MFLD A,LTH=2\n SEG\n MFLD B,LTH=2\n SEG\n MFLD LTH=1\n MFLD C,LTH=2";

  test.each([
    [1, 3, ['T   ', '  ', ' c ']],
    [1, 1, ['T c ', '  ', '   ']],
    [2, 3, ['T   ', '\x1a', ' c ']],
    [2, 1, ['T c ']],
  ])('OPT=%i with data on line %i', async (option, line, expected) => {
    const t = await screen(SEGMENTS, { operands: `OPT=${option}` });
    t.type('c', line, 2);
    const input = t.enter();
    expect(textsOf(input)).toEqual(expected);
    expect(input.segments[0][3]).toBe(option);
  });

  test('OPT=1 drops a segment that FILL=NULL empties', async () => {
    const t = await screen(" SEG\n MFLD 'T'\n SEG\n MFLD A,LTH=2,FILL=NULL\n SEG\n MFLD B,LTH=1");
    expect(textsOf(t.enter())).toEqual(['T', ' ']);
  });

  test('OPT=3 has no literals, but its text still names the transaction', async () => {
    const t = await screen(SEGMENTS, { operands: 'OPT=3' });
    t.type('a');
    t.type('c', 3, 2);
    const input = t.enter();
    expect(input.text).toBe('T a ');
    expect(input.upperCased()).toEqual([hex('000c 0003 0001 0006 0006 c140'), hex('000c 0003 0003 0006 0005 c340')]);
  });
});

describe('the format that drew the screen', () => {
  test('maps the next input, though the library has changed', async () => {
    const t = await screen(' MFLD A,LTH=2\n MFLD B,LTH=2');
    const swapped = 'B DFLD POS=(1,2),LTH=5\nA DFLD POS=(2,2),LTH=5';
    t.state.library = libraryOf(format(swapped) + OUT + mid(" MFLD 'NEW'\n MFLD A,LTH=2"));
    t.type('a');
    expect(textsOf(t.enter())).toEqual(['a   ']);
    t.show('OUT', 'z');
    expect([t.line(1), t.line(2)]).toEqual(['', ' z']);
  });

  test('refuses a field that it did not draw', async () => {
    const t = await screen(' MFLD A,LTH=2');
    const input = t.mfs.read(hex('7d 4040 11 40c3 c1'));
    t.host.send(input.kind === 'reply' ? input.record : Buffer.alloc(0));
    expect(t.line(1)).toContain('does not match the format');
  });

  test('is described with its offsets', async () => {
    const t = await screen(" MFLD 'T '\n MFLD B,LTH=5\n MFLD A,LTH=5");
    expect(t.mfs.describe()).toMatchObject({ mod: 'OUT', format: 'F', mid: 'IN' });
    expect(t.mfs.describe()?.fields.slice(0, 2)).toMatchObject([
      { name: 'A', address: 1, length: 5, output: { offset: 4 }, input: { segment: 1, offset: 11 } },
      { name: 'B', address: 81, output: undefined, input: { offset: 6 } },
    ]);
    t.press('clear');
    expect(t.mfs.describe()).toBeUndefined();
  });
});

test('a cleared screen gives one segment as typed, or nothing', async () => {
  const t = await screen(' MFLD A,LTH=2');
  t.press('clear');
  expect(t.press('enter')).toEqual({ kind: 'empty' });
  t.type('/for x');
  const input = t.enter();
  expect(input).toMatchObject({ formatted: false, segments: [hex('000a 0000 61869699 40a7')] });
  expect(textsOf({ ...input, segments: input.upperCased() })).toEqual(['/FOR X']);
});

test.each([1, 3])('arbitrary bytes either way never throw or lock the keyboard, under OPT=%i', async (option) => {
  const mflds = ' MFLD A,LTH=9,ATTR=(YES,1),JUST=R\n MFLD CUR,LTH=4\n SEG\n MFLD B,LTH=5';
  const operands = `OPT=${option},PAGE=YES,NXT=IN`;
  const t = await rig(format(FIELDS, { dpage: 'CURSOR=((1,2,CUR))' }) + mod(mflds, operands) + mid(mflds));
  const bytes = fc.uint8Array({ maxLength: 30, size: 'max' }).map((array) => Buffer.from(array));
  const start = fc.constantFrom('', '7d4040', '7d40401140c1', '6c').map(hex);
  fc.assert(
    fc.property(fc.constantFrom('OUT', undefined), fc.array(bytes), start, bytes, (name, segments, head, tail) => {
      t.show(name, ...segments);
      const input = t.mfs.read(Buffer.concat([head, tail]));
      if ('record' in input) t.host.send(input.record);
      expect(t.terminal.lock).toBeUndefined();
    }),
    { seed: 3270, numRuns: 300 },
  );
});
