const SECONDS_KEPT = 60;

/** Counts events in each of the last seconds. It goes by real time, since an injected clock may stand still. */
export class RateMeter {
  total = 0;
  readonly #counts = new Map<number, number>();
  readonly #milliseconds: () => number;

  constructor(milliseconds = (): number => performance.now()) {
    this.#milliseconds = milliseconds;
  }

  count(): void {
    const second = this.#second;
    const before = this.#counts.get(second) ?? 0;
    this.total++;
    this.#counts.set(second, before + 1);
    if (before > 0) return;
    for (const kept of this.#counts.keys()) if (kept < second - SECONDS_KEPT) this.#counts.delete(kept);
  }

  /** The count for each of the last 60 whole seconds, oldest first. */
  get history(): number[] {
    const first = this.#second - SECONDS_KEPT;
    return Array.from({ length: SECONDS_KEPT }, (_, i) => this.#counts.get(first + i) ?? 0);
  }

  get #second(): number {
    return Math.floor(this.#milliseconds() / 1000);
  }
}
