// Reads assembler cards into statements as written: it joins continuations, drops remarks and reports bad layout.
import { words } from '../text/index.ts';
import {
  type CardImage,
  CONTINUE_COLUMN,
  cardImage,
  END_COLUMN,
  isComment,
  isIndented,
  looksLikeStatement,
  MARK_COLUMN,
  startsWithOperands,
} from './card-image.ts';
import type { Diagnostic, Diagnostics, SourceLocation } from './diagnostic.ts';
import { isJcl } from './jcl.ts';
import { LocatedText } from './located-text.ts';
import { Nesting } from './parse-operands.ts';
import type { SourceFile } from './statement.ts';

/** A statement as written: continuations are joined and remarks dropped, but no symbol is replaced yet. */
export interface Card {
  readonly label: LocatedText;
  readonly operation: LocatedText;
  readonly operands: LocatedText;
  readonly faulty: boolean;
}

/** Statements that only shape the assembler's listing. */
export const LISTING_OPERATIONS = new Set(words('TITLE PRINT SPACE EJECT CEJECT AEJECT ASPACE PUSH POP ISEQ PUNCH'));

/** What follows one of these is a remark, even if it holds a quote or a bracket. */
const WITHOUT_OPERANDS = new Set(words('MACRO MEND MEXIT ANOP EJECT END FINISH DBDGEN MSGEND FMTEND ENDDO'));
const WITH_EXPRESSIONS = new Set(['AIF', 'AGO', 'SETA', 'SETB', 'SETC', 'ACTR']);

const FIELDS = /^(\S*)( *)(\S*) */;
const OPERATION = /^(?:[A-Za-z@#$_][\w@#$]*|[\w@#$]*&[^=,']*)$/;

const KEYWORD_AHEAD = /^ +[A-Za-z][A-Za-z0-9]*=/;
/** If one of these ends up in a remark, IMS rejects the statement or it is useless. Other keywords are optional. */
const VITAL_KEYWORD = /[ ,](?:NAME|DBDNAME|PSBNAME|RMNAME|BYTES|START|KEYLEN|LTH)=/i;
const MISPLACED_MARK = /(?<=[ ,])[^\s,)'](?= *$| +\d{6,8} *$)/;
const CONTINUE_REMEDY = `Put an X in column ${MARK_COLUMN}, and resume in column ${CONTINUE_COLUMN} of the next line.`;

/** `onLine` is called for each line as it is read, and may throw to end the reading. */
export function readCards(source: SourceFile, diagnostics: Diagnostics, onLine?: (at: SourceLocation) => void): Card[] {
  const deck = new Deck(source, diagnostics, onLine);
  const cards: Card[] = [];
  for (let image = deck.take(); image; image = deck.take()) {
    const errorsBefore = diagnostics.errorCount;
    const fields = readFields(deck, image);
    if (fields) cards.push({ ...fields, faulty: diagnostics.errorCount > errorsBefore });
  }
  return cards;
}

function readFields(deck: Deck, image: CardImage): Omit<Card, 'faulty'> | undefined {
  if (image.indent < 0 || isComment(image) || isIndentedComment(deck, image)) return deck.skipContinuations(image);
  const located = (text: string, offset: number): LocatedText => {
    const at = deck.locate(image, offset);
    return new LocatedText(at).append(text, at);
  };
  const [head = '', label = '', gap = '', operation = ''] = FIELDS.exec(image.body) ?? [];
  const second = label.length + gap.length;

  if (OPERATION.test(operation)) {
    const operands = readOperands(deck, image, operation, head.length);
    return { label: located(label, 0), operation: located(operation, second), operands };
  }
  if (OPERATION.test(label)) {
    const message = `${label} starts in column 1, where it is a label and not an operation.`;
    deck.report('error', image, 0, message, 'Put at least one blank before the operation.');
    return { label: located('', 0), operation: located(label, 0), operands: readOperands(deck, image, label, second) };
  }
  return reportNoOperation(deck, image);
}

function readOperands(deck: Deck, image: CardImage, operation: string, start: number): LocatedText {
  const name = operation.toUpperCase();
  if (!WITHOUT_OPERANDS.has(name)) return new OperandField(deck, image, start, WITH_EXPRESSIONS.has(name)).read(start);
  deck.skipContinuations(image);
  return new LocatedText(deck.locate(image, start));
}

function isIndentedComment(deck: Deck, image: CardImage): boolean {
  if (image.body.charAt(image.indent) !== '*') return false;
  deck.report('warning', image, image.indent, 'In IMS, a comment must start in column 1.', 'Move the * to column 1.');
  return true;
}

function reportNoOperation(deck: Deck, image: CardImage): undefined {
  if (startsWithOperands(image)) {
    const remedy = `Mark column ${MARK_COLUMN} of the line above and continue in column ${CONTINUE_COLUMN}.`;
    deck.report('error', image, image.indent, 'These operands belong to no statement.', remedy);
  } else {
    const remedy = 'Write a label or a blank, the operation, a blank and the operands. A comment has * in column 1.';
    deck.report('error', image, image.indent, 'This line is not a statement.', remedy);
  }
  return deck.skipContinuations(image);
}

/** The lines of a file that are not JCL, taken one at a time. */
class Deck {
  readonly #cards: Iterator<CardImage, undefined>;
  /** The line that `take` will give. */
  next: CardImage | undefined;

  constructor(
    private readonly source: SourceFile,
    private readonly diagnostics: Diagnostics,
    private readonly onLine?: (at: SourceLocation) => void,
  ) {
    this.#cards = cardsOf(source);
    this.next = this.#cards.next().value;
  }

  take(): CardImage | undefined {
    const card = this.next;
    if (card) this.onLine?.(this.locate(card, 0));
    this.next = this.#cards.next().value;
    return card;
  }

  /** `offset` is 0-based. */
  locate(card: CardImage, offset: number): SourceLocation {
    return { file: this.source.file, line: card.line, column: offset + 1 };
  }

  report(severity: Diagnostic['severity'], card: CardImage, offset: number, message: string, remedy: string): void {
    this.diagnostics.report(severity, this.locate(card, offset), message, remedy);
  }

  /** Skips the lines that continue a comment or a remark, but not a line that was meant as a statement. */
  skipContinuations(first: CardImage): undefined {
    for (let card = first, next = this.next; card.marked && next && isIndented(next); next = this.next) {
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

/**
 * Gathers a statement's operands from its first card and those that continue it. After a mistake in the layout it
 * reads what was meant, so that one mistake gives one message.
 */
class OperandField {
  readonly #nesting = new Nesting();
  readonly #operands: LocatedText;
  /** The offset in the current card at which its operands stop. */
  #end = 0;

  constructor(
    private readonly deck: Deck,
    private card: CardImage,
    start: number,
    private readonly allowsBlanksInBrackets: boolean,
  ) {
    this.#operands = new LocatedText(deck.locate(card, start));
  }

  read(start: number): LocatedText {
    for (let from: number | undefined = start; from !== undefined; ) {
      this.#scanCard(from);
      from = this.card.marked ? this.#followMark() : this.#followMissingMark();
    }
    return this.#operands;
  }

  get #endsInComma(): boolean {
    return !this.#nesting.quoted && this.card.text.charAt(this.#end - 1) === ',';
  }

  #scanCard(from: number): void {
    const { body, marked } = this.card;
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
      const keepsBlank = nesting.quoted || (this.allowsBlanksInBrackets && nesting.depth > 0);
      if (text.charAt(end) === ' ' && !keepsBlank) break;
      nesting.step(text, end);
    }
    this.#operands.append(text.slice(from, end), this.deck.locate(this.card, from));
    this.#end = end;
  }

  /** True if `rest`, which the assembler takes as a remark, holds operands that the statement cannot do without. */
  #reportBlankAfterComma(rest: string): boolean {
    if (!this.#endsInComma || rest.trim() === '') return false;
    const isContinued = this.card.marked || this.#nextHoldsOperands();
    const isAdjacentKeyword = KEYWORD_AHEAD.test(rest) && !rest.startsWith('  ');
    const closesBracket = this.#nesting.depth > 0 && rest.includes(')');
    const isVital = !isContinued && (closesBracket || (isAdjacentKeyword && VITAL_KEYWORD.test(rest)));
    if (isVital || isAdjacentKeyword || (!isContinued && KEYWORD_AHEAD.test(rest))) {
      const message = 'The blank after this comma ends the operands, so the rest of the line is a remark.';
      this.deck.report(isVital ? 'error' : 'warning', this.card, this.#end, message, 'Remove the blank.');
    }
    return isVital;
  }

  #nextHoldsOperands(): boolean {
    return this.deck.next !== undefined && startsWithOperands(this.deck.next);
  }

  /** Returns the offset at which the operands continue on the next card, or undefined if they are complete. */
  #followMark(): number | undefined {
    const next = this.deck.next;
    const isCut = this.#end >= END_COLUMN;
    if (!next || !(isIndented(next) || startsWithOperands(next)) || (isCut && this.#overflowsBefore(next))) {
      return this.#reportStrayMark(isCut);
    }
    const hasNoOperandsYet = this.#operands.text === '';
    const needsText = this.#endsInComma || hasNoOperandsYet;
    if (!isCut && !needsText) return this.#skipRemarks(next);

    this.#advance(next);
    if (next.indent === CONTINUE_COLUMN - 1 || next.indent < 0) return CONTINUE_COLUMN - 1;
    if (isIndented(next) && !(needsText && startsWithOperands(next))) return CONTINUE_COLUMN - 1;
    if (!next.tabbed && !(hasNoOperandsYet && isIndented(next))) {
      const message = `This continuation starts in column ${next.indent + 1}.`;
      this.deck.report('error', next, next.indent, message, `Start it in column ${CONTINUE_COLUMN}.`);
    }
    return next.indent;
  }

  /** Whether column 72 holds the operands' own text, although the next line looks like a continuation. */
  #overflowsBefore(next: CardImage): boolean {
    if (!this.#nesting.quoted) return looksLikeStatement(next);
    const closesHere = this.card.text.includes("'", END_COLUMN);
    return closesHere && (next.indent < 0 || looksLikeStatement(next));
  }

  #reportStrayMark(isCut: boolean): undefined {
    const card = this.card;
    const column = `column ${MARK_COLUMN}, which marks a continuation`;
    if (isCut) {
      const subject = this.#nesting.quoted ? 'literal runs' : 'operands run';
      this.deck.report('error', card, END_COLUMN, `The ${subject} into ${column}.`, CONTINUE_REMEDY);
      this.#scan(card.text, END_COLUMN);
    } else if (this.#endsInComma) {
      const remedy = `Continue in column ${CONTINUE_COLUMN} of the next line, or remove the comma and the mark.`;
      this.deck.report('error', card, END_COLUMN, `There is text in ${column}, but none follows.`, remedy);
    } else {
      const remedy = `Keep column ${MARK_COLUMN} blank.`;
      this.deck.report('warning', card, END_COLUMN, `There is text in ${column}, but none follows.`, remedy);
    }
  }

  /** Once the operands are complete, a continuation only carries more of the remark. */
  #skipRemarks(next: CardImage): undefined {
    if (!KEYWORD_AHEAD.test(next.body)) return this.deck.skipContinuations(this.card);
    const message = 'The operands end here without a comma, so the next line is a remark.';
    this.deck.report('warning', this.card, this.#end, message, 'Add a comma.');
    this.deck.take();
    return this.deck.skipContinuations(next);
  }

  #followMissingMark(): number | undefined {
    const [card, next] = [this.card, this.deck.next];
    if (!next || isComment(next) || next.indent < 0 || !this.#continuesIn(next)) return undefined;

    const found = card.text.search(MISPLACED_MARK);
    if (found >= this.#end || (found >= 0 && this.#nesting.quoted)) {
      const message = `The continuation mark is in column ${found + 1}.`;
      this.deck.report('error', card, found, message, `Move it to column ${MARK_COLUMN}.`);
    } else {
      const message = 'The statement continues on the next line, but has no continuation mark.';
      const comma = this.#endsInComma || this.#nesting.quoted ? '' : 'a comma after the last operand, and ';
      this.deck.report('error', card, this.#end, message, `Put ${comma}an X in column ${MARK_COLUMN}.`);
    }
    const needsComma = !this.#endsInComma && !this.#nesting.isOpen && this.#operands.text !== '';
    if (needsComma) this.#operands.appendValue(',', this.deck.locate(card, this.#end));
    this.#advance(next);
    return next.indent;
  }

  #continuesIn(next: CardImage): boolean {
    return startsWithOperands(next) || (this.#nesting.isOpen && isIndented(next) && !looksLikeStatement(next));
  }

  #advance(next: CardImage): void {
    this.deck.take();
    this.card = next;
  }
}
