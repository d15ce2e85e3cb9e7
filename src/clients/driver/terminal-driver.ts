import type { Channel } from '../../base/events/index.ts';
import { type Action, positionOf, type Terminal } from '../../dc/terminal/index.ts';
import type { FieldLocator, Key } from '../screen/index.ts';
import {
  actionOfKey,
  FieldFinder,
  failureAt,
  needsLocalSystem,
  placeText,
  quoted,
  sends,
  worksWhileLocked,
} from '../screen/index.ts';
import { type ConditionContext, evaluate, findAll, marksOf } from './conditions.ts';
import type { Condition, TerminalDriver } from './interfaces.ts';
import { snapshotOf } from './snapshot.ts';
import type { Formats, Target } from './target.ts';

/** An action that is about to be performed. */
export interface Keystroke {
  readonly terminal: Terminal;
  readonly action: Action;
  /** True for text that goes into a dark field. */
  readonly isSecret: boolean;
}

/** A terminal whose every step waits by itself, and fails with the screen. */
export class DrivenTerminal implements TerminalDriver, ConditionContext {
  /** A restart replaces it. */
  terminal: Terminal;
  readonly #target: Target;
  readonly #keystrokes: Channel<Keystroke>;

  constructor(terminal: Terminal, target: Target, keystrokes: Channel<Keystroke>) {
    this.terminal = terminal;
    this.#target = target;
    this.#keystrokes = keystrokes;
  }

  get name(): string {
    return this.terminal.lterm;
  }

  get text(): string {
    return this.terminal.screen.text;
  }

  async type(text: string): Promise<void> {
    await this.#eventually(() => this.#requireKeyboard());
    const { screen } = this.terminal;
    this.#perform({ name: 'type', text }, screen.fieldAt(screen.cursorAddress)?.intensity === 'dark');
  }

  async fill(locator: FieldLocator, text: string): Promise<void> {
    const field = await this.#eventually(() => {
      this.#requireKeyboard();
      return this.fields().find(locator, 'input');
    });
    const { length } = text.normalize();
    if (length > field.length) {
      const reason = `The field ${quoted(locator)} holds ${field.length} characters, and the text has ${length}.`;
      throw failureAt(this.terminal, reason, [field]);
    }
    this.#perform({ name: 'moveCursor', row: field.row, column: field.column });
    this.#perform({ name: 'eraseEof' });
    this.#perform({ name: 'type', text }, field.intensity === 'dark');
  }

  async moveCursor(to: FieldLocator): Promise<void> {
    const address = await this.#eventually(() => {
      this.#requireKeyboard();
      return typeof to === 'string' ? this.fields().find(to, 'any').address : this.fields().addressAt(to);
    });
    this.#perform({ name: 'moveCursor', ...positionOf(address, this.terminal.screen.size) });
  }

  async press(key: Key): Promise<void> {
    const action = actionOfKey(key);
    if (!worksWhileLocked(action)) await this.#eventually(() => this.#requireKeyboard());
    if (sends(action)) await this.#target.exchange(this.terminal, () => this.#perform(action));
    else this.#perform(action);
  }

  read(source: FieldLocator | RegExp): Promise<string> {
    return this.#eventually(() => {
      if (!(source instanceof RegExp)) return this.fields().find(source, 'any').text.trim();
      const [found] = findAll(this.text, source);
      if (!found) throw failureAt(this.terminal, `The screen does not show ${source}.`);
      return found.captured;
    });
  }

  expect(condition: Condition): Promise<void> {
    return this.#expect(condition, true);
  }

  expectNot(condition: Condition): Promise<void> {
    return this.#expect(condition, false);
  }

  snapshot(...masks: readonly (FieldLocator | RegExp)[]): string {
    const { screen } = this.terminal;
    const marks = masks.flatMap((mask) =>
      mask instanceof RegExp ? marksOf(screen, mask) : this.fields().find(mask, 'any'),
    );
    return snapshotOf(screen, marks);
  }

  fields(): FieldFinder {
    return new FieldFinder(this.terminal, this.#target.formats?.describe);
  }

  formats(): Formats {
    if (!this.#target.formats) throw needsLocalSystem("A format's name");
    return this.#target.formats;
  }

  #expect(condition: Condition, wanted: boolean): Promise<void> {
    return this.#eventually(() => {
      const evaluation = evaluate(condition, this);
      if (evaluation.holds === wanted) return;
      const { reason, marks } = evaluation.explain();
      throw failureAt(this.terminal, reason, marks);
    });
  }

  #eventually<T>(attempt: () => T): Promise<T> {
    return this.#target.eventually(this.terminal, attempt);
  }

  #requireKeyboard(): void {
    const { lock } = this.terminal;
    if (lock) throw failureAt(this.terminal, `The keyboard is locked. ${lock.explanation}.`);
  }

  #perform(action: Action, isSecret = false): void {
    const { terminal } = this;
    this.#keystrokes.emit({ terminal, action, isSecret });
    if (terminal.perform(action) !== 'refused') return;
    const { cursor, cursorAddress } = terminal.screen;
    const reason = `The terminal refused a key at ${placeText(cursor)}. ${terminal.lock?.explanation}.`;
    throw failureAt(terminal, reason, [{ address: cursorAddress, length: 1 }]);
  }
}
