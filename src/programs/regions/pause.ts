import type { Scheduling } from './scheduling.ts';

/** The longest that a timer is set for. An injected clock need not keep pace with it. */
const LONGEST_TIMER_MS = 60_000;

/** A batch program's waits for the system's clock. */
export class Pause {
  #isUsed = false;
  #until = 0;
  #timer: NodeJS.Timeout | undefined;
  #wake: (() => void) | undefined;

  constructor(private readonly scheduling: Scheduling) {}

  /** A program that pauses learns from its next pause that it is to end. */
  get isUsed(): boolean {
    return this.#isUsed;
  }

  /** When the present wait is over, in milliseconds since 1970. Infinite if there is none. */
  get endsAt(): number {
    return this.#wake ? this.#until : Infinity;
  }

  /** Resolves with false as soon as the region is to stop. */
  async wait(milliseconds: number): Promise<boolean> {
    this.#isUsed = true;
    this.#until = this.#now + milliseconds;
    const woken = new Promise<void>((wake) => (this.#wake = wake));
    this.recheck();
    if (this.#wake) await this.scheduling.waitFor({ for: 'time' }, woken);
    return !this.#isToEnd;
  }

  /** Ends the wait if the time has come, or a reason to give up. */
  recheck(): void {
    if (!this.#wake) return;
    clearTimeout(this.#timer);
    const left = this.#until - this.#now;
    if (left > 0 && !this.#isToEnd) {
      this.#timer = setTimeout(() => this.recheck(), Math.min(left, LONGEST_TIMER_MS));
      return;
    }
    this.#wake();
    this.#wake = undefined;
  }

  get #now(): number {
    return this.scheduling.control.clock.now().getTime();
  }

  get #isToEnd(): boolean {
    const { scheduler, region, hasEnded } = this.scheduling;
    return hasEnded || region.stopping || scheduler.isHalted;
  }
}
