import {
  type CardImage,
  CONTINUE_COLUMN,
  END_COLUMN,
  isComment,
  isIndented,
  looksLikeStatement,
  MARK_COLUMN,
  startsWithOperands,
} from './card-image.ts';
import type { Deck } from './deck.ts';
import { LocatedText } from './located-text.ts';
import { Nesting } from './nesting.ts';

const KEYWORD_AHEAD = /^ +[A-Za-z][A-Za-z0-9]*=/;
/** A statement that loses one of these to a remark is refused by IMS, or is of no use. It gets by without others. */
const VITAL_KEYWORD = /[ ,](?:NAME|DBDNAME|PSBNAME|RMNAME|BYTES|START|KEYLEN|LTH)=/i;
const MISPLACED_MARK = /(?<=[ ,])[^\s,)'](?= *$| +\d{6,8} *$)/;
const CONTINUE_CURE = `Put an X in column ${MARK_COLUMN}, and go on in column ${CONTINUE_COLUMN} of the next line.`;

/**
 * Gathers a statement's operands from its first card and those that continue it. After a mistake in the layout it
 * reads what was meant, so that one mistake gives one message.
 */
export class OperandField {
  readonly #deck: Deck;
  readonly #allowsBlanksInBrackets: boolean;
  readonly #nesting = new Nesting();
  readonly #operands: LocatedText;
  #card: CardImage;
  /** The offset in the current card at which its operands stop. */
  #end = 0;

  constructor(deck: Deck, card: CardImage, start: number, allowsBlanksInBrackets: boolean) {
    this.#deck = deck;
    this.#card = card;
    this.#allowsBlanksInBrackets = allowsBlanksInBrackets;
    this.#operands = new LocatedText(deck.locate(card, start));
  }

  read(start: number): LocatedText {
    for (let from: number | undefined = start; from !== undefined; ) {
      this.#scanCard(from);
      from = this.#card.marked ? this.#followMark() : this.#followMissingMark();
    }
    return this.#operands;
  }

  get #endsInComma(): boolean {
    return !this.#nesting.quoted && this.#card.text.charAt(this.#end - 1) === ',';
  }

  #scanCard(from: number): void {
    const { body, marked } = this.#card;
    const mark = marked || !this.#nextHoldsOperands() ? null : MISPLACED_MARK.exec(body);
    const text = marked ? body.padEnd(END_COLUMN) : body.slice(0, mark?.index).trimEnd();
    this.#scan(text, from);
    while (this.#reportBlankAfterComma(text.slice(this.#end))) {
      this.#scan(text, this.#end + text.slice(this.#end).search(/\S/));
    }
  }

  #scan(text: string, from: number): void {
    const nesting = this.#nesting;
    let end = from;
    for (; end < text.length; end++) {
      const keepsBlank = nesting.quoted || (this.#allowsBlanksInBrackets && nesting.depth > 0);
      if (text.charAt(end) === ' ' && !keepsBlank) break;
      nesting.step(text, end);
    }
    this.#operands.append(text.slice(from, end), this.#deck.locate(this.#card, from));
    this.#end = end;
  }

  /** True if `rest`, which the assembler takes as a remark, holds operands that the statement cannot do without. */
  #reportBlankAfterComma(rest: string): boolean {
    if (!this.#endsInComma || rest.trim() === '') return false;
    const isContinued = this.#card.marked || this.#nextHoldsOperands();
    const isAdjacentKeyword = KEYWORD_AHEAD.test(rest) && !rest.startsWith('  ');
    const closesBracket = this.#nesting.depth > 0 && rest.includes(')');
    const isVital = !isContinued && (closesBracket || (isAdjacentKeyword && VITAL_KEYWORD.test(rest)));
    if (isVital || isAdjacentKeyword || (!isContinued && KEYWORD_AHEAD.test(rest))) {
      const message = 'The blank after this comma ends the operands, so the rest of the line is a remark.';
      this.#deck.report(isVital ? 'error' : 'warning', this.#card, this.#end, message, 'Remove the blank.');
    }
    return isVital;
  }

  #nextHoldsOperands(): boolean {
    const next = this.#deck.peek();
    return next !== undefined && startsWithOperands(next);
  }

  /** Returns the offset at which the operands go on in the next card, or undefined if they are complete. */
  #followMark(): number | undefined {
    const next = this.#deck.peek();
    const isCut = this.#end >= END_COLUMN;
    if (!next || !(isIndented(next) || startsWithOperands(next)) || (isCut && this.#overflowsBefore(next))) {
      return this.#reportStrayMark(isCut);
    }
    const hasNoOperandsYet = this.#operands.text === '';
    if (!isCut && !this.#endsInComma && !hasNoOperandsYet) return this.#skipRemarks();

    const needsText = this.#endsInComma || hasNoOperandsYet;
    this.#advance(next);
    if (next.indent === CONTINUE_COLUMN - 1 || next.indent < 0) return CONTINUE_COLUMN - 1;
    if (isIndented(next) && !(needsText && startsWithOperands(next))) return CONTINUE_COLUMN - 1;
    if (!next.tabbed && !(hasNoOperandsYet && isIndented(next))) {
      const message = `This continuation starts in column ${next.indent + 1}.`;
      this.#deck.report('error', next, next.indent, message, `Start it in column ${CONTINUE_COLUMN}.`);
    }
    return next.indent;
  }

  /** Whether column 72 holds the operands' own text, although the next line could pass for a continuation. */
  #overflowsBefore(next: CardImage): boolean {
    if (!this.#nesting.quoted) return looksLikeStatement(next);
    const closesHere = this.#card.text.includes("'", END_COLUMN);
    return closesHere && (next.indent < 0 || looksLikeStatement(next));
  }

  #reportStrayMark(isCut: boolean): undefined {
    const card = this.#card;
    const column = `column ${MARK_COLUMN}, which marks a continuation`;
    if (isCut) {
      const subject = this.#nesting.quoted ? 'literal runs' : 'operands run';
      this.#deck.report('error', card, END_COLUMN, `The ${subject} into ${column}.`, CONTINUE_CURE);
      this.#scan(card.text, END_COLUMN);
    } else if (this.#endsInComma) {
      const cure = `Go on in column ${CONTINUE_COLUMN} of the next line, or remove the comma and the mark.`;
      this.#deck.report('error', card, END_COLUMN, `There is text in ${column}, but none follows.`, cure);
    } else {
      const cure = `Keep column ${MARK_COLUMN} blank.`;
      this.#deck.report('warning', card, END_COLUMN, `There is text in ${column}, but none follows.`, cure);
    }
    return undefined;
  }

  /** Once the operands are complete, a continuation only carries more of the remark. */
  #skipRemarks(): undefined {
    const [card, end] = [this.#card, this.#end];
    const next = this.#deck.peek();
    if (next && KEYWORD_AHEAD.test(next.body)) {
      const message = 'The operands end here without a comma, so the next line is a remark.';
      this.#deck.report('warning', card, end, message, 'Add a comma.');
      this.#deck.take();
      this.#deck.skipContinuations(next);
    } else {
      this.#deck.skipContinuations(card);
    }
    return undefined;
  }

  #followMissingMark(): number | undefined {
    const [card, next] = [this.#card, this.#deck.peek()];
    if (!next || isComment(next) || next.indent < 0 || !this.#goesOnIn(next)) return undefined;

    const found = card.text.search(MISPLACED_MARK);
    if (found >= this.#end || (found >= 0 && this.#nesting.quoted)) {
      const message = `The continuation mark is in column ${found + 1}.`;
      this.#deck.report('error', card, found, message, `Move it to column ${MARK_COLUMN}.`);
    } else {
      const message = 'The statement goes on in the next line, but has no continuation mark.';
      const comma = this.#endsInComma || this.#nesting.quoted ? '' : 'a comma after the last operand, and ';
      this.#deck.report('error', card, this.#end, message, `Put ${comma}an X in column ${MARK_COLUMN}.`);
    }
    const needsComma = !this.#endsInComma && !this.#nesting.isOpen && this.#operands.text !== '';
    if (needsComma) this.#operands.appendValue(',', this.#deck.locate(card, this.#end));
    this.#advance(next);
    return next.indent;
  }

  #goesOnIn(next: CardImage): boolean {
    if (!this.#nesting.isOpen) return startsWithOperands(next);
    return (isIndented(next) && !looksLikeStatement(next)) || startsWithOperands(next);
  }

  #advance(next: CardImage): void {
    this.#deck.take();
    this.#card = next;
  }
}
