import type { Mailbox } from './mailbox.ts';

/** In calls saved. A miss costs about what four hits save, and after a run of them one call in 64 tries again. */
const CREDIT = { most: 64, hit: 1, miss: -4, unwatched: 1 / 16 } as const;

/**
 * Decides when the system's thread watches a region's mailbox. It attends to one region at a time, so that two cores
 * are enough, and gives up watching while that does not pay: on a busy machine, or for a program that computes a lot.
 */
export class Attention {
  /** The reply mailbox of the region that has it. */
  #holder: Mailbox | undefined;
  #credit = 0;

  /** Ask once for each reply. */
  mayWatch(): boolean {
    if (this.#credit < 0) this.#credit += CREDIT.unwatched;
    return this.#credit >= 0;
  }

  /** Tell it of each watch, by either thread, whether the message came in time. */
  noteWatch(wasHit: boolean): void {
    this.#credit = Math.min(CREDIT.most, this.#credit + (wasHit ? CREDIT.hit : CREDIT.miss));
  }

  /** Runs `action` once the region has the attention. Another region that has it may finish its run of calls first. */
  when(region: Mailbox, action: () => void): void {
    if (this.#holder === region || this.#credit < 0) action();
    else setImmediate(() => this.turnTo(region, action));
  }

  /** For the start of a turn of the event loop, when no other region is in a run of calls. */
  turnTo(region: Mailbox, action: () => void): void {
    if (this.#holder !== region) this.#holder?.close();
    this.#holder = region;
    action();
  }
}
