import { expect, it } from 'vitest';
import { parseTerms } from '../../../src/base/cards/keyword-syntax.ts';

const shape = (terms) =>
  terms.map(({ text, prefix, list }) => {
    const head = prefix === undefined ? text : `${prefix}<${text}>`;
    return list ? [head, ...shape(list.terms)] : head;
  });

it.each([
  ['', []],
  ['QRY TRAN NAME(A*,b) SHOW (ALL)', ['QRY', 'TRAN', ['NAME', 'A*', 'b'], ['SHOW', 'ALL']]],
  ['SET(PGM(B),CLASS( 1 ))LIST', [['SET', ['PGM', 'B'], ['CLASS', '1']], 'LIST']],
  ['KEYS((1 2),(3 4)) NONE()', [['KEYS', ['', '1', '2'], ['', '3', '4']], ['NONE']]],
  ["DATA('it''s (a), b' '' x'C1')", [['DATA', "<it's (a), b>", '<>', 'X<C1>']]],
  [
    "NAME(O'HARA) DDN('A)",
    [
      ['NAME', "O'HARA"],
      ['DDN', "'A"],
    ],
  ],
  ["'A'(B)", ['<A>', ['', 'B']]],
])('reads %s', (source, expected) => {
  const { terms, fault } = parseTerms(source);
  expect([shape(terms), fault]).toEqual([expected, undefined]);
});

it('gives the place of each term and bracket', () => {
  expect(parseTerms(" DBD ( 'A' )").terms).toEqual([
    { text: 'DBD', offset: 1, list: { start: 5, end: 11, terms: [{ text: 'A', prefix: '', offset: 7 }] } },
  ]);
});

it.each([
  ['A(B) SET(C(D', 8, 'This bracket is never closed.'],
  ['A(B)) C(', 4, 'This closing bracket has no opening bracket.'],
  ['('.repeat(100_000), 32, 'Brackets are nested more than 32 deep.'],
])('finds the first fault of case %#', (source, offset, message) => {
  expect(parseTerms(source).fault).toMatchObject({ offset, message });
});
