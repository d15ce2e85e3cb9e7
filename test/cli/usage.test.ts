import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { imslab } from '../support/command.ts';
import { temporaryFolder } from '../support/system.ts';

const run = (...args: string[]) => imslab(args, { cwd: temporaryFolder() });

it('lists every command in its help, in 80 columns', async () => {
  const folder = new URL('../../src/cli/commands/', import.meta.url);
  const source = readdirSync(folder)
    .map((file) => readFileSync(new URL(file, folder), 'utf8'))
    .join('\n');
  const commands = new Set(source.match(/(?<=\bprogram\s*\.command\(')\w+/g));
  expect(commands).toContain('serve');
  const { code, stdout } = await run('help');
  expect(code).toBe(0);
  expect(new Set(stdout.match(/(?<=^ {2})[a-z]\w+/gm))).toEqual(commands);
  expect(stdout).not.toMatch(/.{81}/);
});

it('explains a command that is named after help', async () => {
  expect(await run('help', 'db', 'load')).toMatchObject({ code: 0, stdout: expect.stringContaining('--replace') });
});

it.each([
  [['tset'], 'Did you mean test?'],
  [['db', 'load'], 'imslab db load --help'],
  [['init', import.meta.filename], 'is a file'],
  [['check'], 'name the files or folders'],
  [['cmd', '/DIS', 'A', '--data', 'data'], 'Quote it'],
])('helps with %j', async (args, advice) => {
  const { code, stderr } = await run(...args);
  expect([code > 0, stderr]).toEqual([true, expect.stringContaining(advice)]);
});

it('applies an option that stands before the command', async () => {
  const { stdout } = await run('--restart', 'manual', '--data', 'data', 'cmd', '/DIS A');
  expect(stdout).toContain('IMS has yet to be restarted');
});

it('prints a line of JSON for each command with cmd --json', async () => {
  const { code, stdout } = await run('cmd', '--json', '--data', 'data', '/DIS Q', '/NOSUCH "<x>"');
  const documents = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([code, documents]).toEqual([
    1,
    [
      { command: '/DIS Q', accepted: true, succeeded: true, rows: [], messages: [] },
      {
        command: '/NOSUCH "<x>"',
        accepted: false,
        succeeded: false,
        rows: [],
        messages: [expect.stringMatching(/^DFS136/), expect.stringContaining('There is no command /NOSUCH')],
      },
    ],
  ]);
});
