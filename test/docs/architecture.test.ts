// What the architecture page says of src/, beyond the imports that `npm run layers` checks.
import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { spansOf, tablesOf, textOf } from './pages.ts';

const FILES = readdirSync('src', { recursive: true }).flatMap((name) => (/\.ts$/.test(name) ? `src/${name}` : []));
const FOLDERS = readdirSync('src').filter((name) => !['cli', 'index.ts'].includes(name));
const PARTS = FOLDERS.flatMap((folder) => readdirSync(`src/${folder}`).map((part) => `${folder}/${part}`));

it('lists every part under its folder', () => {
  const [, , ...rows] = tablesOf('docs/architecture.md').find(([[heading]]) => heading === 'Folder');
  const listed = rows.flatMap(([folder, parts]) => spansOf(parts).map((part) => `${spansOf(folder)[0]}/${part}`));
  expect(listed.toSorted()).toEqual(PARTS.toSorted());
});

it("every part's index.ts opens with a comment on its job", () => {
  expect(PARTS.filter((part) => !textOf(`src/${part}/index.ts`).startsWith('// '))).toEqual([]);
});

// The TypeScript runtime starts processes of its own, and guards the system's against programs.
it("only the command line uses the process's arguments, environment and streams", () => {
  const users = FILES.filter((file) => /\bprocess\.(?:argv|cwd|env|exit|on\b|once|std)/.test(textOf(file)));
  expect(users).toContain('src/cli/main.ts');
  expect(users.filter((file) => !/^src\/(?:cli|programs\/typescript)\//.test(file))).toEqual([]);
});
