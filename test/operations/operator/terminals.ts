import { Terminal } from '../../../src/dc/terminal/terminal.ts';
import { DEVICE, TestTerminal } from '../../support/system.ts';

export async function connect(test, request = {}) {
  const terminal = new TestTerminal(await Terminal.connect(test.system, { device: DEVICE, ...request }), test.system);
  await test.quiet();
  return terminal;
}

export const masterOf = (test) => connect(test, { master: true });

export const type = ({ terminal }, text) => terminal.perform({ name: 'type', text });

/** Types at the cursor and presses Enter, with no Clear before it. */
export function typeAndEnter(terminal, text) {
  type(terminal, text);
  return terminal.press('enter');
}

/** Rows count from 1, and `last` is included. */
export const rowsOf = (terminal, first, last = first) =>
  terminal.text
    .split('\n')
    .slice(first - 1, last)
    .join('\n');
