/** A little longer than it takes to wake a process. */
const POLL_MS = 0.25;
const MAX_SKIPPED = 256;

/**
 * Waking a process that sleeps on another core takes several times as long as a call. So each side keeps its event loop
 * turning for a moment while it expects a frame. That only wastes time on a busy machine, so each miss doubles the
 * number of frames for which it does not try.
 */
export class Poller {
  #deadline: number | undefined;
  #isTurning = false;
  #toSkip = 0;
  #skipsAfterMiss = 0;

  expectFrame(): void {
    if (this.#toSkip-- > 0) return;
    this.#deadline = performance.now() + POLL_MS;
    if (!this.#isTurning) this.#turn();
  }

  noteFrame(): void {
    if (this.#deadline === undefined) return;
    const isHit = performance.now() <= this.#deadline;
    this.#deadline = undefined;
    if (isHit) this.#skipsAfterMiss >>= 1;
    else this.#miss();
  }

  readonly #turn = (): void => {
    if (this.#deadline !== undefined && performance.now() > this.#deadline) this.#miss();
    this.#isTurning = this.#deadline !== undefined;
    if (this.#isTurning) setImmediate(this.#turn);
  };

  #miss(): void {
    this.#deadline = undefined;
    this.#toSkip = this.#skipsAfterMiss;
    this.#skipsAfterMiss = Math.min(2 * this.#skipsAfterMiss + 1, MAX_SKIPPED);
  }
}
