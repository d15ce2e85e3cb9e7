import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { type PtyOptions, PtySession } from '../../../support/pty.ts';

const pathOf = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

/** Builds the demonstration for one test file. `start` also waits until its first screen is whole. */
export function useDemo() {
  // The bundle must lie where it can find blessed.
  const cache = pathOf('../../../node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'tui-'));
  const outfile = join(folder, 'demo.mjs');
  beforeAll(async () => {
    await build({
      entryPoints: [pathOf('main.ts')],
      outfile,
      bundle: true,
      format: 'esm',
      platform: 'node',
      packages: 'external',
    });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  const launch = (options: PtyOptions = {}, args: string[] = []) => {
    const session = new PtySession(process.execPath, [outfile, ...args], options);
    onTestFinished(() => session.close());
    return session;
  };
  const start = async (options: PtyOptions = {}, args: string[] = []) => {
    const session = launch(options, args);
    await session.waitFor('PF9=Alarm.');
    const { row, column } = session.find('Name');
    await session.waitForCursor({ row, column: column + 9 });
    return session;
  };
  return { launch, start };
}
