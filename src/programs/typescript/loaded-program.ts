import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { format, inspect } from 'node:util';
import { compileFunction } from 'node:vm';
import { printable } from '../../base/text/index.ts';
import { type Program, programContext, publicApi } from '../api/index.ts';
import { Abend, type CallPort, IO_PCB } from '../port/index.ts';
import {
  HOOKS,
  lineOffsets,
  PLACE,
  type Place,
  type ProgramSources,
  placeOfOffset,
  programName,
  type Script,
  withPlace,
} from './compiled-program.ts';

/** What Language Environment gives for a condition that nothing handled. */
export const UNHANDLED_ERROR = 'U4038';

const MAX_REPORTED_LENGTH = 600;
/** Finds in a stack trace the name of a loaded program's script, and the line and column there. */
const FRAME = /\.compiled-(\d+):(\d+):(\d+)/;
/** V8 quotes the code that failed, as in "x.y is not a function". */
const QUOTED_HOOK = new RegExp(`${HOOKS}\\.\\w+(?:\\(\\.\\.\\.\\))?`, 'g');

/** What a program's code calls where it runs. Guarded code needs all of a `Guard`. */
export interface Hooks {
  /** One element: the place that the program has reached. */
  readonly place: Int32Array;
  /** Whether a promise may have been rejected since this was last asked. */
  mayHaveRejected(): boolean;
  /** Takes the result of a call that was made at `place`, and gives it back. */
  returned<T>(place: Place, result: T): T;
}

/** What runs a loaded program. */
export interface ProgramHost {
  /** Writes a line to the job log of the run in progress. */
  print(line: string): void;
  /** Ends the run, whatever the program goes on to catch. */
  fail(error: unknown): void;
}

/** The calls to the I/O PCB that are sync points. */
const COMMITTING_CALLS = new Set(['GU', 'SYNC', 'CHKP']);

let lastId = 0;

/** The `id` of the loaded program that made `error`, if its stack trace shows one. */
export const originOf = (error: unknown): number | undefined => stackFrameOf(error)[0];

function stackFrameOf(error: unknown): number[] {
  const match = error instanceof Error ? FRAME.exec(String(error.stack)) : null;
  return match?.slice(1).map(Number) ?? [];
}

/** A program may throw anything, even an object that cannot be made a string. */
export function reasonOf(thrown: unknown): string {
  const reason: unknown = thrown instanceof Error ? thrown.message : thrown;
  return typeof reason === 'string' ? reason : inspect(reason, { breakLength: Number.POSITIVE_INFINITY });
}

/** A program's text, as a part of one line on the master terminal. */
export const forMaster = (text: string): string => printable(text.slice(0, MAX_REPORTED_LENGTH), ' ');

/** What the master is told of an error that comes too late to be an abend. */
export function lateErrorMessage(files: ProgramSources, reason: string): string {
  return `${programName(files)} had an error after its work had ended, so nothing was backed out. ${forMaster(reason)}`;
}

/** One copy of a compiled program. Like a reusable load module, it keeps its variables between runs. */
export class LoadedProgram {
  readonly id = ++lastId;
  #main: Program | undefined;

  constructor(
    private readonly files: ProgramSources,
    private readonly script: Script,
    private readonly hooks: Hooks,
    private readonly host: ProgramHost,
  ) {}

  /**
   * Rejects with whatever the program throws. The first run also runs the code at the top of its files. Node finds an
   * unhandled rejection only between turns of the event loop, so a commit waits for one if need be.
   */
  async run(port: CallPort): Promise<void> {
    this.#main ??= this.#load();
    let turn: Promise<void> | undefined;
    const call: CallPort['call'] = (pcb, func, ioArea, extra) => {
      turn = pcb === IO_PCB && COMMITTING_CALLS.has(func) && this.hooks.mayHaveRejected() ? nextTurn() : undefined;
      return turn ? turn.then(() => port.call(pcb, func, ioArea, extra)) : port.call(pcb, func, ioArea, extra);
    };
    await this.#main(programContext({ ...port, call }, (abend) => this.host.fail(abend)));
    await (this.hooks.mayHaveRejected() ? nextTurn() : turn);
  }

  /** Names the program's innermost line in the error's stack trace, or else the place given. */
  abendFor(error: unknown, place = this.hooks.place[0] ?? 0): Abend {
    const reason = reasonOf(error).replace(QUOTED_HOOK, '(intermediate value)');
    const code = error instanceof Abend ? error.code : UNHANDLED_ERROR;
    return new Abend(code, code === 'S806' ? reason : withPlace(this.files, this.#placeOf(error) || place, reason));
  }

  #load(): Program {
    const { file } = this.files;
    const hooks = this.hooks;
    const requireBuiltIn = createRequire(file);
    const require = (name: string): unknown => (name === 'imslab' ? publicApi : requireBuiltIn(name));
    const log = (...values: unknown[]): void => this.host.print(format(...values));
    const console = { log, info: log, warn: log, error: log, debug: log };
    const module: { exports: { default?: unknown } } = { exports: {} };
    const parameters = { module, exports: module.exports, require, console, [PLACE]: hooks.place, [HOOKS]: hooks };
    const options = { filename: `${file}.compiled-${this.id}` };
    compileFunction(this.script.code, Object.keys(parameters), options)(...Object.values(parameters));
    const main = module.exports.default;
    if (typeof main === 'function') return main as Program;
    throw new Abend('S806', `${relative('.', file)} needs "export default defineProgram(...)"`);
  }

  #placeOf(error: unknown): Place {
    const [id, line = 0, column = 0] = stackFrameOf(error);
    const { code, places } = this.script;
    return id === this.id ? placeOfOffset(places, (lineOffsets(code)[line - 1] ?? 0) + column - 1) : 0;
  }
}
