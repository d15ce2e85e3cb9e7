import { expect, test } from 'vitest';
import { useDemo } from './demo/start.ts';

const { start } = useDemo();

test('a key is echoed in its place, and one in a dark field is never written', async () => {
  const session = await start();
  const typeSingly = async (text: string) => {
    for (const character of text) {
      const { row, column } = session.cursor;
      session.type(character);
      await session.waitForCursor({ row, column: column + 1 });
    }
  };
  await typeSingly('Zoë');
  expect(session.text).toMatch(/Name .*Zoë/);
  const field = session.cursor.column - 3;
  session.type('\t\t\t');
  await session.waitForCursor({ row: session.find('Secret').row, column: field });
  await typeSingly('ñø');
  session.press('Ctrl-G');
  await session.waitForNo('Zoë');
  expect(session.output).not.toMatch(/[ñø]/);
});

test('typing fills fields, and both key sets reach the host in order', async () => {
  const session = await start();
  session.type('Zoë\tBath\t42\thidden');
  session.press('Enter');
  await session.waitFor('Input 1: enter <Zoë|Bath|42|hidden>');
  expect(session.lines[7]).toBe('  Secret');
  const strokes = {
    '\x1b[1;2R': 'pf15',
    '\x01\x1b[24~': 'pf24',
    '\x1b2': 'pa2',
    '\x011': 'pa1',
    '\x1b[6~': 'pf8',
    '\x01c': 'clear',
  };
  for (const [i, [bytes, aid]] of Object.entries(strokes).entries()) {
    session.type(bytes);
    await session.waitFor(`Input ${i + 2}: ${aid} `);
  }
});

test('a slip is explained in 80x24 without hiding the last row, and Esc keeps what was typed', async () => {
  const session = await start();
  session.type('Ann');
  session.press('Up');
  session.type('x');
  await session.waitFor('X The cursor is not in an input field. Press Esc to reset.');
  expect(session.lines[23]).toContain('PF3=Exit');
  session.press('Esc');
  await session.waitForNo('Press Esc');
  session.press('Down');
  session.type('a漢');
  await session.waitFor('X The code page has no such character. Press Esc to reset.');
  session.type('\x1bb\r');
  await session.waitFor('Input 1: enter <Annab>');
});

test('insert mode shows, and a full field refuses more', async () => {
  const session = await start();
  session.type('ABCDEFGHIJ');
  session.press('Home', 'Insert');
  await session.waitFor('INSERT');
  session.type('x');
  await session.waitFor('X The field is full. Press Esc to reset.');
  expect(session.lines[4]).toBe('  Name     ABCDEFGHIJ');
});

test('a wait is explained, keys are kept, and the tab reports from the background', async () => {
  const session = await start();
  session.press('F5');
  session.type('Bob');
  await session.waitFor('X Transaction ENROL is stopped (3 typed ahead)');
  session.press('Ctrl-N');
  await session.waitFor('^N LTERM001…');
  const reason = `Database EDUC is stopped. ${'Start it soon. '.repeat(3)}Really`;
  session.type(reason);
  session.press('F2', 'Ctrl-N');
  await session.waitFor(/X Database EDUC is stopped.* soon\.\n Really \(3 typed ahead\)/);
  session.press('Ctrl-N', 'Enter');
  await session.waitFor('^N LTERM001•');
  session.press('Ctrl-N');
  await session.waitFor('Name     Bob');
  await session.waitFor('Input 1: pf5');
});

test('hints and messages keep clear of text and cursor on the last row', async () => {
  const session = await start();
  await session.waitFor(/PF9=Alarm\. +\^N Tab \^G Help \^C Quit$/);
  session.press('Ctrl-N');
  session.type('x'.repeat(75));
  await session.waitFor(/MASTER 24\/77.*\^G Help.*\n x{75}$/);
  session.type('漢');
  await session.waitFor(/X The code page.*\n x{75}$/);
  await session.waitForCursor({ row: 24, column: 77 });
});

test('a paste moves between fields and never sends', async () => {
  const session = await start();
  session.paste('ABCDEFGHIJ\t\x1b[31mO’Hare\x1b[m\x03\x1b[15~\r\n42\r\n');
  session.press('F1');
  await session.waitFor("Input 1: pf1 <ABCDEFGHIJ|O'Hare|42>");
});

test('the help shows keys and tabs, and the key that closes it is not sent', async () => {
  const session = await start();
  session.press('Ctrl-G');
  await session.waitFor('Esc closes this help');
  expect(session.text).toMatch(/1 LTERM001.*2 MASTER/);
  expect(session.text).toMatch(/Quit +Ctrl-C/);
  session.press('Enter', 'Ctrl-K');
  await session.waitFor('FldMark');
  session.type('21\r');
  await session.waitFor('Input 1: pf21');
  await session.waitForNo('FldMark');
});

test('tabs open and close, and the master can be opened again', async () => {
  const session = await start({ rows: 27 });
  session.type('\x01t');
  await session.waitFor('3 LTERM002 ×');
  session.type('\x01w\x01w\x01w');
  await session.waitFor('This is the only tab. Ctrl-C quits.');
  session.type('\x01m');
  await session.waitFor('2 MASTER ×');
  session.type('\x01t'.repeat(8));
  await session.waitFor('There can be 9 tabs at most.');
  await session.waitFor(/ 8 +9 LTERM009 × +\+/);
});

test('a dropped or refused tab says why, and Enter reconnects', async () => {
  const session = await start({ rows: 25 }, ['2', '[{}, {"lterm": "TAKEN"}]']);
  session.press('F9', 'F4');
  await session.waitFor('X Disconnected: The host closed the connection. Press Enter to reconnect.');
  expect(session.bells).toBe(1);
  session.press('Enter');
  await session.waitFor(/LTERM002 +Ready.*TAKEN!/);
  session.type('\x01m');
  await session.waitFor('Only a local system has a master terminal.');
  session.press('Ctrl-N');
  await session.waitFor('X Disconnected: LTERM TAKEN is in use. Press Enter to reconnect.');
});
