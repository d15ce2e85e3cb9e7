// What the running text puts in backquotes must exist.
import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readCommand } from '../../src/operations/operator/language/command-text.ts';
import { parseCommand } from '../../src/operations/operator/language/parse.ts';
import { COMMANDS } from '../../src/operations/operator/operator.ts';
import { PAGES, spansOf, textOf } from './pages.ts';
import { unknownPartsOf } from './usage.ts';

const mentions = (shape) => [...new Set(PAGES.flatMap((page) => spansOf(textOf(page))))].filter((s) => shape.test(s));

it('every command and option of imslab', async () => {
  const lines = mentions(/^imslab(?: |$)/);
  const unknown = [];
  for (const line of lines) unknown.push(...(await unknownPartsOf(line)));
  expect(lines.length).toBeGreaterThan(30);
  expect(await unknownPartsOf('imslab db lode --x')).toHaveLength(2);
  expect(unknown).toEqual([]);
});

/** A mention may stop short, as `/START TRAN` does, so only an unknown verb or keyword counts. */
function isMisspelt(command) {
  try {
    parseCommand(readCommand([command]), COMMANDS);
    return false;
  } catch (rejection) {
    return !['DFS107', 'DFS147'].includes(rejection.id);
  }
}

it('every verb and keyword of a master terminal command', () => {
  const commands = mentions(/^\/[A-Z]{3}[^a-z[]*$/);
  expect(commands.length).toBeGreaterThan(50);
  expect(['/DSI DB ALL', '/START TRNA X', '/START TRAN'].map(isMisspelt)).toEqual([true, true, false]);
  expect(commands.filter(isMisspelt)).toEqual([]);
});

it('every file of the project', () => {
  const paths = mentions(/^(?:src|test|bench|samples|programs|scripts)\/[a-z\d./-]+$/);
  expect(paths.length).toBeGreaterThan(10);
  expect(paths.filter((path) => !existsSync(path) && !existsSync(`src/${path}`))).toEqual([]);
});
