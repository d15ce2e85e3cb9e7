import { describe, expect, test } from 'vitest';
import { withLlzz } from '../../../src/base/codec/message-segment.ts';
import { format, mid, mod } from '../../base/gen/mfs/source.ts';
import { rig, textsOf } from './rig.ts';

const TABLE = "T TABLE\n IF DATA='N',NEXTLP\n IF DATA='X',NOFUNC\n IF LENGTH>0,PAGEREQ\n TABLEEND\n";
const FIELDS = `
CMD DFLD POS=(1,2),LTH=6
A DFLD POS=(2,2),LTH=5,ATTR=PROT
GOTO DFLD POS=(3,2),LTH=3,OPCTL=T`;

async function fourPages(operands = 'PAGE=YES') {
  const fmt = format(FIELDS, { dev: "DSCA=X'00A0',PFK=(K,8=NEXTLP,9=NEXTMSGP)" });
  const t = await rig(TABLE + fmt + mod(' MFLD A,LTH=5', `NXT=IN,${operands}`) + mid(' MFLD CMD,LTH=6'));
  t.show('OUT', 'one', 'two', 'three', 'four');
  return t;
}

describe('logical pages', () => {
  test('PA1 goes through them, then asks for the next message', async () => {
    const t = await fourPages('PAGE=NO');
    const seen = [1, 2, 3].map(() => [t.press('pa1').kind, t.line(2)].join());
    expect(seen).toEqual(['reply, two', 'reply, three', 'reply, four']);
    expect([t.press('pa1').kind, t.line(2)]).toEqual(['next-message', ' four']);
  });

  test('PA2 discards the rest and leaves the screen', async () => {
    const t = await fourPages();
    expect(t.press('pa2')).toEqual({ kind: 'next-message', reportEmpty: false });
    expect([t.press('pa1').kind, t.line(2)]).toEqual(['next-message', ' one']);
    expect(t.press('pf9')).toEqual({ kind: 'next-message', reportEmpty: true });
  });

  test('the operator turns to any of them', async () => {
    const t = await fourPages();
    const seen = ['=', '=+2', '=-1', '=1', '=L', '=l-2'].map((request) => {
      t.type(request);
      t.press('enter');
      return t.line(2).trim();
    });
    expect(seen).toEqual(['two', 'four', 'three', 'one', 'four', 'two']);
  });

  test('a request may be typed on a cleared screen', async () => {
    const t = await fourPages();
    t.press('clear');
    t.type('=3');
    t.press('enter');
    expect(t.line(2)).toBe(' three');
  });

  test.each([
    ['PAGE=YES', '=9', 'DFS223 09:08:07 PAGE REQUESTED NOT CONTAINED IN CURRENT MESSAGE'],
    ['PAGE=YES', '=-1', 'DFS223'],
    ['PAGE=YES', '=x', 'DFS222 09:08:07 INVALID PAGE REQUEST'],
    ['PAGE=NO', '=2', 'DFS224 09:08:07 MULTI-PAGE MESSAGE NOT IN PROCESS, REQUEST IGNORED'],
  ])('%s %s is refused, and PA2 goes back', async (operands, request, refusal) => {
    const t = await fourPages(operands);
    t.type(request);
    t.press('enter');
    expect(t.line(1)).toContain(refusal);
    t.press('pa2');
    expect(t.line(2)).toBe(' one');
    expect(t.press('pa2').kind).toBe('next-message');
  });

  test('a PF key and a control table turn them', async () => {
    const t = await fourPages();
    const goTo = (text: string) => {
      t.type(text, 3, 2);
      return [t.press('enter').kind, t.line(2)];
    };
    t.press('pf8');
    expect(t.line(2)).toBe(' two');
    expect(goTo('N')).toEqual(['reply', ' three']);
    expect(goTo('1')).toEqual(['reply', ' one']);
    t.type('TRAN');
    expect(goTo('X')).toEqual(['message', ' one']);
    expect(t.press('pa1').kind).toBe('next-message');
  });
});

describe('LPAGE', () => {
  const source = `F FMT
 DEV TYPE=(3270,2)
HEAD DPAGE
 DFLD 'Head',POS=(1,2)
A DFLD POS=(2,2),LTH=3
B DFLD POS=(3,2),LTH=3
ITEM DPAGE CURSOR=((2,2))
 DFLD 'Item',POS=(1,2)
C DFLD POS=(2,2),LTH=3
LAST DFLD POS=(3,2),LTH=3
 FMTEND
${mod(
  `
 LPAGE SOR=HEAD,COND=(KIND,=,'H')
 SEG
KIND MFLD LTH=1
 MFLD A,LTH=3
 SEG
 MFLD B,LTH=3
 LPAGE SOR=ITEM,PROMPT=(LAST,'End')
 MFLD LTH=1
 MFLD C,LTH=3`,
  'NXT=IN',
)}${mid(" LPAGE SOR=HEAD\n MFLD 'HEAD'\n LPAGE SOR=ITEM,NXT=OUT\n MFLD 'ITEM'")}`;

  test('COND chooses, the last serves for the rest, and PROMPT marks the end', async () => {
    const t = await rig(source);
    t.show('OUT', 'Haaa', 'bbb', '?ccc', '?ddd');
    const page = () => [1, 2, 3].map(t.line).join('');
    expect([page(), t.press('pa1') && page(), t.press('pa1') && page()]).toEqual([
      ' Head aaa bbb',
      ' Item ccc',
      ' Item ddd End',
    ]);
    expect(t.enter()).toMatchObject({ text: 'ITEM', nextMod: 'OUT' });
  });

  test('the page bit of Z2 starts a page early', async () => {
    const t = await rig(source);
    t.show('OUT', 'Haaa', withLlzz(t.bytes('Iccc'), 0x40));
    expect(t.line(3)).toBe('');
    t.press('pa1');
    expect(t.line(2)).toBe(' ccc');
  });
});

describe('physical pages', () => {
  const fields = 'A DFLD POS=(2,2),LTH=2\nB DFLD POS=(4,2,2),LTH=2';
  const both = ' MFLD A,LTH=2\n MFLD B,LTH=2';
  const source = (mult: string) =>
    format(fields, { dpage: `CURSOR=((2,2),(4,2)),MULT=${mult}` }) + mod(both, 'NXT=IN') + mid(both);

  test('each has its fields and its cursor', async () => {
    const t = await rig(source('NO'));
    t.show('OUT', 'aabb');
    expect([t.line(2), t.line(4), t.cursor()]).toEqual([' aa', '', [2, 2]]);
    t.press('pa1');
    expect([t.line(2), t.line(4), t.cursor()]).toEqual(['', ' bb', [4, 2]]);
  });

  test('MULT=YES gathers them into one input message', async () => {
    const t = await rig(source('YES'));
    t.show('OUT');
    t.type('x');
    expect(t.press('enter').kind).toBe('reply');
    t.type('y');
    expect(textsOf(t.enter())).toEqual(['x y ']);
  });
});
