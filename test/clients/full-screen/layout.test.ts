import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Box } from '../../../src/clients/full-screen/layout.ts';
import { layOut } from '../../../src/clients/full-screen/layout.ts';
import { ALTERNATE_SIZES } from '../../../src/dc/terminal/connection.ts';

const MODEL_2 = { rows: 24, columns: 80 };
const partsOf = (layout: object = {}) => Object.entries(layout).filter(([, box]) => box) as [string, Box][];

test.each([
  [79, 24, ''],
  [80, 23, ''],
  [80, 24, 'screen'],
  [200, 24, 'screen'],
  [80, 25, 'screen status'],
  [80, 26, 'screen status tabs'],
  [80, 50, 'screen status tabs hints'],
  [84, 29, 'screen status tabs hints frame'],
  [100, 30, 'screen status tabs hints frame rule side'],
])('a window of %ix%i has: %s', (columns, rows, parts) => {
  expect(
    partsOf(layOut({ rows, columns }, MODEL_2))
      .map(([name]) => name)
      .join(' '),
  ).toBe(parts);
});

test('a large window has equal margins', () => {
  const { frame, side, tabs, hints } = layOut({ rows: 46, columns: 160 }, MODEL_2) as Record<string, Box>;
  expect(frame.column).toBe(160 - side.column - side.columns);
  expect(tabs.row).toBe(46 - hints.row - 1);
});

test('in any window that fits a model, its screen is whole and no part overlaps or sticks out', () => {
  const sizes = fc.constantFrom(...Object.values(ALTERNATE_SIZES));
  const property = fc.property(sizes, fc.nat(10), fc.nat(60), (screen, spareRows, spareColumns) => {
    const window = { rows: screen.rows + spareRows, columns: screen.columns + spareColumns };
    const layout = layOut(window, screen);
    expect(layout?.screen).toMatchObject(screen);
    for (const [, box] of partsOf(layout)) {
      const margins = [
        box.row,
        box.column,
        window.rows - box.row - box.rows,
        window.columns - box.column - box.columns,
      ];
      expect(Math.min(...margins)).toBeGreaterThanOrEqual(0);
    }
    const boxes = partsOf({ ...layout, frame: undefined }).map(([, box]) => box);
    const before = (a: Box, b: Box) => a.row + a.rows <= b.row || a.column + a.columns <= b.column;
    expect(boxes.every((a) => boxes.every((b) => a === b || before(a, b) || before(b, a)))).toBe(true);
  });
  fc.assert(property, { seed: 3270, numRuns: 300 });
});
