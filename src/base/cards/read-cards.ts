import { words } from '../text/words.ts';
import { type CardImage, CONTINUE_COLUMN, isComment, MARK_COLUMN, startsWithOperands } from './card-image.ts';
import { Deck } from './deck.ts';
import type { Diagnostics, SourceLocation } from './diagnostic.ts';
import { LocatedText } from './located-text.ts';
import { OperandField } from './operand-field.ts';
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

/** `onLine` is told of each line as it is taken, and may throw to end the reading. */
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
  if (image.indent < 0 || isComment(image) || isIndentedComment(deck, image)) {
    deck.skipContinuations(image);
    return undefined;
  }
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
  reportNoOperation(deck, image);
  return undefined;
}

function readOperands(deck: Deck, image: CardImage, operation: string, start: number): LocatedText {
  const name = operation.toUpperCase();
  if (!WITHOUT_OPERANDS.has(name)) return new OperandField(deck, image, start, WITH_EXPRESSIONS.has(name)).read(start);
  deck.skipContinuations(image);
  return new LocatedText(deck.locate(image, start));
}

function isIndentedComment(deck: Deck, image: CardImage): boolean {
  if (image.body.charAt(image.indent) !== '*') return false;
  deck.report('warning', image, image.indent, 'IMS takes a comment only from column 1.', 'Move the * to column 1.');
  return true;
}

function reportNoOperation(deck: Deck, image: CardImage): void {
  if (startsWithOperands(image)) {
    const cure = `To continue, mark column ${MARK_COLUMN} of the line above and go on in column ${CONTINUE_COLUMN}.`;
    deck.report('error', image, image.indent, 'These operands belong to no statement.', cure);
  } else {
    const cure = 'Write a label or a blank, the operation, a blank and the operands. A comment has * in column 1.';
    deck.report('error', image, image.indent, 'This line is not a statement.', cure);
  }
  deck.skipContinuations(image);
}
