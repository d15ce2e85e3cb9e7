import type { LocatedText } from '../located-text.ts';
import { StatementFault } from './fault.ts';

/** A position in the text of an expression. Patterns must be sticky. */
export class Cursor {
  readonly source: LocatedText;
  offset = 0;

  constructor(source: LocatedText) {
    this.source = source;
  }

  get atEnd(): boolean {
    return this.offset >= this.source.text.length;
  }

  sees(text: string): boolean {
    return this.source.text.startsWith(text, this.offset);
  }

  /** Passes over `text`, if it is next. */
  skip(text: string): boolean {
    if (!this.sees(text)) return false;
    this.offset += text.length;
    return true;
  }

  /** Passes over a match, and returns its first group, or else all of it. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.source.text);
    if (found) this.offset = pattern.lastIndex;
    return found?.[1] ?? found?.[0];
  }

  expect(text: string): void {
    if (!this.skip(text)) throw this.fault(`Expected ${text} here.`);
  }

  expectEnd(): void {
    if (!this.atEnd) throw this.fault('The operands should end here.');
  }

  fault(message: string, cure?: string, offset = this.offset): StatementFault {
    return new StatementFault(this.source.locate(offset), message, cure);
  }
}
