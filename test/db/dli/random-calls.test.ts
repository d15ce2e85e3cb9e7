import fc from 'fast-check';
import { expect, test } from 'vitest';
import { STATUS_MEANINGS } from '../../../src/db/dli/status-codes.ts';
import { bytes, dbd, Lab, ssa } from './lab.ts';
import { type Argument, NaiveDatabase, type Type } from './naive-database.ts';
import { indexDbd } from './orders.ts';
import { school } from './school.ts';

const TYPES: Type[] = [
  { name: 'A', key: 'U', rule: 'LAST' },
  { name: 'B', parent: 'A', key: 'U', rule: 'LAST' },
  { name: 'C', parent: 'B', key: 'M', rule: 'HERE' },
  { name: 'D', parent: 'B', rule: 'FIRST' },
  { name: 'E', parent: 'A', rule: 'HERE' },
  { name: 'F', parent: 'E', key: 'M', rule: 'LAST' },
];
const PATHS = ['A', 'AB', 'ABC', 'ABD', 'AE', 'AEF'];

const INDEX = "LCHILD NAME=(PTR,BYVALUE),POINTER=INDX\nXDFLD NAME=X,SEGMENT=C,SRCH=VALUE,SUBSEQ=/SX,NULLVAL=C'1'";

const segm = ({ name, parent, key, rule }: Type) => `
  SEGM NAME=${name},PARENT=${parent ?? 0},BYTES=2,RULES=(,${rule})
  ${parent ? '' : 'LCHILD NAME=(ROOTPTR,BYROOT),POINTER=INDX'}
  FIELD NAME=${key ? `(KEY,SEQ,${key})` : 'KEY'},START=1,BYTES=1
  FIELD NAME=VALUE,START=2,BYTES=1
  ${name === 'C' ? 'FIELD NAME=/SX' : ''}
  ${name === 'B' ? INDEX : ''}`;

const digit = fc.constantFrom(...'1234');
const comparison = fc.record({
  field: fc.constantFrom('KEY', 'KEY', 'VALUE'),
  operator: fc.constantFrom('=', '=', '>', '<', '>=', '<=', '¬='),
  value: digit,
});
const groups = fc.oneof(
  fc.constant([]),
  fc.array(fc.array(comparison, { minLength: 1, maxLength: 2 }), { maxLength: 2 }),
);
const codes = (letters: string) =>
  fc.oneof(
    fc.constant(''),
    fc.subarray([...letters], { maxLength: 2 }).map((some) => some.join('')),
  );
const argument = (name: string, letters: string) =>
  fc.record({ name: fc.constant(name), codes: codes(letters), groups });
const parents = (path: string, letters: string) =>
  [...path.slice(0, -1)].map((name) => fc.option(argument(name, letters), { freq: 3 }));
const present = (args: (Argument | null)[]) => args.filter((arg) => arg !== null);

const getArgs = fc
  .constantFrom(...PATHS)
  .chain((path) => fc.tuple(...parents(path, 'DFLPUV'), argument(path.at(-1), 'FLPUV')))
  .map(present);
const insertArgs = fc
  .tuple(fc.constantFrom(...PATHS), fc.boolean(), codes('FL'))
  .chain(([path, isPath, codes]) => {
    const last = fc.constant({ name: path.at(-1), codes, groups: [] });
    if (!isPath || path.length < 2) return fc.tuple(...parents(path, 'LU'), last);
    return fc.tuple(
      ...parents(path.slice(0, -1), 'LU'),
      fc.constant({ name: path.at(-2), codes: 'D', groups: [] }),
      last,
    );
  })
  .map(present);
const area = fc.string({ unit: digit, minLength: 6, maxLength: 6 });
const call = (funcs: string[], args: fc.Arbitrary<Argument[]>) =>
  fc.record({ func: fc.constantFrom(...funcs), args, area });
const GETS = ['GU', 'GN', 'GNP', 'GHU', 'GHN', 'GHNP'];
const insert = call(['ISRT'], insertArgs);
const anyCall = fc.oneof(
  call(GETS, getArgs),
  call(GETS, getArgs),
  call([...GETS, 'REPL', 'DLET'], fc.constant([])),
  insert,
);

function written({ name, codes, groups }: Argument) {
  const tests = groups.map((group) => group.map(({ field, operator, value }) => field + operator + value).join('&'));
  return name + (codes && `*${codes}`) + (tests.length > 0 ? `(${tests.join('|')})` : '');
}

/** Most often the keys that the last get returned, with new values. */
function revised(last: string, area: string) {
  const data = last.split('|')[4] ?? '';
  return area.endsWith('1') ? area : Array.from(area, (digit, i) => (i % 2 ? digit : (data[i] ?? digit))).join('');
}

test('random calls give what the naive model gives', { timeout: 60_000 }, async () => {
  const lab = new Lab(
    dbd(`DBD NAME=TREE,ACCESS=HIDAM\nDATASET DD1=TREE\n${TYPES.map(segm).join('')}`),
    indexDbd('BYROOT', 'ROOTPTR', 1, 'A,TREE', 'KEY'),
    indexDbd('BYVALUE', 'PTR', 5, 'B,TREE', 'X'),
  );
  const pcb = lab.pcb('TREE');
  const statuses = new Set<string>();
  const calls = fc.tuple(
    fc.array(insert, { minLength: 40, maxLength: 40 }),
    fc.array(anyCall, { minLength: 150, maxLength: 150 }),
  );
  const property = fc.asyncProperty(calls, async (sequence) => {
    lab.work.rollBackTo(0);
    pcb.pcb.losePosition();
    await pcb.get('GNP');
    const model = new NaiveDatabase(TYPES);
    const history: string[] = [];
    let last = '';
    for (const { func, args, area } of sequence.flat()) {
      const given = func === 'ISRT' ? area : revised(last, area);
      last = await pcb.call(func, given, ...args.map(written));
      history.push(`${func} ${args.map(written).join(' ')} ${given} gave ${last}`);
      const expected = model.call(func, given, args);
      if (last !== expected) expect(last, history.slice(-6).join('\n')).toBe(expected);
      statuses.add(last.split('|')[0]);
      if (!model.knowsPosition) for (const side of [model, pcb.pcb]) side.losePosition();
    }
    expect(lab.stored('TREE')).toEqual(model.rows.filter((row) => !row.isGone).map((row) => row.data));
    expect(lab.faults()).toEqual([]);
  });
  await fc.assert(property, { seed: 1968, numRuns: 60, endOnFailure: true });
  expect([...statuses].sort()).toEqual(['', 'DA', 'DJ', 'GA', 'GB', 'GE', 'GK', 'GP', 'II']);
});

test('a damaged SSA or I/O area gives a status code, never an exception', async () => {
  const lab = school();
  const pcb = lab.pcb('SCHOOLDB', 'PROCOPT=AP,POS=M');
  const damaged = fc
    .tuple(
      fc.constantFrom('SCHOOL*D(SNO>=S1|TOWN=YORK)', 'CLASS*C(S1C1)', 'PUPIL*QAL', 'CLASS'),
      fc.nat(50),
      fc.uint8Array({ maxLength: 3 }),
      fc.nat(50),
    )
    .map(([text, cut, noise, resume]) =>
      bytes(ssa(text).subarray(0, cut), [...noise], ssa(text).subarray(cut + resume)),
    );
  const func = fc.constantFrom(...GETS, 'ISRT', 'REPL', 'DLET');
  const property = fc.asyncProperty(
    func,
    fc.uint8Array(),
    fc.array(damaged, { maxLength: 3 }),
    async (name, area, ssas) => {
      const { status } = await pcb.raw(name, bytes([...area]), ...ssas);
      expect(STATUS_MEANINGS.get(status)).toBeDefined();
    },
  );
  await fc.assert(property, { seed: 1968, numRuns: 3000 });
  expect(lab.faults()).toEqual([]);
});
