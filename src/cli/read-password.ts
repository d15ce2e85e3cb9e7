// A file of its own, so that other commands do not load node:readline.

import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { UserError } from '../base/errors/index.ts';
import type { CliContext } from './context.ts';

/** From a hidden prompt, asked twice, or else from the first line of standard input. */
export async function readPassword({ stdin, stderr }: CliContext): Promise<string> {
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: stdin, output: nowhere, terminal: stdin.isTTY, historySize: 0 });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    if (stdin.isTTY) stderr.write(prompt);
    const { done, value } = await lines.next();
    if (stdin.isTTY) stderr.write('\n');
    if (done) throw new UserError('No password was given, so nothing has changed.');
    return value.replace(/^\uFEFF/, '');
  };
  try {
    const password = await ask('Password: ');
    if (stdin.isTTY && password !== (await ask('Once more: '))) throw new UserError('The two passwords differ.');
    return password;
  } finally {
    reader.close();
  }
}
