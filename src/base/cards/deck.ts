import { type CardImage, cardImage, END_COLUMN, isIndented, looksLikeStatement, MARK_COLUMN } from './card-image.ts';
import type { Diagnostic, Diagnostics, SourceLocation } from './diagnostic.ts';
import { isJcl } from './jcl.ts';
import type { SourceFile } from './statement.ts';

/** The lines of a file that are not JCL, taken one at a time. */
export class Deck {
  readonly #file: string;
  readonly #diagnostics: Diagnostics;
  readonly #onLine: ((at: SourceLocation) => void) | undefined;
  readonly #cards: Iterator<CardImage, undefined>;
  #next: CardImage | undefined;

  constructor(source: SourceFile, diagnostics: Diagnostics, onLine?: (at: SourceLocation) => void) {
    this.#file = source.file;
    this.#diagnostics = diagnostics;
    this.#onLine = onLine;
    this.#cards = cardsOf(source);
    this.#next = this.#cards.next().value;
  }

  peek(): CardImage | undefined {
    return this.#next;
  }

  take(): CardImage | undefined {
    const card = this.#next;
    if (card) this.#onLine?.(this.locate(card, 0));
    this.#next = this.#cards.next().value;
    return card;
  }

  /** `offset` is 0-based. */
  locate(card: CardImage, offset: number): SourceLocation {
    return { file: this.#file, line: card.line, column: offset + 1 };
  }

  report(severity: Diagnostic['severity'], card: CardImage, offset: number, message: string, cure: string): void {
    this.#diagnostics.report(severity, this.locate(card, offset), message, cure);
  }

  /** Passes over the lines that continue a comment or a remark, but not over what was meant as a statement. */
  skipContinuations(first: CardImage): void {
    for (let card = first, next = this.peek(); card.marked && next && isIndented(next); next = this.peek()) {
      if (looksLikeStatement(next)) {
        const message = `For IMS, the text in column ${MARK_COLUMN} turns the next line into a remark.`;
        this.report('warning', card, END_COLUMN, message, `Keep column ${MARK_COLUMN} blank.`);
        return;
      }
      card = next;
      this.take();
    }
  }
}

function* cardsOf({ text, firstLine = 1 }: SourceFile): Generator<CardImage, undefined> {
  for (const [i, line] of text.split(/\r?\n/).entries()) if (!isJcl(line)) yield cardImage(line, firstLine + i);
}
