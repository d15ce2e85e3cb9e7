import { createRequire, SourceMap } from 'node:module';
import { relative, resolve } from 'node:path';
import { format } from 'node:util';
import { compileFunction } from 'node:vm';
import { messageOf } from '../../base/errors/user-error.ts';
import * as api from '../api/api.ts';
import { type Program, programContext } from '../api/program.ts';
import { Abend, type CallPort } from '../port/call-port.ts';
import { type CompiledProgram, PROGRAM_NOT_LOADED } from './compile.ts';

/** What Language Environment gives for a condition that nothing handled. */
export const UNHANDLED_ERROR = 'U4038';

type Console = Pick<typeof console, 'log' | 'info' | 'warn' | 'error' | 'debug'>;

/** A compiled TypeScript program, ready to run in this thread. */
export class LoadedProgram {
  readonly #compiled: CompiledProgram;
  /** What stack traces call the compiled code. */
  readonly #scriptName: string;
  /** Loaded copies that no region is using. Like a reusable load module, a copy keeps its variables between runs. */
  readonly #idle: Instance[] = [];

  constructor(compiled: CompiledProgram) {
    this.#compiled = compiled;
    this.#scriptName = `${resolve(compiled.file)}.compiled`;
  }

  /** Rejects with an `Abend` that names the place in the program's source. */
  async run(port: CallPort): Promise<void> {
    try {
      const copy = this.#idle.pop() ?? this.#load(port);
      copy.port = port;
      await copy.main(programContext(port));
      this.#idle.push(copy);
    } catch (error) {
      const place = this.#placeOf(error);
      const reason = place ? `${place}: ${messageOf(error)}` : messageOf(error);
      throw new Abend(error instanceof Abend ? error.code : UNHANDLED_ERROR, reason);
    }
  }

  #load(port: CallPort): Instance {
    const current = { port };
    const requireBuiltIn = createRequire(resolve(this.#compiled.file));
    const require = (name: string): unknown => (name === 'imslab' ? api : requireBuiltIn(name));
    const module: { exports: { default?: unknown } } = { exports: {} };
    const parameters = { module, exports: module.exports, require, console: jobLogConsole(current) };
    const options = { filename: this.#scriptName };
    compileFunction(this.#compiled.code, Object.keys(parameters), options)(...Object.values(parameters));
    const main = module.exports.default;
    if (typeof main === 'function') return Object.assign(current, { main: main as Program });
    throw new Abend(PROGRAM_NOT_LOADED, `${this.#compiled.file} needs "export default defineProgram(...)"`);
  }

  /** `FILE:LINE` of the innermost frame that is the program's own. */
  #placeOf(error: unknown): string | undefined {
    const stack = error instanceof Error ? error.stack : undefined;
    const [, line, column] = /^:(\d+):(\d+)/.exec(stack?.split(this.#scriptName)[1] ?? '') ?? [];
    if (!line) return undefined;
    const entry = new SourceMap(JSON.parse(this.#compiled.sourceMap)).findEntry(Number(line) - 1, Number(column) - 1);
    if (!('originalSource' in entry)) return undefined;
    return `${relative('.', resolve(this.#compiled.folder, entry.originalSource))}:${entry.originalLine + 1}`;
  }
}

interface Instance {
  port: CallPort;
  readonly main: Program;
}

/** A program's `console` writes to the job log, never onto the screen. */
function jobLogConsole(current: { readonly port: CallPort }): Console {
  const log = (...values: unknown[]): void => current.port.print(format(...values));
  return { log, info: log, warn: log, error: log, debug: log };
}
