// Measures the processor time and the memory that a program takes while it shares the system's thread.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MEGABYTE } from '../../base/limits/index.ts';

const SAMPLE_MS = 1;
/** How far a figure must pass its limit before a collection tests it, so that collections stay rare. */
const SLACK_BYTES = 64 * MEGABYTE;

/** Counts the turns of the event loop in which a sample was taken. */
let turn = 0;
let isTurnWatched = false;
let usedAfterCollection = 0;
let collectGarbage: (() => void) | undefined;

export function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function watchTurn(): void {
  isTurnWatched = true;
  setImmediate(() => {
    isTurnWatched = false;
    turn++;
  });
}

function exposeCollector(): () => void {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  setFlagsFromString('--no-expose-gc');
  return collect;
}

/**
 * What happens between two of a program's samples in one turn of the event loop is charged to it. What happens between
 * turns is the work of others.
 */
export class Meter {
  /** Processor time since the program last let the event loop turn, without the time around its calls. */
  heldMs = 0;
  /** Whether it has called IMS since the last sample. */
  hasCalled = false;
  #turn = -1;
  #time = 0;
  #cpu: number | undefined;
  #used = 0;
  #heapLimit = 0;
  #leastUsed = 0;
  /** Memory gained in this run. It never exceeds what the whole process has gained. */
  #gained = 0;

  startRun(): void {
    this.hasCalled = true;
    this.heldMs = 0;
    this.#gained = 0;
    this.#leastUsed = Number.POSITIVE_INFINITY;
  }

  /**
   * Takes a sample unless the last is very recent. Another program may have run since then, so one sample adds no more
   * than `stepMs`, or than is charged already.
   */
  sample(stepMs: number): boolean {
    if (!isTurnWatched) watchTurn();
    const time = performance.now();
    if (time - this.#time < SAMPLE_MS) return false;
    const isSameTurn = this.#turn === turn;
    // Reading the processor time takes a system call, which a program that keeps calling IMS is spared.
    const cpu = isSameTurn && !this.hasCalled ? cpuMs() : undefined;
    if (!isSameTurn) this.heldMs = 0;
    if (cpu !== undefined && this.#cpu !== undefined) {
      // The processor time includes that of other threads, and the time that has passed includes other processes.
      this.heldMs += Math.min(time - this.#time, cpu - this.#cpu, Math.max(stepMs, this.heldMs));
    }
    this.#readMemory(isSameTurn);
    this.hasCalled = false;
    this.#turn = turn;
    this.#time = time;
    this.#cpu = cpu;
    return true;
  }

  /** Makes the next sample a fresh start, for when the program gets the thread back. */
  resume(): void {
    this.#turn = -1;
    this.#time = 0;
    this.sample(0);
  }

  /** Whether the program still holds more than `bytes` after a collection. */
  hasGained(bytes: number): boolean {
    if (this.#gained < bytes + SLACK_BYTES) return false;
    this.#collect();
    return this.#gained > bytes;
  }

  /** Whether the process uses more than that share of its heap limit, even after `release` and a collection. */
  isShortOfMemory(share: number, release: () => void): boolean {
    const limit = this.#heapLimit * share;
    if (this.#used < Math.max(limit, usedAfterCollection + SLACK_BYTES)) return false;
    release();
    this.#collect();
    return this.#used > limit;
  }

  #readMemory(isCharged: boolean): void {
    const statistics = getHeapStatistics();
    const used = statistics.used_heap_size + statistics.external_memory;
    const gained = this.#gained + (isCharged ? used - this.#used : 0);
    this.#leastUsed = Math.min(this.#leastUsed, used);
    this.#gained = Math.max(0, Math.min(gained, used - this.#leastUsed));
    this.#used = used;
    this.#heapLimit = statistics.heap_size_limit;
    usedAfterCollection = Math.min(usedAfterCollection, used);
  }

  #collect(): void {
    collectGarbage ??= exposeCollector();
    collectGarbage();
    this.#readMemory(true);
    usedAfterCollection = this.#used;
    // The collection's time is not the program's.
    this.hasCalled = true;
  }
}
