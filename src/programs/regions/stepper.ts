import type { Cause, EventOf } from '../../dc/events/index.ts';
import type { Scheduling } from './scheduling.ts';

type HeldCall = EventOf<'held-call'> & { readonly cause: Cause };

/** Step mode: holds the programs that work for chosen terminals before each call. A held program counts as waiting. */
export class Stepper {
  /** By LTERM: the id of the input that may run to its end, or 0. */
  readonly #stepped = new Map<string, number>();
  readonly #held = new Map<HeldCall, () => void>();

  get isInUse(): boolean {
    return this.#stepped.size > 0;
  }

  isOnFor(lterm: string): boolean {
    return this.#stepped.has(lterm);
  }

  turnOn(lterm: string): void {
    this.#stepped.set(lterm, 0);
  }

  turnOff(lterm: string): void {
    this.#stepped.delete(lterm);
    this.#release(({ cause }) => cause.lterm === lterm);
  }

  /** Of several, the one that has waited longest. */
  heldFor(lterm: string): HeldCall | undefined {
    return [...this.#held.keys()].find(({ cause }) => cause.lterm === lterm);
  }

  /** Lets one call be made. */
  step(lterm: string): void {
    const next = this.heldFor(lterm);
    this.#release((call) => call === next);
  }

  /** Lets the input that is held run to its end, switches included. The terminal's next input is held again. */
  finish(lterm: string): void {
    const inputId = this.heldFor(lterm)?.cause.inputId;
    if (inputId === undefined) return;
    this.#stepped.set(lterm, inputId);
    this.#release(({ cause }) => cause.inputId === inputId);
  }

  /** What to await before making a call, if it is to be held. */
  hold(scheduling: Scheduling, call: EventOf<'held-call'>): Promise<void> | undefined {
    const { cause } = call;
    const free = cause && this.#stepped.get(cause.lterm);
    if (!cause || free === undefined || free === cause.inputId || scheduling.hasEnded) return undefined;
    const released = new Promise<void>((go) => this.#held.set({ ...call, cause }, go));
    const waited = scheduling.waitFor({ for: 'step' }, released);
    scheduling.control.events.emit(call);
    return waited;
  }

  /** For a program that has been ended. */
  forget(ended: Scheduling): void {
    this.#release(({ region }) => region === ended.region.id);
  }

  #release(isChosen: (call: HeldCall) => boolean): void {
    for (const [call, go] of this.#held) {
      if (!isChosen(call)) continue;
      this.#held.delete(call);
      go();
    }
  }
}
