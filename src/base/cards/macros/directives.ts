// The assembler's own instructions: AIF and AGO, the SET symbols, and EQU.

import { MAX_SYMBOL_VALUE_LENGTH } from '../../limits/index.ts';
import type { SourceLocation } from '../diagnostic.ts';
import { LocatedText } from '../located-text.ts';
import type { Card } from '../read-cards.ts';
import { StatementFault } from './budget.ts';
import { Expression, ORDINARY_SYMBOL, type Symbols, VARIABLE } from './expression.ts';
import type { SetSymbol, SetType, SymbolKind, SymbolValue } from './scope.ts';

export interface Branch {
  /** A sequence symbol, in upper case and with its period. */
  readonly target: string;
  readonly at: SourceLocation;
}

const SEQUENCE_SYMBOL = /\.[A-Za-z@#$_][\w@#$]*/y;

const NAME_REMEDY = 'Write a name such as &COUNT.';

/** Literals and words, joined by periods. */
const CHAIN = /(?:[\w@#$]*(?:'[^']*')+|[\w@#$]+)(?:\.(?:(?:'[^']*')+|[\w@#$]+))*/g;
const LINK = /[\w@#$]*(?:'[^']*')+|[\w@#$]+/g;
const ARITHMETIC = /^(?=.*\d\)*[-+*/])[\d()+*/-]+$/;
/** A literal that quotes operand syntax, not text: `'(PROT,NUM)'`, `'ATTR='`, `'=(PROT,NUM)'`. */
const QUOTED_SYNTAX = /^'(\([^' ]*\)|[A-Z]+=[^' ]*|=\([^' ]*\))'$/;
const KEYWORD = /^[A-Z]+$/i;

/** `AIF (condition).A,(condition).B` takes the first branch whose condition holds. */
export function conditionalBranch(operands: Expression): Branch | undefined {
  do {
    const holds = bracketedNumber(operands) !== 0;
    const branch = readBranch(operands);
    if (holds) return branch;
  } while (operands.skip(','));
  operands.expectEnd();
  return undefined;
}

/** `AGO .A`, or `AGO (n).A,.B`, which takes the nth branch if there is one. */
export function unconditionalBranch(operands: Expression): Branch | undefined {
  const position = operands.sees('(') ? bracketedNumber(operands) : 1;
  const branches = [readBranch(operands)];
  while (operands.skip(',')) branches.push(readBranch(operands));
  return branches[position - 1];
}

function bracketedNumber(operands: Expression): number {
  operands.expect('(');
  const value = operands.number();
  operands.match(/ */y);
  operands.expect(')');
  return value;
}

function readBranch(operands: Expression): Branch {
  const at = operands.source.locate(operands.offset);
  const target = operands.match(SEQUENCE_SYMBOL)?.toUpperCase();
  if (target) return { target, at };
  throw operands.fault('Expected a sequence symbol here.', 'Write one such as .LOOP, with no blank before it.');
}

/** LCLA, LCLB, LCLC, GBLA, GBLB or GBLC. */
export function declareSymbols(card: Card, type: SetType, global: boolean, symbols: Symbols): void {
  const operands = new Expression(card.operands, symbols);
  do {
    operands.skip('&');
    const name = operands.match(ORDINARY_SYMBOL)?.toUpperCase();
    if (!name) throw operands.fault('Expected a variable symbol here.', NAME_REMEDY);
    declare(operands, name, type, { global, array: operands.subscripts().length > 0 });
  } while (operands.skip(',') && !operands.atEnd);
  operands.expectEnd();
}

/** SETA, SETB or SETC. Several operands fill an array from the subscript on. */
export function setSymbol(card: Card, type: SetType, symbols: Symbols): void {
  const label = new Expression(card.label, symbols);
  const name = label.match(VARIABLE)?.toUpperCase();
  if (!name) throw label.fault(`SET${type} needs a variable symbol in column 1.`, NAME_REMEDY);
  const [first] = label.subscripts();
  label.expectEnd();
  if (first !== undefined && first < 1) throw label.fault('A subscript starts at 1.', undefined, 0);
  const symbol = declare(label, name, type, { array: first !== undefined });

  const operands = new Expression(card.operands, symbols);
  let subscript = first ?? 0;
  do {
    symbol.values.set(subscript, evaluate(operands, type));
    symbol.highestSubscript = Math.max(symbol.highestSubscript, subscript++);
  } while (first !== undefined && operands.skip(','));
  operands.expectEnd();
}

function evaluate(expression: Expression, type: SetType): SymbolValue {
  if (type === 'A') return expression.number();
  if (type === 'B') return Number(expression.number() !== 0);
  const isBareWord = /^[\w@#$]+$/.test(expression.source.text);
  if (isBareWord) throw expression.fault('SETC needs a quoted string.', `Write '${expression.source.text}'.`);
  return String(expression.value());
}

function declare(place: Expression, name: string, type: SetType, kind: SymbolKind): SetSymbol {
  const { scope } = place.symbols;
  if (scope.isParameter(name)) throw place.fault(`&${name} is a parameter of the macro.`, 'Choose another name.', 0);
  const symbol = scope.declare(name, type, kind);
  if (symbol.type !== type) throw place.fault(`&${name} is already a SET${symbol.type} symbol.`, undefined, 0);
  return symbol;
}

/** The value of an EQU whose operand has had its own symbols replaced: a number, a word, a literal or a list. */
export function equatedValue({ label, operation, operands }: Card, symbols: Symbols): string {
  if (label.text === '' || operands.text === '') {
    const remedy = 'For example, from column 1: WIDTH EQU 20';
    throw new StatementFault(operation.locate(0), 'EQU needs a name and a value.', remedy);
  }
  if (!ARITHMETIC.test(operands.text)) return operands.text.replace(QUOTED_SYNTAX, '$1');
  return String(new Expression(operands, symbols).number());
}

/** Replaces the equated names in operands. As in MFS, a period joins an equated value to its neighbour. */
export function replaceEquates(source: LocatedText, equates: ReadonlyMap<string, string>): LocatedText {
  if (equates.size === 0 && !source.text.includes("'.'")) return source;
  const result = new LocatedText(source.locate(0));
  let copied = 0;
  for (const { 0: chain, index } of source.text.matchAll(CHAIN)) {
    const end = index + chain.length;
    const value = joinedValue(chain, equates);
    if (value === undefined || (source.text.charAt(end) === '=' && !KEYWORD.test(value))) continue;
    const at = source.locate(index);
    if (value.length > MAX_SYMBOL_VALUE_LENGTH) {
      throw new StatementFault(at, `This value is longer than ${MAX_SYMBOL_VALUE_LENGTH} characters.`);
    }
    result.appendSlice(source, copied, index).appendValue(value, at);
    copied = end;
  }
  return result.appendSlice(source, copied, source.text.length);
}

/** Undefined if the chain stays as it is. */
function joinedValue(chain: string, equates: ReadonlyMap<string, string>): string | undefined {
  if (!chain.includes('.') && !chain.includes("'")) return equates.get(chain.toUpperCase());
  const links = chain.match(LINK) ?? [];
  const values = links.map((link) => equates.get(link.toUpperCase()) ?? link);
  const isQuoted = (value: string): boolean => value.startsWith("'");
  const joinsLiterals = links.length > 1 && links.every(isQuoted);
  if (!joinsLiterals && !links.some((link) => equates.has(link.toUpperCase()))) return undefined;
  if (!values.some(isQuoted)) return values.join('');
  return `'${values.map((value) => (isQuoted(value) ? value.slice(1, -1) : value)).join('')}'`;
}
