import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { VERBS } from '../../../src/clients/flow/language/verbs.ts';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

test('the manual has every verb', () => {
  const manual = read('../../../docs/flows.md');
  const listed = VERBS.filter(({ words }) => words[1] !== 'not');
  const entries = listed.map(({ usage, summary }) => (summary ? `| \`${usage}\` | ${summary} |` : `\`${usage}\``));
  expect(entries.filter((entry) => !manual.includes(entry))).toEqual([]);
});

test("the driver's example is the test beside this one", () => {
  expect(read('../../../docs/driver.md')).toContain(read('example.test.ts'));
});

test('the manual names everything that the package exports', () => {
  const manual = read('../../../docs/programs.md') + read('../../../docs/driver.md');
  const source = read('../../../src/programs/api/api.ts') + read('../../../src/clients/api/index.ts');
  const exported = [...source.matchAll(/^export (?:(?:type )?\{([^}]*)\}|(?:async )?\w+ (\w+))/gm)];
  const names = exported.flatMap(([, list, one]) => one ?? list.replaceAll('type ', '').match(/\w+/g));
  expect(names).toEqual(expect.arrayContaining(['defineProgram', 'startSystem', 'Area', 'SegmentPath']));
  expect(names.filter((name) => !manual.includes(`\`${name}`))).toEqual([]);
});
