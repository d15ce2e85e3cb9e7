import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { packagePath } from '../../src/base/files/package-folder.ts';
import { PtySession } from './pty.ts';

/** The built command. `npm test` builds it first. */
export const IMSLAB = packagePath('dist', 'imslab.js');

/** Runs the command to its end. */
export function imslab(args: string[], options = {}): Promise<{ code: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(process.execPath, [IMSLAB, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** Runs the command in an 80x24 pseudo-terminal, until the test ends. */
export function imslabOnScreen(args: string[], options = {}) {
  const session = new PtySession(process.execPath, [IMSLAB, ...args], { columns: 80, rows: 24, ...options });
  onTestFinished(() => session.close());
  return session;
}

/** Starts `imslab serve` on a free port, until the test ends. */
export async function serve(args: string[]) {
  const child = spawn(process.execPath, [IMSLAB, 'serve', '--port', '0', ...args], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(child, 'exit');
  const stop = (signal: NodeJS.Signals) => child.kill(signal) && exited;
  onTestFinished(async () => void (await stop('SIGKILL')));
  const [line] = await once(createInterface({ input: child.stdout }), 'line');
  return { line, port: Number(line.split(':').at(-1)), stop };
}
