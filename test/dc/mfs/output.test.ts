import { describe, expect, test } from 'vitest';
import { codePageNamed } from '../../../src/base/codec/code-page.ts';
import { format, mod } from '../../base/gen/mfs/source.ts';
import { hex, MODEL_2 } from '../../support/manual-host.ts';
import { rig } from './rig.ts';

const NULL = 0x3f;
const TWO = " DFLD 'Title',POS=(1,2)\nA DFLD POS=(2,2),LTH=5\nB DFLD POS=(3,2),LTH=5,ATTR=PROT";
const BOTH = ' MFLD A,LTH=5\n MFLD B,LTH=5';

describe('drawing', () => {
  test('POS=(5,20) puts the attribute in column 19, and Tab goes to column 20', async () => {
    const t = await rig(format('A DFLD POS=(5,20),LTH=3') + mod(' MFLD A,LTH=3'));
    t.show('OUT');
    expect(t.cursor()).toEqual([1, 2]);
    expect(t.terminal.screen.cells[4 * 80 + 18].isAttribute).toBe(true);
    t.terminal.perform({ name: 'tab' });
    expect(t.cursor()).toEqual([5, 20]);
    expect(t.field(5, 20)).toMatchObject({ length: 3, protected: false });
    expect(t.field(5, 24)).toMatchObject({ protected: true, numeric: true, intensity: 'dark' });
  });

  test('a field that ends the screen does not run on into the first line', async () => {
    const t = await rig(format('A DFLD POS=(24,2),LTH=79') + mod(' MFLD A,LTH=3'));
    t.show('OUT');
    expect(t.field(24, 2)?.length).toBe(79);
  });

  test('a format on the screen is not sent again, until Clear or forget', async () => {
    const t = await rig(format(TWO) + mod(BOTH));
    const sendsTitle = () => t.show('OUT', 'ONE  TWO').includes(t.bytes('Title'));
    expect([sendsTitle(), sendsTitle()]).toEqual([true, false]);
    expect([t.line(1), t.line(2), t.line(3)]).toEqual([' Title', ' ONE', ' TWO']);
    t.press('clear');
    expect(sendsTitle()).toBe(true);
    t.mfs.forget();
    expect(sendsTitle()).toBe(true);
  });

  test.each([
    ['FILL=PT', '', ' AB', ' 67890'],
    ['', '', ' AB', ' 67890'],
    ['FILL=NULL', '', ' AB345', ' 67890'],
    ["FILL=C'*'", "FILL=C'-'", ' AB***', ' *****'],
    ["FILL=X'00'", '', ' AB', ''],
    ['FILL=NONE', "FILL=C'-'", ' AB---', ' -----'],
    ['FILL=NONE', '', ' AB', ''],
  ])('a short segment under DPAGE %s and MSG %s', async (dpage, operands, a, b) => {
    const t = await rig(format(TWO, { dpage }) + mod(BOTH, operands));
    t.show('OUT', '1234567890');
    t.show('OUT', 'AB');
    expect([t.line(2), t.line(3)]).toEqual([a, b]);
  });

  test('a null ends a field and moves nothing, and an overlong segment is cut', async () => {
    const t = await rig(format(TWO) + mod(BOTH));
    t.show('OUT', ['AB', NULL, 'XXVWXYZ and more']);
    expect([t.line(2), t.line(3)]).toEqual([' AB', ' VWXYZ']);
  });

  test('JUST=R fills and cuts on the left', async () => {
    const t = await rig(format(TWO, { dpage: "FILL=C'0'" }) + mod(' MFLD A,LTH=2,JUST=R\n MFLD B,LTH=7,JUST=R'));
    t.show('OUT', '421234567');
    expect([t.line(2), t.line(3)]).toEqual([' 00042', ' 34567']);
  });

  test("orders, controls and X'FF' in data never act", async () => {
    const t = await rig(format(TWO) + mod(BOTH));
    t.show('OUT', [0x11, 0x1d, 0x15, 0xff, 'Z', 0x3c, 0x13, 0x05, 0x27, 'Y']);
    expect([t.line(2), t.line(3)]).toEqual(['     Z', '     Y']);
    expect(t.field(2, 2)?.length).toBe(5);
  });

  test('data and literals reach a device of another code page', async () => {
    const device = { ...MODEL_2, codePage: codePageNamed('273') };
    const t = await rig(format(" DFLD '[ä]',POS=(1,2)\nA DFLD POS=(2,2),LTH=5") + mod(' MFLD A,LTH=5'), { device });
    t.show('OUT', '{Ü}@');
    expect([t.line(1), t.line(2)]).toEqual([' [ä]', ' {Ü}@']);
  });

  test.each([
    ['DATE1', '31.036'],
    ['DATE2', '02/05/31'],
    ['DATE3', '05/02/31'],
    ['DATE4', '31/02/05'],
    ['DATEJUL', '2031.036'],
    ['DATE2Y4', '02/05/2031'],
    ['TIME', '09:08:07'],
    ['LTNAME', 'TERM1'],
    ['LTSEQ', '00001'],
    ['LPAGENO', '0001'],
    ["'own'", 'own'],
  ])('the literal %s takes no bytes of the segment', async (literal, shown) => {
    const fields = 'A DFLD POS=(2,2),LTH=10\nB DFLD POS=(3,2),LTH=1';
    const t = await rig(format(fields) + mod(` MFLD (A,${literal})\n MFLD B,LTH=1`));
    t.show('OUT', 'X');
    expect([t.line(2), t.line(3)]).toEqual([` ${shown}`, ' X']);
  });

  test('option 3 takes fields in any order, and shows a null as a blank', async () => {
    const t = await rig(format(TWO) + mod(BOTH, 'OPT=3'));
    t.show('OUT', [0, 1, 0, 7, 0, 9, 'B', NULL, 'B', 0, 5, 0, 4, 'A']);
    expect([t.line(2), t.line(3)]).toEqual([' A', ' B B']);
  });
});

describe('attributes from the program', () => {
  const source =
    format('A DFLD POS=(2,2),LTH=3,ATTR=NUM,EATTR=(BLUE,HUL)\nB DFLD POS=(3,2),LTH=3', { dpage: 'CURSOR=((9,9))' }) +
    mod(' MFLD A,LTH=9,ATTR=(YES,2)\n MFLD B,LTH=5,ATTR=YES');
  const plain = { protected: false, numeric: true, intensity: 'normal', modified: false };

  test.each([
    [0x00, 0x88, { ...plain, intensity: 'bright' }],
    [0x00, 0xe0, { ...plain, protected: true, numeric: false }],
    [0x00, 0x85, { ...plain, intensity: 'dark', modified: true }],
    [0x00, 0x8c, { ...plain, intensity: 'bright' }],
    [0x00, 0x00, plain],
    [0x40, 0x40, plain],
    [0xc7, 0xe8, plain],
  ])('%i %i', async (first, second, expected) => {
    const t = await rig(source);
    t.show('OUT', [0, 0xa9, 0, 0, 0, 0, 'OLD']);
    t.show('OUT', [first, second, 0, 0, 0, 0, 'NEW']);
    expect(t.field(2, 2)).toMatchObject({ ...expected, colour: 'blue', highlight: 'underline' });
    expect(t.cursor()).toEqual([9, 9]);
  });

  test.each([
    [[0, 0x80, 0xc2, 0xf2, 0xc1, 0xf2], 'red', 'reverse'],
    [[0xc2, 0xf2, 0xc1, 0xf2, 0, 0x80], 'red', 'reverse'],
    [[0, 0, 0xc2, 0xf2, 0xc2, 0xf6], 'yellow', 'underline'],
    [[0, 0, 0xc2, 0x00, 0xc1, 0x00], 'green', undefined],
    [[0, 0, 0xc2, 0x99, 0xc1, 0x99], 'blue', 'underline'],
  ])('extended pairs %j', async (pairs, colour, highlight) => {
    const t = await rig(source);
    t.show('OUT', [...pairs, 'X']);
    expect(t.field(2, 2)).toMatchObject({ colour, highlight, text: 'X  ' });
  });

  test('the first request for the cursor wins, and a null among the attributes omits the field', async () => {
    const t = await rig(source);
    t.show('OUT', [0xc0, 0x80, 0, 0, 0, 0, 'AAA', 0xc0, 0x80, 'BBB']);
    expect(t.cursor()).toEqual([2, 2]);
    t.show('OUT', [0xc0, NULL, 0, 0, 0, 0, 'XXX', 0xc0, 0x80, 'YYY']);
    expect([t.line(2), t.line(3), t.cursor()]).toEqual([' AAA', ' YYY', [3, 2]]);
  });

  test.each([[['{IB2A2']], [[0xc0, 0xc9, 0xc2, 0xf2, 0xc1, 0xf2]]])('an ASCII program writes %j', async (prefix) => {
    const t = await rig(source, { codePage: codePageNamed('ascii') });
    t.show('OUT', [...prefix, '?', 0x1a, 'Z']);
    const expected = { intensity: 'bright', modified: true, numeric: false, colour: 'red', highlight: 'reverse' };
    expect(t.field(2, 2)).toMatchObject({ ...expected, text: '?  ' });
    expect(t.cursor()).toEqual([2, 2]);
  });

  test('a cursor field sets the cursor, even to column 63, which is the value of the null', async () => {
    const t = await rig(format(TWO, { dpage: 'CURSOR=((2,2,C))' }) + mod(' MFLD C,LTH=4'));
    t.show('OUT', [0, 7, 0, 63]);
    expect(t.cursor()).toEqual([7, 63]);
    t.show('OUT', '    ');
    expect(t.cursor()).toEqual([2, 2]);
  });

  test('a terminal without extended attributes is sent none', async () => {
    const t = await rig(source, { device: { ...MODEL_2, extended: false } });
    expect(t.show('OUT').includes(0x29)).toBe(false);
  });
});

describe('the system control area', () => {
  test.each([
    ['SCA', '', 0x90, { command: 0xf1, typed: ' typed', alarms: 1 }],
    ['SCA', '', 0xa0, { command: 0xf1, typed: '', alarms: 0 }],
    ['SCA', '', 0xc0, { command: 0xf5, typed: '', alarms: 0 }],
    ['blank SCA', '', 0x40, { command: 0xf1, typed: ' typed', alarms: 0 }],
    ['DSCA', "DSCA=X'00A5'", 0, { command: 0xf1, typed: '', alarms: 0 }],
  ])('%s %s %i', async (_, dev, bits, expected) => {
    const t = await rig(format(TWO, { dev }) + mod(' MFLD (,SCA),LTH=2'));
    t.show('OUT');
    t.type('typed', 2, 2);
    const [command] = t.show('OUT', [0, bits]);
    expect({ command, typed: t.line(2), alarms: t.state.alarms }).toEqual(expected);
  });
});

describe('models', () => {
  const source = `F FMT
 DEV TYPE=(3270,2)
 DFLD 'small',POS=(24,2)
 DEV TYPE=3270-A3
 DFLD 'tall',POS=(32,2)
 FMTEND
${mod(' MFLD LTH=1')}`;

  test.each([
    [2, 24, 24, ' small'],
    [3, 32, 32, ' tall'],
    [4, 43, 32, ' tall'],
    [5, 24, 24, ' small'],
  ] as const)('model %i shows the largest DEV that fits', async (model, rows, line, text) => {
    const t = await rig(source, { device: { ...MODEL_2, model } });
    t.show('OUT');
    expect([t.terminal.screen.size, t.line(line)]).toEqual([{ rows, columns: 80 }, text]);
  });

  test('a format for a wide screen is not available on a narrow one', async () => {
    const wide = format(" DFLD 'wide',POS=(27,120)", { type: '3270-A7' }) + mod(' MFLD LTH=1');
    const [narrow, five] = [await rig(wide), await rig(wide, { device: { ...MODEL_2, model: 5 } })];
    narrow.show('OUT');
    five.show('OUT');
    expect(narrow.line(1)).toBe(' DFS057I REQUESTED BLOCK NOT AVAILABLE: OUT RC = 04');
    expect(five.line(27).indexOf('wide')).toBe(119);
  });
});

describe('bypass', () => {
  const stream = [...hex('f5 c1 11 40 c5 1d 40 13 11 40 4a 1d 60'), 'Hi'];

  test('DFS.EDT sends the data stream of the program, and returns text', async () => {
    const t = await rig();
    t.show('DFS.EDT', stream);
    expect(t.line(1)).toBe('           Hi');
    t.type('abc');
    expect(t.enter()).toMatchObject({ formatted: false, text: 'abc' });
  });

  test('DFS.EDTN returns the data stream too, until Clear', async () => {
    const t = await rig();
    t.show('DFS.EDTN', stream);
    t.type('A');
    expect(t.press('pf3')).toEqual({ kind: 'bypass', segments: [hex('000b 0000 f3 40c7 11 40c6 c1')] });
    expect(t.press('clear').kind).toBe('clear');
    t.type('TRAN');
    expect(t.enter().text).toBe('TRAN');
  });

  test('output that is no data stream is refused in words', async () => {
    const t = await rig();
    t.show('DFS.EDT', 'Hello');
    expect(t.line(1)).toContain('must start with a 3270 command');
  });
});
