import { describe, expect, test } from 'vitest';
import { type Caller, dbd, Lab } from './lab.ts';
import { orders } from './orders.ts';
import { HDAM, SCHOOLS, school } from './school.ts';

async function readsOf(lab: Lab, call: () => Promise<unknown>) {
  const before = lab.work.reads;
  await call();
  return lab.work.reads - before;
}

/** The keys are even numbers around 50000. */
function family(twins: number) {
  const keys = Array.from({ length: twins }, (_, i) => 50_000 - twins + 2 * i);
  const lab = new Lab(
    dbd(`
      DBD NAME=FAMILY,ACCESS=${HDAM}
      DATASET DD1=FAMILY
      SEGM NAME=ROOT,PARENT=0,BYTES=1
      FIELD NAME=(R,SEQ,U),START=1,BYTES=1
      SEGM NAME=TWIN,PARENT=ROOT,BYTES=5
      FIELD NAME=(K,SEQ,U),START=1,BYTES=5
      SEGM NAME=NOTE,PARENT=ROOT,BYTES=5,RULES=(,HERE)`),
  );
  return lab.load('FAMILY', ['ROOT A', ...['TWIN', 'NOTE'].flatMap((name) => keys.map((key) => `${name} ${key}`))]);
}

describe('among 10 twins or 5,000', () => {
  const labs = [family(10), family(5000)].map((lab) => ({ lab, pcb: lab.pcb('FAMILY') }));

  test.each<[string, string, (pcb: Caller) => Promise<string>]>([
    ['GU by key', '|2', (pcb) => pcb.get('GU', 'ROOT(R=A)', 'TWIN(K=50004)')],
    ['GU for a missing key', 'GE', (pcb) => pcb.get('GU', 'ROOT(R=A)', 'TWIN(K=50005)')],
    ['GN by range', '|2', (pcb) => pcb.get('GN', 'TWIN(K>50000&K<=50006)')],
    ['GNP for either of two keys', '|2', (pcb) => pcb.get('GNP', 'TWIN(K=00001|K=50006)')],
    ['GU with C', '|2', (pcb) => pcb.get('GU', 'TWIN*C(A50002)')],
    ['GNP with L', '|2', (pcb) => pcb.get('GNP', 'TWIN*L(K<50005)')],
    ['GNP for the next type', '|2', (pcb) => pcb.get('GNP', 'NOTE')],
    ['ISRT by key', '|2', (pcb) => pcb.call('ISRT', '50001', 'TWIN')],
    ['ISRT here', '|2', (pcb) => pcb.get('GNP', 'NOTE*L').then(() => pcb.call('ISRT', 'NEW', 'NOTE'))],
  ])('%s takes the same few reads', async (_, start, call) => {
    const counts = [];
    for (const { lab, pcb } of labs) {
      await pcb.get('GU');
      counts.push(await readsOf(lab, async () => expect((await call(pcb)).slice(0, 2)).toBe(start)));
    }
    expect(counts[1]).toBe(counts[0]);
    expect(counts[0]).toBeLessThanOrEqual(4);
  });
});

test.each(['HISAM', HDAM])('a keyed root GU on %s is one read', async (access) => {
  const lab = school(access);
  const pcb = lab.pcb('SCHOOLDB');
  expect(await readsOf(lab, () => pcb.get('GU', 'SCHOOL(SNO=S3)'))).toBe(1);
});

test('a sweep reads once for each segment, and once for the end of each list of children', async () => {
  const lab = school();
  const pcb = lab.pcb('SCHOOLDB');
  const parents = SCHOOLS.filter((line) => /^(SCHOOL|CLASS)/.test(line));
  expect(await readsOf(lab, () => pcb.sweep())).toBe(SCHOOLS.length + parents.length + 1);
});

test('a logical twin is found by its key', async () => {
  const lab = orders();
  const [byOrder, byPart] = [lab.pcb('BYORDER'), lab.pcb('BYPART')];
  const find = () => readsOf(lab, () => byPart.get('GU', 'PART(PNO=P1)', 'ITEM(USEONO=O1)'));
  const alone = await find();
  for (const letter of 'ABCDEFGHI') await byOrder.insert(`O${letter}NEWP101P1OLD`, 'ORDER*D', 'ITEM');
  expect(await byPart.sweep('ITEM')).toHaveLength(10);
  expect(await find()).toBe(alone);
});
