import { spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { describe, it, onTestFinished } from 'vitest';
import type { Action, KeyName } from '../../src/dc/terminal/keyboard.ts';

/**
 * `describe` for tests that need a program from a system package. Without the program they are skipped, with a line
 * that says so, except in CI, where that is a failure.
 */
export function describeWith(program: 's3270' | 'c3270' | 'openssl', title: string, tests: () => void): void {
  const isMissing = spawnSync(program, [program === 'openssl' ? 'version' : '-v']).error !== undefined;
  if (!isMissing) {
    describe(title, tests);
  } else if (process.env.CI) {
    it(title, () => Promise.reject(new Error(`${program} is not installed, and CI must not skip its tests.`)));
  } else {
    process.stderr.write(`Skipped "${title}": ${program} is not installed.\n`);
    describe.skip(title, tests);
  }
}

export interface S3270Status {
  locked: boolean;
  connected: boolean;
  size: { rows: number; columns: number };
  /** 0-based. */
  cursor: { row: number; column: number };
}

/** Drives the real s3270 by its script commands. Make it inside a test, and it ends with that test. */
export class S3270 {
  readonly #child;
  readonly #lines;
  #status = '';

  /** `options` are s3270's own, such as `-model 3279-4`. By default it is a 3279 model 2 in code page 037. */
  constructor(...options: string[]) {
    const defaults = ['-utf8', '-model', '3279-2', '-codepage', 'cp037'];
    this.#child = spawn('s3270', [...defaults, ...options], { stdio: ['pipe', 'pipe', 'ignore'] });
    this.#lines = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
    onTestFinished(() => void this.#child.kill('SIGKILL'));
  }

  /** `prefix` is for `LUNAME@`, `N:` (no TN3270E) or `L:` (TLS). Resolves once the host has unlocked the keyboard. */
  async connect(port: number, prefix = ''): Promise<this> {
    await this.run(`Connect("${prefix}127.0.0.1:${port}")`);
    await this.run('Wait(30,Unlock)');
    return this;
  }

  /** Resolves to a command's output, or rejects with it. An AID key returns when the host unlocks the keyboard. */
  async run(command: string): Promise<string[]> {
    this.#child.stdin.write(`${command}\n`);
    const output: string[] = [];
    for (;;) {
      const { value: line, done } = await this.#lines.next();
      if (done) throw new Error(`s3270 ended during ${command}`);
      if (line === 'ok') return output;
      if (line === 'error') throw new Error(`${command} failed: ${output.join(' ')}`);
      if (line.startsWith('data: ')) output.push(line.slice('data: '.length));
      else this.#status = line;
    }
  }

  /** Does what `Terminal.perform` does, but for `paste`. */
  async perform(action: Action): Promise<void> {
    await this.run(commandOf(action));
  }

  rows(): Promise<string[]> {
    return this.run('Ascii()');
  }

  /** As `ScreenView.text`. */
  async text(): Promise<string> {
    return (await this.rows()).map((row) => row.trimEnd()).join('\n');
  }

  /** As of the last command. */
  get status(): S3270Status {
    const [keyboard, , , connection, , , ...numbers] = this.#status.split(' ');
    const [rows, columns, row, column] = numbers.map(Number);
    return {
      locked: keyboard !== 'U',
      connected: connection !== 'N',
      size: { rows, columns },
      cursor: { row, column },
    };
  }
}

/** s3270 ignores case, so only these differ from our names. */
const RENAMED: Partial<Record<KeyName, string>> = { attention: 'Attn', backspace: 'Erase' };

function commandOf(action: Action): string {
  const keyOf = (character: string) => `Key(U+${character.codePointAt(0)?.toString(16).padStart(4, '0')})`;
  if ('text' in action) return [...action.text].map(keyOf).join(' ');
  if ('number' in action) return `${action.name}(${action.number})`;
  if ('row' in action) return `MoveCursor(${action.row},${action.column})`;
  return `${RENAMED[action.name] ?? action.name}()`;
}
