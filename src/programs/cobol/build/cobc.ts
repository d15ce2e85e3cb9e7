import { execFile } from 'node:child_process';
import { UserError } from '../../../base/errors/user-error.ts';
import { COBC_MISSING } from '../language.ts';

const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;

export interface CobcResult {
  readonly failed: boolean;
  readonly output: string;
}

/**
 * Runs the compiler in `folder`. It passes its arguments on to a shell, so they must be our own words and names within
 * that folder.
 */
export function cobc(args: readonly string[], folder?: string): Promise<CobcResult> {
  return new Promise((resolve, reject) => {
    execFile(
      'cobc',
      args,
      { cwd: folder, maxBuffer: MAX_OUTPUT_BYTES, encoding: 'latin1' },
      (error, stdout, stderr) => {
        if (error?.code === 'ENOENT') reject(new UserError(COBC_MISSING));
        else resolve({ failed: error !== null, output: stdout + stderr });
      },
    );
  });
}

/** Compiles and links C, with its work files in `folder`. That fails only if GnuCOBOL's installation is faulty. */
export async function link(args: readonly string[], folder: string): Promise<void> {
  const { failed, output } = await cobc(['--save-temps', ...args], folder);
  if (failed) throw new UserError(`GnuCOBOL could not run its C compiler: ${output.trim().split('\n', 3).join(' ')}`);
}
