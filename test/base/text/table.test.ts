import { expect, it } from 'vitest';
import { paddedCells, tableLines } from '../../../src/base/text/index.ts';

it('fits each column to its widest cell, and leaves no blanks at the end of a line', () => {
  expect(tableLines([['A', 'BB', 'C'], ['DDD', 'E'], []])).toEqual(['A    BB  C', 'DDD  E', '']);
  expect(tableLines([])).toEqual([]);
});

it('takes widths, alignment and margins, and never cuts a cell', () => {
  const columns = [
    { margin: 1, width: 3 },
    { margin: 1, width: 4, align: 'right' },
  ];
  expect(
    tableLines(
      [
        ['A', '7'],
        ['LONGER', '12345'],
      ],
      columns,
    ),
  ).toEqual([' A      7', ' LONGER 12345']);
});

it('gives the cells one by one, with their margins', () => {
  expect(
    paddedCells([
      ['A', 'B'],
      ['CC', ''],
    ]),
  ).toEqual([
    ['A ', '  B'],
    ['CC', '   '],
  ]);
});
