// Watches a program that runs on the system's thread. instrument.ts compiles the calls of these methods into its code.
import { type Context, createContext, Script } from 'node:vm';
import { MEGABYTE, type ProgramLimits } from '../../base/limits/index.ts';
import { countOf, ELEMENT_COST, GROWING_METHODS, hasBuiltInMethods, sizeOf } from './built-ins.ts';
import type { Place } from './compiled-program.ts';
import type { GuardedProgram } from './guarded-program.ts';
import type { Hooks } from './loaded-program.ts';
import { cpuMs, Meter } from './meter.ts';

/** Loop iterations and function entries between two checks. Few enough that they cannot make the stack deep. */
const COUNTS_PER_CHECK = 64;
/** Entries of async functions between two checks of the stack. */
const ENTRIES_PER_STACK_CHECK = 200;
/** Passed as arguments, these take more of the stack than those entries, or than IMS needs to print a line. */
const STACK_FILLER: readonly undefined[] = new Array(16_000);
/** A built-in that costs this much brings the next check forward. */
const NOTABLE_COST = 10_000;
/** How long an async loop keeps the thread at a time. */
const SLICE_MS = 10;
/** The most that a BigInt may be raised or shifted by in one step. */
const MAX_EXPONENT = 100_000n;
/** A BigInt below this is multiplied or printed in a few milliseconds. */
const MAX_BIGINT = 1n << 500_000n;
const MIN_BIGINT = -MAX_BIGINT;
/** A slow leak shows only as a heap that nears its limit. The program that is running may not be the one that leaks. */
const HEAP_SHARE = { toMove: 0.5, toAbend: 0.8 } as const;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export class Guard implements Hooks {
  readonly place = new Int32Array(1);
  countdown = COUNTS_PER_CHECK;
  /** The countdown of loops that can await. */
  asyncCountdown = COUNTS_PER_CHECK;
  /** The countdown of entries of async functions. Node cannot reject a promise at the very end of the stack. */
  stackCountdown = ENTRIES_PER_STACK_CHECK;
  /** Checks since the last call. While there are none, the stack is shallow. */
  checks = 0;
  /** Once set, it is thrown at every check, and at the start of every `catch` and `finally`. */
  ending: Error | undefined;
  /** Set when an async function fails, or a promise is not awaited at once. */
  isRejectionPossible = false;
  readonly #meter = new Meter();
  /** How long the next pause is to last, if one is due. */
  #pauseMs: number | undefined;
  #pauses = 0;

  constructor(
    private readonly copy: GuardedProgram,
    private readonly limits: ProgramLimits,
  ) {}

  /** Whether one of its loops has given up the thread. */
  get isPaused(): boolean {
    return this.#pauses > 0;
  }

  startRun(): void {
    this.#pauseMs = undefined;
    this.#meter.startRun();
  }

  noteCall(): void {
    this.checks = 0;
    this.stackCountdown = ENTRIES_PER_STACK_CHECK;
    this.#meter.hasCalled = true;
  }

  end(ending: Error): void {
    this.ending ??= ending;
    this.countdown = 0;
    this.asyncCountdown = 0;
  }

  throwIfEnded(): void {
    if (this.ending) throw this.ending;
  }

  /** For synchronous code, which cannot give up the thread. */
  check(): void {
    if (this.#measure() && this.#meter.heldMs > this.limits.holdMs) this.#overrun(this.#meter.heldMs);
    this.countdown = this.isPaused ? 0 : COUNTS_PER_CHECK;
  }

  /** If the stack is about to overflow, it does so here, and not half way through the code of IMS or of Node. */
  checkStack(): void {
    Reflect.apply(() => {}, undefined, STACK_FILLER);
    this.stackCountdown = ENTRIES_PER_STACK_CHECK;
  }

  /**
   * For a loop in an async function, which awaits `pause` if this is true. A pause can change the order of a program's
   * work, so one that could not then run again is spared it if no terminal waits.
   */
  mustPause(): boolean {
    this.asyncCountdown = COUNTS_PER_CHECK;
    const mayPause = !this.copy.port.isAlone || this.copy.port.canRunAgain;
    if (mayPause) this.#measure();
    else this.check();
    return mayPause && this.#pauseMs !== undefined;
  }

  /** Lets the system work. It never resolves once the run has ended. */
  pause(): Promise<void> {
    const { signal } = this.copy;
    const milliseconds = this.#pauseMs;
    this.#pauseMs = undefined;
    this.#pauses++;
    this.countdown = 0;
    this.asyncCountdown = 0;
    return new Promise((resolve) => {
      const resume = (): void => {
        if (this.ending || signal.aborted) return;
        this.#pauses--;
        this.#meter.resume();
        resolve();
      };
      if (milliseconds) setTimeout(resume, milliseconds);
      else setImmediate(resume);
    });
  }

  /** Has the next iteration of an async loop pause for at least that long. */
  askForPause(milliseconds: number): void {
    this.#pauseMs ||= milliseconds;
    this.asyncCountdown = 0;
  }

  /** A pause lets a caller that did not await go on early, which JavaScript alone would not. */
  checkOrder(): void {
    if (this.isPaused) this.copy.trip('It ran a long loop in an async function that it did not await');
  }

  mayHaveRejected(): boolean {
    const { isRejectionPossible } = this;
    this.isRejectionPossible = false;
    return isRejectionPossible;
  }

  returned<T>(place: Place, result: T): T {
    this.place[0] = place;
    if (result instanceof Promise) {
      this.isRejectionPossible = true;
      this.copy.notePromise(result, place);
    }
    this.checkOrder();
    return result;
  }

  /** For a value that a built-in will read or copy. */
  scanned<T>(value: T): T {
    this.spend(sizeOf(value));
    return value;
  }

  /** For a value that is spread into an array or a call. `text` is its source, for the error. */
  spread(value: Iterable<unknown>, text: string): unknown {
    if (typeof value?.[Symbol.iterator] !== 'function') throw new TypeError(`${text} is not iterable`);
    this.spend(typeof value === 'string' ? value.length * ELEMENT_COST : sizeOf(value));
    return value;
  }

  /** For the argument of one of the `SIZED_FUNCTIONS`. */
  sized<T>(elementCost: number, argument: T): T {
    this.spend(typeof argument === 'number' ? countOf(argument) * elementCost : sizeOf(argument));
    return argument;
  }

  /** For the object on which one of the `GROWING_METHODS` or `SCANNING_METHODS` is about to be called. */
  checked(object: Methods, name: string, text: string): unknown {
    // A slice of a string copies nothing.
    if (name === 'slice' && typeof object === 'string') return object;
    if (typeof object[name] !== 'function') throw new TypeError(`${text}.${name} is not a function`);
    if (!Object.hasOwn(GROWING_METHODS, name)) return this.scanned(object);
    return hasBuiltInMethods(object) ? new CheckedObject(this, object) : object;
  }

  /** For an object from which one of the `PATTERN_METHODS` may be taken, to be called where the guard cannot see. */
  unwatched<T>(object: T): T {
    const isOwner = object instanceof RegExp || object === RegExp.prototype || object === String.prototype;
    if (isOwner || typeof object === 'string') this.copy.trip('It used a pattern in a way that cannot be timed');
    return object;
  }

  /** A loop that squares a BigInt takes too long within a few iterations. */
  product<T>(value: T): T {
    if (typeof value !== 'bigint') return value;
    if (value > MAX_BIGINT || value < MIN_BIGINT) this.copy.trip('It computed a very large BigInt');
    this.check();
    return value;
  }

  exponent<T>(value: T): T {
    if (typeof value === 'bigint' && value > MAX_EXPONENT) this.copy.trip('It computed a very large BigInt');
    return value;
  }

  /** `cost` is that of a built-in operation that is about to run. */
  spend(cost: number): void {
    if (cost < NOTABLE_COST) return;
    const { stepBytes, committedBytes } = this.limits;
    if (cost > stepBytes) this.copy.trip('It worked on a very large value in one step');
    if (cost > committedBytes) this.#outOfMemory(committedBytes);
    this.check();
  }

  /** Runs a regular expression, which no counter can interrupt. `work` must run no code of the program's. */
  readonly attempt = (work: () => unknown): void => {
    const { holdMs, committedHoldMs } = this.limits;
    if (endsWithin(holdMs, work)) return;
    this.#overrun(holdMs, 'A regular expression');
    if (this.copy.port.isAlone || endsWithin(committedHoldMs, work)) return;
    this.#overrun(Number.POSITIVE_INFINITY, 'A regular expression');
  };

  /** False if the last sample is too recent for another. */
  #measure(): boolean {
    this.throwIfEnded();
    this.checkOrder();
    this.checks++;
    if (!this.#meter.sample(this.limits.holdMs / 2)) return false;
    if (this.#meter.heldMs > SLICE_MS) this.askForPause(0);
    this.#checkMemory();
    return true;
  }

  #checkMemory(): void {
    const { runBytes, committedBytes } = this.limits;
    const { canRunAgain } = this.copy.port;
    const [bytes, share] = canRunAgain ? [runBytes, HEAP_SHARE.toMove] : [committedBytes, HEAP_SHARE.toAbend];
    if (this.#meter.hasGained(bytes)) this.#outOfMemory(bytes);
    if (this.#meter.isShortOfMemory(share, this.copy.owner.dropIdleCopies)) this.#outOfMemory();
  }

  /** `bytes` is the program's own limit, if that is what it has passed. */
  #outOfMemory(bytes?: number): never {
    const reason = bytes ? `It needed more than ${bytes / MEGABYTE} MB of memory` : 'The system ran short of memory';
    this.copy.trip(reason);
    this.copy.abend('S878', reason);
  }

  /** The trip throws, except for a batch program that has committed and so must stay on this thread. */
  #overrun(heldMs: number, subject = 'It'): void {
    const { holdMs, committedHoldMs } = this.limits;
    this.copy.trip(`${subject} ran for more than ${holdMs} ms without a pause`);
    if (this.copy.port.isAlone) releaseStopSignals();
    else if (heldMs > committedHoldMs) {
      const remedy = 'Start it again to run it in its own process, or import a node: module so that it always does';
      this.copy.abend('U0240', `${subject} held up the system for more than ${committedHoldMs / 1000} s. ${remedy}`);
    }
  }
}

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** Stands in for an object during one call of a method, so that the guard sees the arguments first. */
class CheckedObject {
  constructor(
    readonly guard: Guard,
    readonly object: Methods,
  ) {}

  static {
    for (const [name, costOf] of Object.entries(GROWING_METHODS)) {
      (CheckedObject.prototype as unknown as Methods)[name] = function (this: CheckedObject, ...args) {
        const { guard, object } = this;
        guard.spend(costOf(object, args, guard.attempt));
        return object[name]?.(...args);
      };
    }
  }
}

let timedCall: { readonly script: Script; readonly context: Context } | undefined;

/**
 * The limit is in processor time. Only `vm` can end running code and leave the process sound: ending it in any other
 * way makes V8 drop all promise callbacks that are waiting.
 */
function endsWithin(milliseconds: number, work: () => unknown): boolean {
  timedCall ??= { script: new Script('work()'), context: createContext() };
  const { script, context } = timedCall;
  for (let timeout = milliseconds; ; timeout *= 2) {
    const start = cpuMs();
    try {
      script.runInContext(Object.assign(context, { work }), { timeout });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      if (cpuMs() - start > milliseconds / 2) return false;
    }
  }
}

/** A listener cannot run while the thread is held, so until the next turn these signals simply end the process. */
function releaseStopSignals(): void {
  for (const signal of STOP_SIGNALS) {
    const listeners = process.rawListeners(signal) as NodeJS.SignalsListener[];
    if (listeners.length === 0) continue;
    process.removeAllListeners(signal);
    setImmediate(() => {
      for (const listener of listeners) process.on(signal, listener);
    });
  }
}
