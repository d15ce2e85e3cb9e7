import { expect, test } from 'vitest';
import { useDemo } from './demo/start.ts';

const { start } = useDemo();

test('in a large window, clicks reach fields, legends, the keypad and the tabs', async () => {
  const session = await start({ columns: 160, rows: 45 });
  const town = session.find('Town');
  session.click(town);
  session.type('x');
  await session.waitFor('Press Esc to reset');
  session.click({ row: town.row, column: town.column + 9 });
  session.type('Bath');
  session.click('Next page');
  await session.waitFor('Input 1: pf8 <Bath>');
  await session.waitFor('06/16');
  session.click('PA3');
  await session.waitFor('Input 2: pa3');
  session.click('2 MASTER');
  await session.waitFor('MASTER TERMINAL');
  session.click('+');
  await session.waitFor('3 LTERM002 ×');
  session.click('×');
  await session.waitForNo('LTERM002');
});

test('in 80x24, the mouse alone leads to every key and out', async () => {
  const session = await start();
  await session.waitFor('^C Quit');
  session.click('^G Help');
  await session.waitFor('Esc closes this help');
  session.click('Keypad');
  await session.waitFor('FldMark');
  session.click('PF24');
  await session.waitFor('Input 1: pf24');
  session.click('Name', 'right');
  await session.waitFor('FldMark');
  session.click('Help');
  await session.waitFor('Esc closes this help');
  session.click('Quit');
  expect(await session.waitForExit()).toBe(0);
});

test('the wheel presses only a key that the screen names, and a flick presses it once', async () => {
  const session = await start();
  session.type(`\x1b[<64;1;1M${'\x1b[<65;1;1M'.repeat(10)}`);
  await session.waitFor('Input 1: pf8');
  session.press('F1');
  await session.waitFor('Input 2: pf1');
});

test('a legend that the user typed is only text', async () => {
  const session = await start();
  session.type('PF1=Mine');
  await session.waitFor('PF1=Mine');
  session.click('PF1=Mine');
  session.press('Enter');
  await session.waitFor('Input 1: enter');
});
