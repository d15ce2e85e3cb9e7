import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { withLimitsTable } from '../../scripts/limits-page.js';
import { packagePath } from '../../src/base/files/package-folder.ts';
import * as exported from '../../src/base/limits/index.ts';

const { MEGABYTE: _unit, ...limits } = exported;
const page = readFileSync(packagePath('docs', 'limits.md'), 'utf8');

/** For each figure in a group of limits: its name, and a copy of the group with that figure doubled. */
function eachDoubled(group: object) {
  return Object.entries(group).flatMap(([key, value]) =>
    typeof value === 'number'
      ? [[key, { ...group, [key]: 2 * value }]]
      : eachDoubled(value).map(([name, changed]) => [`${key}.${name}`, { ...group, [key]: changed }]),
  );
}

it('has the current table, which `npm run format` writes', () => {
  expect(page).toBe(withLimitsTable(page, limits));
});

it('states every limit', () => {
  const current = withLimitsTable(page, limits);
  const unstated = eachDoubled(limits).filter(([, changed]) => withLimitsTable(page, changed) === current);
  expect(unstated.map(([name]) => name)).toEqual([]);
});

it('refuses a row for a limit that does not exist', () => {
  expect(() => withLimitsTable(page, { ...limits, MAX_PCBS: undefined })).toThrow('The row for MAX_PCBS names');
});

it('states no limit that the code does not import', () => {
  const imported = readdirSync(packagePath('src'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.tsx?$/.test(file))
    .flatMap((file) => readFileSync(packagePath('src', file), 'utf8').match(/^import \{[^}]*\}.*\/limits\//gm) ?? [])
    .flatMap((statement) => statement.match(/\w+/g));
  expect(Object.keys(limits).filter((name) => !imported.includes(name))).toEqual([]);
});
