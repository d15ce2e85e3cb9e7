import { IAC, TELNET } from './telnet.ts';

/** `ours` is what this end does (WILL), and `theirs` what it lets the other end do (DO). */
export type Side = 'ours' | 'theirs';

const VERBS = {
  ours: { on: TELNET.will, off: TELNET.wont },
  theirs: { on: TELNET.do, off: TELNET.dont },
} as const;

/** The options of one direction. It never answers an answer, so that negotiation cannot loop (RFC 1143). */
export class TelnetOptions {
  readonly #verbs: (typeof VERBS)[Side];
  readonly #supported: Set<number>;
  readonly #send: (bytes: Buffer) => void;
  readonly #states = new Map<number, 'asked' | 'on'>();

  constructor(side: Side, supported: readonly number[], send: (bytes: Buffer) => void) {
    this.#verbs = VERBS[side];
    this.#supported = new Set(supported);
    this.#send = send;
  }

  isOn(option: number): boolean {
    return this.#states.get(option) === 'on';
  }

  awaitsAnswer(option: number): boolean {
    return this.#states.get(option) === 'asked';
  }

  ask(option: number): void {
    if (this.#states.has(option)) return;
    this.#states.set(option, 'asked');
    this.#say('on', option);
  }

  /** Turns an option off for good. */
  withdraw(option: number): void {
    this.#supported.delete(option);
    if (this.#states.delete(option)) this.#say('off', option);
  }

  /** The other end wants the option on or off, or answers so. */
  receive(option: number, on: boolean): void {
    const state = this.#states.get(option);
    const agreed = on && this.#supported.has(option);
    if (agreed) this.#states.set(option, 'on');
    else this.#states.delete(option);
    if (state !== 'asked' && on !== (state === 'on')) this.#say(agreed ? 'on' : 'off', option);
  }

  #say(answer: 'on' | 'off', option: number): void {
    this.#send(Buffer.of(IAC, this.#verbs[answer], option));
  }
}
