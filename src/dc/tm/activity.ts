const SLICE_MS = 5;
const CALLS_BETWEEN_LOOKS = 32;

/** Knows when the system has nothing left to do, which is what lets a flow wait without sleeping. */
export class Activity {
  readonly #programsAreIdle: () => boolean;
  #pending = 0;
  #waiters: (() => void)[] = [];
  #calls = 0;
  #sliceEnd = 0;

  /** `programsAreIdle` is true when every scheduled program waits for something that only a user can bring about. */
  constructor(programsAreIdle: () => boolean) {
    this.#programsAreIdle = programsAreIdle;
  }

  /** The system is not quiet until `work` has settled. */
  async track<T>(work: Promise<T>): Promise<T> {
    this.#pending++;
    try {
      return await work;
    } finally {
      this.#pending--;
      this.changed();
    }
  }

  whenQuiet(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiters.push(resolve);
      this.changed();
    });
  }

  /**
   * The system may have fallen quiet. The test is put off until promises that are already settled have been acted on.
   */
  changed(): void {
    if (this.#waiters.length === 0) return;
    setImmediate(() => {
      if (this.#pending > 0 || !this.#programsAreIdle()) return;
      for (const resolve of this.#waiters.splice(0)) resolve();
    });
  }

  /**
   * Programs share the thread with the terminals. Every few milliseconds this returns a promise to await, so that keys
   * and commands are answered however busy the programs are.
   */
  breathe(): Promise<void> | undefined {
    if (++this.#calls % CALLS_BETWEEN_LOOKS !== 0 || performance.now() < this.#sliceEnd) return undefined;
    return new Promise((resolve) => {
      setImmediate(() => {
        this.#sliceEnd = performance.now() + SLICE_MS;
        resolve();
      });
    });
  }
}
