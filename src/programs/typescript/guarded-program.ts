// Runs a program on the system's thread, under its guard, and catches the rejected promises that it leaves unhandled.
import type { ProgramLimits } from '../../base/limits/index.ts';
import { StatusError } from '../api/index.ts';
import { Abend, type Answer, type CallPort, type RegionPort, RunAgain } from '../port/index.ts';
import { type Place, type ProgramSources, placeName, programName, type Script, withPlace } from './compiled-program.ts';
import { Guard } from './guard.ts';
import { forMaster, LoadedProgram, lateErrorMessage, originOf, type ProgramHost, reasonOf } from './loaded-program.ts';
import { PrintThrottle } from './printing.ts';

/** So many checks without a call can mean a deep recursion. */
const CHECKS_BEFORE_DEEP = 4;

/** What a copy needs of the runtime. */
export interface ProgramOwner {
  readonly limits: ProgramLimits;
  /** Takes note that the program needs its own process. False if that is known already. */
  move(): boolean;
  /** Drops every copy of a program that no region is using, and with it what its variables hold. */
  readonly dropIdleCopies: () => void;
}

// These trace a rejected promise that nothing handles to its program.
const rejectionHandlers = new WeakMap<Promise<unknown>, (reason: unknown) => void>();
/** By the id that their stack traces show. */
const copies = new Map<number, WeakRef<GuardedProgram>>();
const collectedCopies = new FinalizationRegistry<number>((id) => copies.delete(id));
/** The errors that have ended runs, and so have been reported. */
const endings = new WeakSet<Error>();
/** Where to report the next rejection that only a program can have caused, when nothing shows which. */
let lastPort: RegionPort | undefined;

const isStackOverflow = (error: unknown): boolean => error instanceof RangeError && /call stack/.test(error.message);

/** Made outside the class, so that a region that keeps the closure does not keep the copy's variables too. */
function locator(files: ProgramSources, place: Int32Array): () => string | undefined {
  return () => placeName(files, place[0] ?? 0);
}

/** One loaded copy of a program. It runs in one region at a time, and not again after it has failed. */
export class GuardedProgram implements ProgramHost {
  /** Those of the run in progress, or else of the last. */
  port!: RegionPort;
  signal!: AbortSignal;
  readonly #guard: Guard;
  readonly #program: LoadedProgram;
  readonly #throttle = new PrintThrottle();
  /** Ends the run in progress. */
  #reject: ((error: Error) => void) | undefined;
  #lastAnswer: Answer | undefined;
  /** Only the first late error of a run is reported. */
  #reportedPort: RegionPort | undefined;

  constructor(
    private readonly files: ProgramSources,
    script: Script,
    readonly owner: ProgramOwner,
  ) {
    this.#guard = new Guard(this, owner.limits);
    this.#program = new LoadedProgram(files, script, this.#guard, this);
    copies.set(this.#program.id, new WeakRef(this));
    collectedCopies.register(this, this.#program.id);
    listenForRejections();
  }

  get hasFailed(): boolean {
    return this.#guard.ending !== undefined;
  }

  /** Rejects with an `Abend` that names the place in the program's source, or with `RunAgain`. */
  async run(port: RegionPort, signal: AbortSignal): Promise<void> {
    this.port = port;
    this.signal = signal;
    this.#guard.startRun();
    port.locateWith(locator(this.files, this.#guard.place));
    lastPort = port;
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
    const delayMs = this.#throttle.print(String(line), !port.isAlone, (text) => port.print(text));
    if (delayMs) this.#guard.askForPause(delayMs);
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
      port.report(lateErrorMessage(this.files, abend.message));
    }
  }

  /** The program got `promise` from a call at `place`, and did not await it at once. */
  notePromise(promise: Promise<unknown>, place: Place): void {
    const { port } = this;
    rejectionHandlers.set(promise, (reason) => this.rejected(reason, place, port));
  }

  /** From now on the program belongs in its own process. Throws if this run can start again there. */
  trip(reason: string): void {
    const { port } = this;
    // A job that is alone and must stay here has no next run in this system to tell of.
    if (this.owner.move() && (port.canRunAgain || !port.isAlone)) {
      const outcome = 'will run in a process of its own until it is changed, so its calls will be slower.';
      const line = `${programName(this.files)} ${outcome} ${this.#here(reason)}`;
      // Later, as the stack may be deep now.
      void Promise.resolve().then(() => port.report(line));
    }
    if (port.canRunAgain || !this.#reject) throw this.#end(new RunAgain(reason));
  }

  abend(code: string, reason: string): never {
    throw this.#end(new Abend(code, this.#here(reason)));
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
    endings.add(ending);
    this.#guard.end(ending);
    this.#reject?.(ending);
    return ending;
  }

  #here(reason: string): string {
    return withPlace(this.files, this.#guard.place[0] ?? 0, reason);
  }
}

/** The second listener puts the first back once it has stood aside. */
function listenForRejections(): void {
  stopListening();
  process.prependListener('unhandledRejection', onRejection).on('unhandledRejection', listenForRejections);
}

function stopListening(): void {
  process.off('unhandledRejection', onRejection).off('unhandledRejection', listenForRejections);
}

function onRejection(reason: unknown, promise: Promise<unknown>): void {
  if (reason instanceof Error && endings.has(reason)) return;
  const handler = rejectionHandlers.get(promise);
  const origin = originOf(reason);
  if (handler) handler(reason);
  else if (origin) copies.get(origin)?.deref()?.rejected(reason);
  else if (!(reason instanceof Error) || reason instanceof StatusError || reason instanceof Abend) {
    lastPort?.report(`A program left a rejected promise unhandled: ${forMaster(reasonOf(reason))}`);
    lastPort = undefined;
  } else {
    // It is not a program's. Other listeners must not count ours: a test runner's acts only if it is the sole one.
    stopListening();
    if (process.listenerCount('unhandledRejection') > 0) return;
    listenForRejections();
    throw reason;
  }
}
