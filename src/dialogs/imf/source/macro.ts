// Statements as IMF edits them, and their conversion from and to source lines.

import type { Card, Statement, Value } from '../../../base/cards/index.ts';
import {
  CONTINUE_COLUMN,
  cardImage,
  commaSeparated,
  Diagnostics,
  END_COLUMN,
  isBracketed,
  KEYWORD,
  LISTING_OPERATIONS,
  readCards,
} from '../../../base/cards/index.ts';

/** A statement as IMF edits it. Operands are kept as text, so those that IMF does not understand are not lost. */
export interface Macro {
  readonly label: string;
  readonly operation: string;
  /** As written, such as `BYTES=(40,10)`. */
  readonly operands: readonly string[];
  /** The comments and listing statements above it. */
  readonly comments: readonly string[];
  /** Its lines in the source, until it is changed. */
  readonly cards?: readonly string[] | undefined;
  /** The remarks after the operands on those lines. */
  readonly remarks?: readonly string[] | undefined;
}

/** One item needs no brackets. */
const LONE_ITEM = /^\(+([^(),]*)\)+$/;

const INDENT = ' '.repeat(CONTINUE_COLUMN - 1);
const OPERAND_TEXT = /^\s*(?:'[^']*'|[^\s'])*/;

export function newMacro(operation: string, ...operands: readonly string[]): Macro {
  return { label: '', operation, operands, comments: [] };
}

/** A changed statement is laid out afresh, and its remarks become comments above it. */
export function changed(macro: Macro, operands: readonly string[], label = macro.label): Macro {
  if (label === macro.label && operands.join() === macro.operands.join()) return macro;
  const comments = [...macro.comments, ...(macro.remarks ?? []).map((remark) => `* ${remark}`)];
  return { label, operation: macro.operation, operands, comments };
}

export function keywordOf(operand: string): string | undefined {
  return KEYWORD.exec(operand)?.[1]?.toUpperCase();
}

/** A path is a keyword and then item numbers: `PARENT.2.1` is X in `PARENT=((A),(X,P,B))`. Empty if there is none. */
export function operandAt(macro: Macro | undefined, path: string): string {
  const [keyword = '', ...items] = path.split('.');
  const value = macro?.operands.find((operand) => keywordOf(operand) === keyword)?.slice(keyword.length + 1) ?? '';
  const found = items.reduce((text, item) => itemsOf(text)[Number(item) - 1] ?? '', value);
  return found.includes("'") ? found : found.toUpperCase();
}

/** An empty value removes the operand, or leaves a hole in its list. */
export function withOperand(macro: Macro, path: string, value: string): Macro {
  const [keyword = '', ...items] = path.split('.');
  const whole = withItem(operandAt(macro, keyword), items.map(Number), value).replace(LONE_ITEM, '$1');
  const replacement = whole ? [`${keyword}=${whole}`] : [];
  const index = macro.operands.findIndex((operand) => keywordOf(operand) === keyword);
  const operands = index < 0 ? [...macro.operands, ...replacement] : macro.operands.toSpliced(index, 1, ...replacement);
  return changed(macro, operands);
}

/** A lone value counts as a list of one. */
export function itemsOf(value: string): string[] {
  return isBracketed(value) ? commaSeparated(value.slice(1, -1)) : [value];
}

function withItem(list: string, [number, ...deeper]: readonly number[], value: string): string {
  if (number === undefined) return value;
  const items = itemsOf(list);
  items[number - 1] = withItem(items[number - 1] ?? '', deeper, value);
  const text = items.join().replace(/,+$/, '');
  return text && `(${text})`;
}

/** The indexes from a statement up to the next whose operation is not among `members`. */
export function blockAt(macros: readonly Macro[], start: number, members: readonly string[]): [number, number] {
  const end = macros.findIndex(({ operation }, i) => i > start && !members.includes(operation));
  return [start, end < 0 ? macros.length : end];
}

/** The index of the nearest statement of this operation at or above `index`, or -1. */
export function enclosingIndex(macros: readonly Macro[], index: number, operation: string): number {
  return macros.findLastIndex((macro, i) => i <= index && macro.operation === operation);
}

/** Reads lines as they are written, with no symbol replaced. `tail` is what follows the last statement. */
export function readMacros(lines: readonly string[]): { macros: Macro[]; tail: string[] } {
  const macros: Macro[] = [];
  let taken = 0;
  for (const card of readCards({ file: '', text: lines.join('\n') }, new Diagnostics())) {
    const operation = card.operation.text.toUpperCase();
    if (LISTING_OPERATIONS.has(operation)) continue;
    const first = card.operation.locate(0).line - 1;
    const cards = lines.slice(first, endOf(card, lines));
    const items = commaSeparated(card.operands.text);
    const operands = items.slice(0, items.findLastIndex(Boolean) + 1);
    const remarks = remarksOn(cards, card);
    macros.push({ label: card.label.text, operation, operands, comments: lines.slice(taken, first), cards, remarks });
    taken = first + cards.length;
  }
  return { macros, tail: lines.slice(taken) };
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
  return macros.flatMap((macro) => [...macro.comments, ...(macro.cards ?? layOut(macro))]);
}

export function textOfMacros(macros: readonly Macro[]): string {
  return `${linesOfMacros(macros).join('\n')}\n`;
}

/** The operation in column 10, operands from column 16, and continuation after a comma where possible. */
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

/** A statement that was expanded from symbols, macros or COPY, as plain source. */
export function macroOf({ label = '', operation, operands }: Statement): Macro {
  const written = operands.map(({ keyword, value }) => (keyword ? `${keyword}=` : '') + textOf(value));
  return { label, operation, operands: written, comments: [] };
}

function textOf(value: Value): string {
  if (value.kind === 'list') return `(${value.items.map(textOf).join()})`;
  return value.kind === 'word' ? value.text : `${value.prefix}'${value.text.replace(/['&]/g, '$&$&')}'`;
}
