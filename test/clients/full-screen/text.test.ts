import { expect, test } from 'vitest';
import { plainText } from '../../../src/clients/full-screen/controller.ts';
import { legendsIn } from '../../../src/clients/full-screen/legends.ts';
import { paletteOf } from '../../../src/clients/full-screen/output/style.ts';
import { Canvas } from '../../../src/clients/full-screen/view/canvas.ts';

test.each([
  ['PF3=Exit  PF8=Next page   MORE', { 'PF3=Exit': 'pf3', 'PF8=Next page': 'pf8' }],
  ['F1=Help F12=Go back Enter=Select', { 'F1=Help': 'pf1', 'F12=Go back': 'pf12', 'Enter=Select': 'enter' }],
  ['PF01: Help  PA2 Next  CLEAR=End', { 'PF01: Help': 'pf1', 'PA2 Next': 'pa2', 'CLEAR=End': 'clear' }],
  ['PF7/8=Page', { PF7: 'pf7', 8: 'pf8' }],
  ['Press PF5 to confirm', { PF5: 'pf5' }],
  ['Enter the room, such as F3. PF25=None PA4=None SPF3 PF300', {}],
])('the legends of "%s"', (row, expected) => {
  const found = legendsIn(row).map(({ action, start, end }) => [row.slice(start, end), Object.values(action).join('')]);
  expect(Object.fromEntries(found)).toEqual(expected);
});

test('a paste loses its escape sequences and its typography, and keeps its tabs and lines', () => {
  expect(plainText('\x1b[1;31mred\x1b[m\x1b]0;title\x07\x1b(B')).toBe('red');
  expect(plainText('O’Neil\u00a0– “Zoë”…\t1\r\n')).toBe('O\'Neil - "Zoë"...\t1\r\n');
});

test('a message can neither steer the terminal nor shift the cells after it', () => {
  const canvas = new Canvas({ rows: 2, columns: 8 }, paletteOf(0));
  canvas.write({ row: 0, column: 0 }, [{ text: '\x1b[2J\x9b漢é and more', style: { foreground: 'red' } }]);
  expect(canvas.characters.join('')).toBe(`.[2J.?é ${' '.repeat(8)}`);
});
