import { spawnSync } from 'node:child_process';

export const COBC_MISSING =
  'COBOL programs need GnuCOBOL 3, and its cobc command was not found. Install it with "apt install gnucobol3" on ' +
  'Debian, Ubuntu or WSL, or "brew install gnucobol" on macOS';

let wasFound = false;

/** Every start asks, so this only searches the path, and does not run the compiler. */
export function hasCobc(): boolean {
  wasFound ||= spawnSync('/bin/sh', ['-c', 'command -v cobc'], { stdio: 'ignore' }).status === 0;
  return wasFound;
}
