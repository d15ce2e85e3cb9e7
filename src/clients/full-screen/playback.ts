import { printable, truncated } from '../../base/text/index.ts';
import type { Action } from '../../dc/terminal/index.ts';
import type { FlowFailure, FlowRun } from '../flow/index.ts';
import type { TabSet } from './tabs.ts';

const MAX_SHOWN_STEP = 44;

/** A flow that is played one step at a time, with its terminals as tabs. While it lasts it has the keyboard. */
export class Playback {
  /** Of the step that ended it. */
  failure: FlowFailure | undefined;
  #listener: { readonly tabs: TabSet; tell(notice: string | undefined): void } | undefined;
  /** How many steps the user has asked for that have yet to run. */
  #due = 0;
  #isOver = false;

  /** The run must have its first terminal. */
  constructor(private readonly run: FlowRun) {}

  /** The next step and the keys, for the status line. Undefined once the keyboard is the user's. */
  get prompt(): string | undefined {
    const step = this.#isOver ? undefined : this.run.nextStep;
    if (!step) return undefined;
    const next = printable(`${step.at.line}: ${step.source.trim()}`, ' ');
    return `${truncated(next, MAX_SHOWN_STEP - 1, '…')}  (Space step, r run, Esc leave)`;
  }

  begin(tabs: TabSet, tell: (notice: string | undefined) => void): void {
    this.#listener = { tabs, tell };
    this.#showTerminals();
  }

  /** False once it is over, when the action is the terminal's. */
  take(action: Action): boolean {
    if (this.prompt === undefined) return false;
    const key = action.name === 'type' ? action.text.toLowerCase() : action.name;
    if (key === ' ' || key === 'enter') void this.#play(1);
    if (key === 'r') void this.#play(Number.POSITIVE_INFINITY);
    if (key === 'reset') this.#end('You have left the flow. The keyboard is yours.');
    return true;
  }

  async #play(count: number): Promise<void> {
    const isPlaying = this.#due > 0;
    this.#due += count;
    if (isPlaying) return;
    for (; this.#due > 0 && !this.#isOver; this.#due--) {
      this.failure = await this.run.advance();
      this.#showTerminals();
      if (this.failure) this.#end(`Line ${this.failure.step.at.line} fails. ${this.failure.reason.split('\n', 1)}`);
      else if (!this.run.nextStep) this.#end('The flow passed. The keyboard is yours.');
      else if (!this.#isOver) this.#listener?.tell(undefined);
    }
  }

  #end(notice: string): void {
    this.#isOver = true;
    this.#listener?.tell(notice);
  }

  /** The current terminal goes last, which leaves it in front. */
  #showTerminals(): void {
    const { driver, current } = this.run;
    for (const { terminal } of [...driver.terminals, ...(current ? [current] : [])]) {
      this.#listener?.tabs.show(terminal, terminal.lterm === driver.local?.masterName);
    }
  }
}
