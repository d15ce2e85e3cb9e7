import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseFlow, readFlow } from '../../../src/clients/flow/language/read-flow.ts';
import { tokensOf } from '../../../src/clients/flow/language/tokens.ts';
import { VERBS } from '../../../src/clients/flow/language/verbs.ts';
import { casesOf, faultsOf } from '../../../src/clients/flow/suite.ts';
import { quoted } from '../../../src/clients/screen/notation.ts';
import { temporaryFolder } from '../../support/system.ts';
import { OPEN, outcomeOf } from './shop.ts';

const variable = (name) => `\${${name}}`;
const flowIn = (files) => readFlow(join(temporaryFolder(files), 'a.flow'));

test.each([
  ['', ':1:1: error: The flow has no steps.'],
  ['# only a comment\n\n', 'The flow has no steps.'],
  ['enter\n  entr', /:2:3: error: entr is not a verb\.[\s\S]*Did you mean enter\?/],
  ['pf3', 'Did you mean pf 3?'],
  ['pf 25', ':1:4: error: N must be a number from 1 to 24.'],
  ['expect feild "a" "b"', 'Did you mean field?'],
  ['sleep 2', 'every step waits by itself'],
  ['F3', 'Did you mean pf 3?'],
  ['expect not screen a', /screen cannot follow expect not\.[\s\S]*expect screen cannot be negated/],
  ['erase eof', 'Did you mean erase-eof?'],
  ['back tab', 'Did you mean back-tab?'],
  ['// a note', 'A comment starts with #.'],
  ['/DIS DB ALL', 'Write: command "/DIS DB ALL"'],
  ['clock 2026-03-15 09:30', 'A date and time go in double quotes.'],
  ['fill "a"', /TEXT is missing\.[\s\S]*Write: fill FIELD TEXT/],
  ['enter now', ':1:7: error: The step has too many arguments.'],
  ['type hello', 'Text goes in double quotes.'],
  ['type "hello', 'no closing quote'],
  ['type “hello”', 'Use the plain double quote'],
  ['command /DIS DB ALL', 'Put a command in double quotes'],
  ['expect /(/', 'Unterminated group'],
  ['expect attributes "a" rde', 'Did you mean red?'],
  ['clock "2026-02-30"', 'is not a date and time'],
  ['expect screen ../up', 'NAME must be'],
  ['type "${a"', 'is not a variable'],
])('%j is an error', (text, fault) => {
  expect(faultsOf(parseFlow(text, 'a.flow'))).toMatch(fault);
});

test('any text, once quoted, reads back as itself', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a "\\{}$#/=é') });
  fc.assert(
    fc.property(text, (original) => {
      expect(tokensOf(quoted(original)).map(({ parts }) => parts.join(''))).toEqual([original]);
    }),
    { seed: 9, numRuns: 1000 },
  );
});

test('any line gives a step or a fault within that line', () => {
  const piece = fc.oneof(
    fc.constantFrom(...'"/\\#=[', '"a"', '/a/', '3,4', 'a=', 'with', '7', '${', variable('v')),
    fc.string(),
  );
  const line = fc
    .tuple(fc.constantFrom(...VERBS), fc.array(piece, { maxLength: 5 }), fc.constantFrom(' ', ''))
    .map(([{ words }, pieces, gap]) => `${words.join(' ')} ${pieces.join(gap)}`)
    .filter((text) => !/^(include|table)/.test(text));
  fc.assert(
    fc.property(line, (text) => {
      const { steps, faults } = parseFlow(text, 'a.flow');
      expect(steps.length + faults.length).toBe(1);
      expect(faults.filter(({ at }) => at.column < 1 || at.column > text.length + 1)).toEqual([]);
    }),
    { seed: 9, numRuns: 2000 },
  );
});

describe('variables', () => {
  test('come from set, capture and the environment, and their values are plain text', async () => {
    const steps = [
      `set key "5"\nfill "Item" "${variable('env.ITEM')}"\nfill "Count" "1"\npf ${variable('KEY')}`,
      `capture left "In stock"\ncapture sold /Sold (\\d+)/\nfill "Remark" "${variable('left')}+${variable('sold')}"`,
      `expect "4+1"\nset sum "4+1"\nexpect /${variable('sum')}/`,
      `set odd "\\${variable('sum')}"\nfill "Remark" "${variable('odd')}"\nexpect "{sum}"`,
    ];
    expect(await outcomeOf(OPEN + steps.join('\n'), { env: { ITEM: 'NUT' } })).toBe('passed');
  });

  test('must have a value', async () => {
    expect(await outcomeOf(`set name "a"\ntype "${variable('nmae')}"`)).toContain('Did you mean name?');
    expect(await outcomeOf(`type "${variable('env.PIN')}"`)).toContain('The environment variable PIN is not set.');
  });
});

describe('includes', () => {
  test('stand for their steps, and a failure names both files', async () => {
    const folder = temporaryFolder({ 'open.steps': `${OPEN}expect "Bakery"` });
    expect(await outcomeOf('\ninclude "open.steps"', { folder })).toMatch(
      /open\.steps:3: .*\n +included from .*test\.flow:2/,
    );
  });

  test('cannot form a cycle, be missing, or nest more than 10 deep', () => {
    expect(faultsOf(flowIn({ 'a.flow': 'include "b"', b: 'include "./a.flow"' }))).toMatch(/b:1:1: .*cycle/);
    expect(faultsOf(flowIn({ 'a.flow': 'include "b"' }))).toMatch(/a\.flow:1:1: .*no such file/);
    const chain = (depth, times = 1) => {
      const links = Array.from({ length: depth }, (_, i) => [i || 'a.flow', `include "${i + 1}"\n`.repeat(times)]);
      return flowIn({ ...Object.fromEntries(links), [depth]: 'enter\n'.repeat(times > 1 ? 2000 : 1) });
    };
    expect(faultsOf(chain(10))).toBe('');
    expect(faultsOf(chain(11))).toContain('nested 10 deep at most');
    expect(faultsOf(chain(3, 10))).toContain('100000 lines at most');
  });
});

describe('tables', () => {
  const rowsOf = (csv) =>
    casesOf(join(temporaryFolder({ 'a.flow': 'table "t.csv"\r\nenter\r\n', 't.csv': csv }), 'a.flow'));

  test.each([
    ['plain', 'item,price\nNüt,"1,5"\nBolt,2\n'],
    ['with a byte-order mark and CRLF', '\uFEFFitem,price\r\nNüt,"1,5"\r\n\r\nBolt,2\r\n,\r\n'],
    ['with semicolons, in Windows-1252', Buffer.from('item;price\nNüt;1,5\nBolt;2', 'latin1')],
    ['with tabs, in UTF-16', Buffer.from('\uFEFFitem\tprice\r\nNüt\t1,5\r\nBolt\t2\r\n', 'utf16le')],
    ['with a named separator and a title', 'sep=;\nPrices;\nitem;price;\nNüt; 1,5 ;\nBolt;2;\n'],
  ])('read the same %s', (_, csv) => {
    expect(rowsOf(csv).map(({ values }) => Object.fromEntries(values ?? []))).toEqual([
      { item: 'Nüt', price: '1,5' },
      { item: 'Bolt', price: '2' },
    ]);
  });

  test.each([
    ['item,price\n', 'at least one row'],
    ['item,Item\n1,2', 't.csv:1: two columns have the heading item'],
    ['item,price\n1,2\n1,2,3', 't.csv:3: this row has more cells'],
    ['item\na\nb,c\nd,e', 't.csv:3: this row has more cells'],
    ['item\n"open', 'is not CSV'],
  ])('%j is an error', (csv, fault) => {
    expect(faultsOf(rowsOf(csv)[0].flow)).toContain(fault);
  });
});
