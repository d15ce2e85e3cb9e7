import { CONTINUE_COLUMN, cardImage, END_COLUMN } from '../../../base/cards/card-image.ts';
import { Diagnostics } from '../../../base/cards/diagnostic.ts';
import { commaSeparated } from '../../../base/cards/nesting.ts';
import { type Card, LISTING_OPERATIONS, readCards } from '../../../base/cards/read-cards.ts';
import type { Statement, Value } from '../../../base/cards/statement.ts';
import type { Macro } from './macro.ts';

const INDENT = ' '.repeat(CONTINUE_COLUMN - 1);
const OPERAND_TEXT = /^\s*(?:'[^']*'|[^\s'])*/;

/** Reads lines as they are written, with no symbol replaced. `tail` is what follows the last statement. */
export function readMacros(lines: readonly string[]): { macros: Macro[]; tail: string[] } {
  const macros: Macro[] = [];
  let taken = 0;
  for (const card of readCards({ file: '', text: lines.join('\n') }, new Diagnostics())) {
    const operation = card.operation.text.toUpperCase();
    if (LISTING_OPERATIONS.has(operation)) continue;
    const first = card.operation.locate(0).line - 1;
    const cards = lines.slice(first, endOf(card, lines));
    const operands = withoutEmptyTail(commaSeparated(card.operands.text));
    const remarks = remarksOn(cards, card);
    macros.push({ label: card.label.text, operation, operands, lead: lines.slice(taken, first), cards, remarks });
    taken = first + cards.length;
  }
  return { macros, tail: lines.slice(taken) };
}

function withoutEmptyTail(operands: readonly string[]): string[] {
  return operands.slice(0, operands.findLastIndex(Boolean) + 1);
}

/** The number of a statement's last line. Remarks may be continued after its operands have ended. */
function endOf({ operation, operands }: Card, lines: readonly string[]): number {
  let last = Math.max(operation.locate(0).line, operands.text ? operands.locate(operands.text.length - 1).line : 0);
  while (cardImage(lines[last - 1] ?? '', last).marked && lines[last]?.startsWith(INDENT)) last++;
  return last;
}

function remarksOn(cards: readonly string[], { operation, operands }: Card): string[] {
  const firstLine = operation.locate(0).line;
  const lastLine = operands.text ? operands.locate(operands.text.length - 1).line : 0;
  return cards.flatMap((line, i) => {
    const { body } = cardImage(line, 0);
    const rest = i === 0 ? body.replace(/^\S*\s+\S+/, '') : body;
    const remark = (firstLine + i > lastLine ? rest : rest.replace(OPERAND_TEXT, '')).trim();
    return remark && !operands.text.includes(remark) ? [remark] : [];
  });
}

export function linesOfMacros(macros: readonly Macro[]): string[] {
  return macros.flatMap((macro) => [...macro.lead, ...(macro.cards ?? layOut(macro))]);
}

export function textOfMacros(macros: readonly Macro[]): string {
  return `${linesOfMacros(macros).join('\n')}\n`;
}

/** The operation in column 10, operands from column 16, and a break after a comma wherever one will do. */
function layOut({ label, operation, operands }: Macro): string[] {
  const cards: string[] = [];
  let card = `${label.padEnd(8)} ${operation.padEnd(5)} `;
  const continueWith = (rest: string): void => {
    cards.push(`${card.slice(0, END_COLUMN).padEnd(END_COLUMN)}X`);
    card = INDENT + rest;
  };
  for (const [i, operand] of operands.entries()) {
    const piece = i < operands.length - 1 ? `${operand},` : operand;
    if (i > 0 && card.length + piece.length > END_COLUMN) continueWith('');
    card += piece;
    while (card.length > END_COLUMN) continueWith(card.slice(END_COLUMN));
  }
  return [...cards, card.trimEnd()];
}

/** A statement that came out of symbols, macros or COPY, as plain source. */
export function macroOf({ label = '', operation, operands }: Statement): Macro {
  const written = operands.map(({ keyword, value }) => (keyword ? `${keyword}=` : '') + textOf(value));
  return { label, operation, operands: written, lead: [] };
}

function textOf(value: Value): string {
  if (value.kind === 'list') return `(${value.items.map(textOf).join()})`;
  return value.kind === 'word' ? value.text : `${value.prefix}'${value.text.replace(/['&]/g, '$&$&')}'`;
}
