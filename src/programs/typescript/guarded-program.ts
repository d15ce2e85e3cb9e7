// Runs a program on the system's thread, under its guard.
import type { ProgramLimits } from '../../base/limits/limits.ts';
import { Abend, type Answer, type CallPort } from '../port/call-port.ts';
import { type RegionPort, RunAgain } from '../port/region-port.ts';
import { type Place, placeName, programName, type Script, type SourceFiles, withPlace } from './compiled-program.ts';
import { Guard, type Guarded } from './guard.ts';
import { faultAfterEnd, type Host, LoadedProgram } from './loaded-program.ts';
import { Printer } from './printing.ts';
import { catchRejectionOf, catchRejectionsFrom, ignoreRejectionsWith, reportOthersTo } from './rejections.ts';

/** So many checks without a call can mean a deep recursion. */
const CHECKS_BEFORE_DEEP = 4;

/** What a copy needs of the runtime. */
export interface Owner {
  readonly limits: ProgramLimits;
  /** Takes note that the program needs its own process. False if that is known already. */
  move(): boolean;
  dropIdleCopies(): void;
}

const isStackOverflow = (error: unknown): boolean => error instanceof RangeError && /call stack/.test(error.message);

/** It is made apart from the copy, so that a region that keeps it does not keep the copy's variables too. */
function locator(files: SourceFiles, place: Int32Array): () => string | undefined {
  return () => placeName(files, place[0] ?? 0);
}

/** One loaded copy of a program. It runs in one region at a time, and not again after it has failed. */
export class GuardedProgram implements Guarded, Host {
  /** Those of the run in progress, or else of the last. */
  port!: RegionPort;
  signal!: AbortSignal;
  readonly #files: SourceFiles;
  readonly #owner: Owner;
  readonly #guard: Guard;
  readonly #program: LoadedProgram;
  readonly #printer = new Printer();
  /** Ends the run in progress. */
  #reject: ((error: Error) => void) | undefined;
  #lastAnswer: Answer | undefined;
  /** Only the first late error of a run is reported. */
  #reportedPort: RegionPort | undefined;

  constructor(files: SourceFiles, script: Script, owner: Owner) {
    this.#files = files;
    this.#owner = owner;
    this.#guard = new Guard(this, owner.limits);
    this.#program = new LoadedProgram(files, script, this.#guard, this);
    catchRejectionsFrom(this.#program.id, this);
  }

  get hasFailed(): boolean {
    return this.#guard.ending !== undefined;
  }

  /** Rejects with an `Abend` that names the place in the program's source, or with `RunAgain`. */
  async run(port: RegionPort, signal: AbortSignal): Promise<void> {
    this.port = port;
    this.signal = signal;
    this.#guard.startRun();
    port.locateWith(locator(this.#files, this.#guard.place));
    reportOthersTo(port);
    try {
      await new Promise<void>((resolve, reject) => {
        this.#reject = reject;
        this.#program.run(this.#callPort(port)).then(resolve, (error) => this.#uncaught(error));
      });
      this.#guard.checkOrder();
    } catch (error) {
      // The region must not back out under a call that is still being made.
      if (error instanceof RunAgain) await this.#lastAnswer;
      throw error;
    } finally {
      this.#reject = undefined;
    }
  }

  print(line: string): void {
    if (!this.#reject || this.hasFailed) return;
    this.#guard.checkOrder();
    if (this.#guard.checks > CHECKS_BEFORE_DEEP) this.#guard.checkStack();
    const { port } = this;
    const restMs = this.#printer.print(String(line), !port.isAlone, (text) => port.print(text));
    if (restMs) this.#guard.askForPause(restMs);
  }

  fail(error: unknown): void {
    if (!this.hasFailed) this.#end(this.#program.abendFor(error));
  }

  /** For a rejected promise that nothing handles. `port` is that of the run that made it. */
  rejected(reason: unknown, place?: Place, port = this.port): void {
    if (this.hasFailed || port === this.#reportedPort) return;
    const abend = this.#program.abendFor(reason, place);
    if (this.#reject && port === this.port && !this.signal.aborted) this.#end(abend);
    else {
      this.#reportedPort = port;
      port.report(faultAfterEnd(this.#files, abend.message));
    }
  }

  notePromise(promise: Promise<unknown>, place: Place): void {
    const { port } = this;
    catchRejectionOf(promise, (reason) => this.rejected(reason, place, port));
  }

  trip(reason: string): void {
    const { port } = this;
    if (this.#owner.move()) {
      const parts = [
        programName(this.#files),
        'will run in a process of its own until it is changed, so its calls will be slower.',
        this.#here(reason),
      ];
      // Later, as the stack may be deep now.
      void Promise.resolve().then(() => port.report(parts.join(' ')));
    }
    if (port.canRunAgain || !this.#reject) throw this.#end(new RunAgain(reason));
  }

  abend(code: string, reason: string): never {
    throw this.#end(new Abend(code, this.#here(reason)));
  }

  dropIdleCopies(): void {
    this.#owner.dropIdleCopies();
  }

  #callPort(port: RegionPort): CallPort {
    const guard = this.#guard;
    const call: CallPort['call'] = (pcb, func, ioArea, extra) => {
      guard.throwIfEnded();
      guard.checkOrder();
      const mayBeDeep = guard.checks > 0;
      guard.noteCall();
      // A promise's callback starts on an empty stack, which IMS's own code cannot overflow.
      this.#lastAnswer = mayBeDeep
        ? Promise.resolve().then(() => port.call(pcb, func, ioArea, extra))
        : port.call(pcb, func, ioArea, extra);
      return this.#lastAnswer;
    };
    const { codePage, pcbs, parameter } = port;
    return { codePage, pcbs, parameter, call, print: (line) => this.print(line) };
  }

  /** A process of its own has a larger stack, in which a deep recursion may end well. */
  #uncaught(error: unknown): void {
    try {
      if (isStackOverflow(error) && !this.hasFailed) this.trip('It ran out of stack');
      this.fail(error);
    } catch {
      // The trip has ended the run.
    }
  }

  #end(ending: Error): Error {
    ignoreRejectionsWith(ending);
    this.#guard.end(ending);
    this.#reject?.(ending);
    return ending;
  }

  #here(reason: string): string {
    return withPlace(this.#files, this.#guard.place[0] ?? 0, reason);
  }
}
