import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { BuildCache } from '../../../src/programs/cobol/build/build-cache.ts';
import { temporaryFolder } from '../../support/system.ts';
import { cards, cobolRuntime, program } from './support.ts';

it('builds again only the programs that an edited file can affect', async () => {
  const folder = temporaryFolder({
    'copier.cbl': program('COPIER', { code: 'COPY STEPS.' }),
    'caller.cbl': program('CALLER', { code: "CALL 'CALLED'" }),
    'called.cbl': program('CALLED', { code: 'CONTINUE' }),
    'steps.cpy': cards('CONTINUE'),
  });
  const build = vi.spyOn(BuildCache.prototype, 'module').mockImplementation(async (unit) => ({ unit, path: '' }));
  const runtime = cobolRuntime([folder]);
  const builtAfter = async (edited?: string) => {
    build.mockClear();
    const files = ['copier.cbl', 'caller.cbl'].map((file) => join(folder, file));
    expect((await runtime.stage(files, edited && new Set([join(folder, edited)]))).faults).toEqual([]);
    return build.mock.calls.map(([unit]) => unit.entries[0].name);
  };
  expect(await builtAfter()).toEqual(['COPIER', 'CALLER', 'CALLED']);
  expect(await builtAfter('steps.cpy')).toEqual(['COPIER']);
  expect(await builtAfter('called.cbl')).toEqual(['CALLER', 'CALLED']);
  expect(await builtAfter('notes.txt')).toEqual([]);
});
