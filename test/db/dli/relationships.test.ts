import { afterEach, describe, expect, test } from 'vitest';
import { dbd, Lab } from './lab.ts';
import { type Design, orders } from './orders.ts';
import { HDAM } from './school.ts';

let lab: Lab;
afterEach(() => expect(lab.faults()).toEqual([]));

function open(design: Design) {
  lab = orders(design);
  return { byOrder: lab.pcb('BYORDER'), byPart: lab.pcb(design.pairing === 'none' ? 'PARTDB' : 'BYPART') };
}

describe.each(['virtual', 'physical'] as const)('with %s pairing', (pairing) => {
  test.each([
    ['P', 'OLD', 'IX'],
    ['L', 'OLD', ''],
    ['V', 'NEW', ''],
  ])('insert rule %s leaves a parent %s, and answers "%s" for a missing one', async (rule, text, status) => {
    const { byOrder, byPart } = open({ pairing, order: `${rule}LL`, part: `${rule}LL` });
    expect(await byOrder.call('ISRT', 'P120P1NEW', 'ORDER(ONO=O2)', 'ITEM')).toBe('|2|ITEM|O2P1');
    expect(await byPart.sweep()).toEqual([`P1${text}`, 'O110O1OLD', 'O220O2OLD']);
    expect(await byOrder.insert('P930P9NEW', 'ORDER(ONO=O2)', 'ITEM')).toBe(status);
    expect(await byPart.sweep('PART(PNO=P9)')).toEqual(status ? [] : ['P9NEW']);

    await byPart.insert('P2TWO', 'PART');
    expect(await byPart.call('ISRT', 'O140O1NEW', 'ITEM')).toBe('|2|ITEM|P2O1');
    expect(await byOrder.get('GU', 'ORDER*D', 'ITEM(LINEPNO=P2)')).toBe(`|2|ITEM|O1P2|O1${text}P240P2TWO`);
    expect(await byPart.insert('O950O9NEW', 'ITEM')).toBe(status);
    expect(await byOrder.sweep('ORDER(ONO=O9)')).toEqual(status ? [] : ['O9NEW']);
  });

  test.each([
    ['P', 'RX', '11', 'OLD'],
    ['L', '', '12', 'OLD'],
    ['V', '', '12', 'NEW'],
  ])('replace rule %s answers "%s" to a change of both parts', async (rule, status, quantity, text) => {
    for (const [near, far] of ['OP', 'PO']) {
      const { byOrder, byPart } = open({ pairing, order: `LL${rule}`, part: `LL${rule}` });
      const [pcb, other] = near === 'O' ? [byOrder, byPart] : [byPart, byOrder];
      expect(await pcb.replace(`${far}111${far}1OLD`, 'ITEM')).toBe('');
      expect(await pcb.replace(`${far}112${far}1NEW`, 'ITEM')).toBe(status);
      expect((await other.sweep()).slice(0, 2)).toEqual([`${far}1${text}`, `${near}1${quantity}${near}1OLD`]);
    }
  });

  test('keys must agree and stay, and a link is made once', async () => {
    const { byOrder, byPart } = open({ pairing });
    expect(await byOrder.insert('P220P3NEW', 'ORDER', 'ITEM')).toBe('IX');
    expect(await byOrder.replace('P210P1OLD', 'ITEM')).toBe('DA');
    expect(await byOrder.replace('P110P2OLD', 'ITEM')).toBe('DA');
    expect(await byPart.replace('O210O1OLD', 'ITEM')).toBe('DA');
    expect(await byPart.call('ISRT', 'O199O1OLD', 'PART', 'ITEM')).toBe('II|2|ITEM|P1O1');
  });

  test('delete rule L on the child deletes one path, and an insert restores it', async () => {
    const { byOrder, byPart } = open({ pairing });
    expect(await byOrder.delete('ITEM')).toBe('');
    expect(await byOrder.sweep('ITEM')).toEqual([]);
    expect(await byPart.sweep('ITEM')).toEqual(['O110O1OLD']);
    expect(await byOrder.insert('P115P1OLD', 'ORDER', 'ITEM')).toBe('');
    expect(await byPart.sweep('ITEM')).toEqual(['O115O1OLD']);
  });

  test.each(['byOrder', 'byPart'] as const)('delete rule V on the child deletes both paths %s', async (side) => {
    expect(await open({ pairing, line: 'LVV' })[side].delete('ITEM')).toBe('');
    expect([...lab.stored('ORDERDB'), ...lab.stored('PARTDB')]).toEqual(['O1OLD', 'O2OLD', 'P1OLD']);
  });

  test("the child's dependents are seen from the logical parent", async () => {
    const { byOrder, byPart } = open({ pairing });
    await byOrder.insert('RUSH', 'ITEM', 'NOTE');
    expect(await byPart.insert('PAID', 'ITEM', 'NOTE')).toBe('');
    expect(await byPart.sweep('NOTE')).toEqual(['RUSH', 'PAID']);
    expect(await byOrder.sweep('NOTE')).toEqual(['RUSH', 'PAID']);
  });
});

test('delete rule P on the child wants the logical path deleted first', async () => {
  const { byOrder, byPart } = open({ line: 'LPV' });
  expect([await byOrder.delete('ITEM'), await byOrder.delete('ORDER')]).toEqual(['DX', 'DX']);
  expect([await byPart.delete('ITEM'), await byOrder.delete('ITEM')]).toEqual(['', '']);
  expect(lab.stored('ORDERDB')).toEqual(['O1OLD', 'O2OLD']);
});

test('delete rule B takes a physical parent with its last child', async () => {
  await open({ order: 'LBL' }).byPart.delete('ITEM');
  expect(lab.stored('ORDERDB')).toEqual(['O2OLD']);
});

describe.each(['none', 'virtual'] as const)('a logical parent (pairing: %s)', (pairing) => {
  test('under delete rule P stays until its links are gone', async () => {
    const { byOrder, byPart } = open({ pairing, part: 'LPL' });
    expect(await byPart.delete('PART')).toBe('DX');
    await byOrder.delete('ITEM');
    expect(await byPart.delete('PART')).toBe('');
    expect([...lab.stored('ORDERDB'), ...lab.stored('PARTDB')]).toEqual(['O1OLD', 'O2OLD']);
  });

  test('under delete rule L is still seen from its child, and only as long as that lasts', async () => {
    const { byOrder, byPart } = open({ pairing });
    await byOrder.insert('BIN1', 'ITEM', 'STOCK');
    expect(await byPart.delete('PART')).toBe('');
    expect(await byPart.sweep()).toEqual([]);
    expect(await byOrder.sweep()).toEqual(['O1OLD', 'P110P1OLD', 'O2OLD']);
    await byOrder.delete('ORDER(ONO=O1)');
    expect(lab.stored('PARTDB')).toEqual([]);
  });

  test('under delete rule V goes with its last link, but may be inserted with none', async () => {
    const { byOrder, byPart } = open({ pairing, part: 'LVL' });
    await byPart.insert('P2TWO', 'PART');
    await byOrder.delete('ITEM');
    expect(lab.stored('PARTDB')).toEqual(['P2TWO']);
  });
});

test('a physical DBD shows only the logical child, and wants its parent to exist', async () => {
  lab = orders();
  const pcb = lab.pcb('ORDERDB');
  expect(await pcb.get('GU', 'LINE')).toBe('|2|LINE|O1P1|P110');
  expect(await pcb.insert('P920', 'LINE')).toBe('IX');
});

test('an SSA may name the fields of either part', async () => {
  const { byOrder, byPart } = open({});
  expect(await byOrder.get('GU', 'ITEM(QTY=10&TEXT=OLD)')).toBe('|2|ITEM|O1P1|P110P1OLD');
  expect(await byPart.get('GU', 'ITEM(USEONO=O1&QTY=10&ONO=O1)')).toBe('|2|ITEM|P1O1|O110O1OLD');
});

test('load mode takes children before their logical parents', async () => {
  lab = orders();
  const loader = lab.pcb('ORDERDB', 'PROCOPT=LS');
  expect(await loader.insert('O3NEWP230', 'ORDER*D', 'LINE')).toBe('');
  expect(lab.faults()).toEqual(["ORDERDB: LINE 'O3P2' has no logical parent: PARTDB has no PART 'P2'"]);
  await lab.pcb('PARTDB', 'PROCOPT=LS').insert('P2TWO', 'PART');
  expect(await lab.pcb('BYPART').sweep('PART(PNO=P2)', 'ITEM')).toEqual(['O330O3NEW']);
});

describe('a logical parent below the root', () => {
  const open = () => {
    lab = new Lab(
      dbd(`
        DBD NAME=STORES,ACCESS=${HDAM}
        DATASET DD1=STORES
        SEGM NAME=STORE,PARENT=0,BYTES=5
        FIELD NAME=(WNO,SEQ,U),START=1,BYTES=2
        SEGM NAME=PART,PARENT=STORE,BYTES=5
        FIELD NAME=(PNO,SEQ,U),START=1,BYTES=2
        LCHILD NAME=(USES,STORES),PAIR=USEDIN,RULES=FIRST
        SEGM NAME=USES,PARENT=((PART),(PART,P,STORES)),BYTES=6,RULES=LVV
        SEGM NAME=USEDIN,PARENT=PART,POINTER=PAIRED,SOURCE=((USES,DATA,STORES))`),
      dbd(`
        DBD NAME=BILL,ACCESS=LOGICAL
        DATASET LOGICAL
        SEGM NAME=STORE,PARENT=0,SOURCE=((STORE,DATA,STORES))
        SEGM NAME=PART,PARENT=STORE,SOURCE=((PART,DATA,STORES))
        SEGM NAME=PIECE,PARENT=PART,SOURCE=((USES,DATA,STORES),(PART,DATA,STORES))
        SEGM NAME=FROM,PARENT=PIECE,SOURCE=((STORE,DATA,STORES))
        SEGM NAME=WHOLE,PARENT=PART,SOURCE=((USEDIN,KEY,STORES),(PART,DATA,STORES))`),
    );
    const segments = [
      'STORE W1ELY',
      'PART P1CAR',
      'USES W2P304',
      'PART P2VAN',
      'USES W2P306',
      'STORE W2RYE',
      'PART P3NUT',
    ];
    return lab.load('STORES', segments).finish('STORES').pcb('BILL');
  };

  test('follows its whole concatenated key in the I/O area, and has its own parent as a dependent', async () => {
    const pcb = open();
    expect(await pcb.get('GU', 'PART*C(W1P1)', 'PIECE')).toBe('|3|PIECE|W1P1|W2P304P3NUT');
    expect(await pcb.get('GN')).toBe('|4|FROM|W1P1W2|W2RYE');
    expect(await pcb.delete('FROM')).toBe('AM');
  });

  test('can be created only under a parent that exists, and orders its children by its LCHILD', async () => {
    const pcb = open();
    expect(await pcb.insert('W9P401P4PIN', 'PART*C(W1P1)', 'PIECE')).toBe('IX');
    expect(await pcb.insert('W2P401P4PIN', 'PART*C(W1P1)', 'PIECE')).toBe('');
    await pcb.insert('W2P302P3NUT', 'PART*C(W2P4)', 'PIECE');
    expect(await pcb.sweep('PART*C(W2P3)', 'WHOLE')).toEqual(['P4PIN', 'P1CAR', 'P2VAN']);
  });

  test('leaves nothing behind when its record is deleted', async () => {
    await open().delete('STORE(WNO=W2)');
    expect(lab.stored('STORES')).toEqual(['W1ELY', 'P1CAR', 'P2VAN']);
  });
});
