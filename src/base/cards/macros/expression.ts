// The expressions of conditional assembly, and the substitution of variable symbols.

import { DEFAULT_CODE_PAGE } from '../../codec/index.ts';
import { MAX_EXPRESSION_DEPTH, MAX_SYMBOL_VALUE_LENGTH } from '../../limits/index.ts';
import { LocatedText } from '../located-text.ts';
import { Nesting } from '../parse-operands.ts';
import { type Budget, StatementFault } from './budget.ts';
import type { Scope, SymbolValue } from './scope.ts';

export const VARIABLE = /&([A-Za-z@#$_][\w@#$]*)/y;
export const ORDINARY_SYMBOL = /[A-Za-z@#$_][\w@#$]*/y;
const SELF_DEFINING_TERM = /\d+|[XBC]'[^']*'/iy;
const ATTRIBUTE = /([KNT])'(?=&)/iy;
const CASE_FUNCTION = /(UPPER|LOWER)\b */iy;
const NOT = / *NOT\b */iy;
const BLANKS = / */y;

const MAX_SUBSTITUTED_LENGTH = 65_536;

export interface Symbols {
  readonly scope: Scope;
  readonly budget: Budget;
  /** What EQU has defined. */
  readonly equates: ReadonlyMap<string, string>;
}

type Reference = [name: string, subscripts: number[]];

/** Sticky patterns for the binary operators, from the loosest to the tightest. */
const PRECEDENCE = [/ *(X?OR)\b */iy, / *(AND)\b */iy, / *(EQ|NE|LT|LE|GT|GE)\b */iy, / *([+-]) */y, / *([*/]) */y];
const RELATION_LEVEL = 2;

/** Each is given the sign of a comparison. */
const RELATIONS: Readonly<Record<string, (order: number) => boolean>> = {
  EQ: (order) => order === 0,
  NE: (order) => order !== 0,
  LT: (order) => order < 0,
  LE: (order) => order <= 0,
  GT: (order) => order > 0,
  GE: (order) => order >= 0,
};

const ARITHMETIC: Readonly<Record<string, (left: number, right: number) => number>> = {
  OR: (left, right) => left | right,
  XOR: (left, right) => left ^ right,
  AND: (left, right) => left & right,
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  // The assembler defines division by zero as zero.
  '/': (left, right) => (right === 0 ? 0 : Math.trunc(left / right)),
};

/** Evaluates the expressions of conditional assembly as it reads them. A truth value is 0 or 1. */
export class Expression {
  offset = 0;
  #depth = 0;

  constructor(
    readonly source: LocatedText,
    readonly symbols: Symbols,
  ) {}

  get atEnd(): boolean {
    return this.offset >= this.source.text.length;
  }

  sees(text: string): boolean {
    return this.source.text.startsWith(text, this.offset);
  }

  /** Skips `text`, if it is next. */
  skip(text: string): boolean {
    if (!this.sees(text)) return false;
    this.offset += text.length;
    return true;
  }

  /** Skips a match of a sticky pattern, and returns its first group, or else all of it. */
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

  fault(message: string, remedy?: string, offset = this.offset): StatementFault {
    return new StatementFault(this.source.locate(offset), message, remedy);
  }

  value(): SymbolValue {
    return this.#binary(0);
  }

  number(): number {
    const start = this.offset;
    return this.#toNumber(this.value(), start);
  }

  /** A bracketed list of numbers, if one is next. */
  subscripts(): number[] {
    if (!this.skip('(')) return [];
    const subscripts = [this.number()];
    while (this.skip(',')) subscripts.push(this.number());
    this.expect(')');
    return subscripts;
  }

  /** The whole text with its variable symbols replaced. In a literal, an `&` that names none is plain text. */
  substituted(): LocatedText {
    const { source } = this;
    const result = new LocatedText(source.locate(0));
    const nesting = new Nesting();
    let copied = 0;
    while (!this.atEnd) {
      const start = this.offset;
      if (this.skip('&&')) continue;
      if (!this.#seesVariable(nesting.quoted)) {
        nesting.step(source.text, this.offset++);
        continue;
      }
      result.appendSlice(source, copied, start).appendValue(this.#variableText(), source.locate(start));
      copied = this.offset;
      this.#checkLength(result.text.length, MAX_SUBSTITUTED_LENGTH);
    }
    return result.appendSlice(source, copied, source.text.length);
  }

  #binary(level: number): SymbolValue {
    const pattern = PRECEDENCE[level];
    if (!pattern) return this.#nested(() => this.#unary());
    if (level === RELATION_LEVEL && this.match(NOT)) {
      return Number(this.#nested(() => this.#toNumber(this.#binary(level))) === 0);
    }
    let left = this.#binary(level + 1);
    for (let operator = this.match(pattern); operator; operator = this.match(pattern)) {
      left = this.#apply(operator.toUpperCase(), left, this.#binary(level + 1));
    }
    return left;
  }

  #apply(operator: string, left: SymbolValue, right: SymbolValue): number {
    const relation = RELATIONS[operator];
    if (relation) return Number(relation(compare(left, right)));
    const result = ARITHMETIC[operator]?.(this.#toNumber(left), this.#toNumber(right)) ?? 0;
    if (result !== (result | 0)) throw this.fault('The result does not fit in 32 bits.', undefined, 0);
    return result;
  }

  #unary(): SymbolValue {
    this.match(BLANKS);
    if (this.skip('-')) return -this.#toNumber(this.#binary(PRECEDENCE.length));
    if (this.skip('+')) return this.#toNumber(this.#binary(PRECEDENCE.length));
    let value = this.#primary();
    while (typeof value === 'string' && (this.skip('.') || this.sees("'")) && !this.atEnd) {
      value += String(this.#primary());
      this.#checkLength(value.length, MAX_SYMBOL_VALUE_LENGTH);
    }
    return value;
  }

  #primary(): SymbolValue {
    const start = this.offset;
    if (this.sees("'")) return this.#string();
    if (this.skip('(')) return this.#bracketed();
    if (this.sees('&')) {
      const value = this.#valueOf(this.#reference());
      return typeof value === 'string' ? (selfDefiningTerm(value) ?? value) : value;
    }
    const attribute = this.match(ATTRIBUTE)?.toUpperCase();
    if (attribute) return this.#attribute(attribute);
    const caseFunction = this.match(CASE_FUNCTION)?.toUpperCase();
    if (caseFunction) {
      const text = String(this.#binary(PRECEDENCE.length));
      return caseFunction === 'UPPER' ? text.toUpperCase() : text.toLowerCase();
    }
    const term = this.match(SELF_DEFINING_TERM) ?? this.match(ORDINARY_SYMBOL);
    if (term === undefined) throw this.fault('Expected a number, a quoted string or a symbol here.');
    return this.#toNumber(term, start);
  }

  /** Before a string, a bracket holds the number of times to repeat it. */
  #bracketed(): SymbolValue {
    const value = this.value();
    this.match(BLANKS);
    this.expect(')');
    if (!this.sees("'")) return value;
    const [times, text] = [Math.max(0, this.#toNumber(value)), this.#string()];
    this.#checkLength(times * text.length, MAX_SYMBOL_VALUE_LENGTH);
    this.symbols.budget.spendOnValue(times * text.length);
    return text.repeat(times);
  }

  #string(): string {
    const start = this.offset++;
    let text = '';
    while (this.sees("''") || !this.skip("'")) {
      if (this.atEnd) throw this.fault('This string has no closing quote.', undefined, start);
      text += this.#stringPiece();
      this.#checkLength(text.length, MAX_SYMBOL_VALUE_LENGTH);
    }
    return this.sees('(') ? this.#substring(text) : text;
  }

  #stringPiece(): string {
    if (this.skip("''")) return "'";
    if (this.skip('&&')) return '&&';
    return this.#seesVariable(false) ? this.#variableText() : this.source.text.charAt(this.offset++);
  }

  #substring(text: string): string {
    const opening = this.offset++;
    const start = this.number();
    this.expect(',');
    const length = this.skip('*') ? text.length : this.number();
    this.expect(')');
    if (start < 1 || length < 0) throw this.fault('A substring starts at 1 or later.', undefined, opening);
    return text.slice(start - 1, start - 1 + length);
  }

  #attribute(attribute: string): SymbolValue {
    const reference = this.#reference();
    if (attribute === 'N') return this.symbols.scope.count(...reference);
    const text = String(this.#valueOf(reference));
    if (attribute === 'K') return text.length;
    if (text === '') return 'O';
    return selfDefiningTerm(text) === undefined ? 'U' : 'N';
  }

  #seesVariable(mustBeDefined: boolean): boolean {
    if (!this.sees('&')) return false;
    const start = this.offset;
    const name = this.match(VARIABLE)?.toUpperCase();
    this.offset = start;
    return name !== undefined && (!mustBeDefined || this.symbols.scope.has(name));
  }

  /** A period ends the symbol and is dropped. As in the assembler, a number loses its sign. */
  #variableText(): string {
    const value = this.#valueOf(this.#reference());
    this.skip('.');
    return typeof value === 'number' ? String(Math.abs(value)) : value;
  }

  #valueOf(reference: Reference): SymbolValue {
    const value = this.symbols.scope.value(...reference);
    this.symbols.budget.spendOnValue(String(value).length);
    return value;
  }

  #reference(): Reference {
    const start = this.offset;
    const name = this.match(VARIABLE)?.toUpperCase() ?? '';
    if (!this.symbols.scope.has(name)) {
      const remedy = `Give it a value first, as in: &${name} SETC 'A'. For an ampersand itself, write &&.`;
      throw this.fault(`The symbol &${name} is not defined.`, remedy, start);
    }
    return [name, this.symbols.scope.takesSubscripts(name) ? this.subscripts() : []];
  }

  #toNumber(value: SymbolValue, offset = 0): number {
    if (typeof value === 'number') return value;
    const number = selfDefiningTerm(this.symbols.equates.get(value.toUpperCase()) ?? (value || '0'));
    if (number === undefined) throw this.fault(`${value} is not a number.`, undefined, offset);
    return number;
  }

  #nested<T>(evaluate: () => T): T {
    if (++this.#depth > MAX_EXPRESSION_DEPTH)
      throw this.fault(`This expression is nested more than ${MAX_EXPRESSION_DEPTH} deep.`);
    const value = evaluate();
    this.#depth--;
    return value;
  }

  #checkLength(length: number, limit: number): void {
    if (length > limit) throw this.fault(`The text grows beyond the limit of ${limit} characters.`, undefined, 0);
  }
}

export function substitute(source: LocatedText, symbols: Symbols): LocatedText {
  return source.text.includes('&') ? new Expression(source, symbols).substituted() : source;
}

/** Of two strings the shorter is less, and those of one length compare in EBCDIC. */
function compare(left: SymbolValue, right: SymbolValue): number {
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  const [a, b] = [String(left), String(right)];
  return a.length - b.length || Buffer.compare(DEFAULT_CODE_PAGE.encode(a), DEFAULT_CODE_PAGE.encode(b));
}

/** The number that a term such as `12`, `X'0C'`, `B'1100'` or `C'A'` stands for. */
function selfDefiningTerm(text: string): number | undefined {
  if (/^\d{1,10}$/.test(text)) return Number(text);
  if (/^X'[\dA-F]{1,8}'$/i.test(text)) return Number.parseInt(text.slice(2), 16) | 0;
  if (/^B'[01]{1,32}'$/i.test(text)) return Number.parseInt(text.slice(2), 2) | 0;
  if (!/^C'[^']{1,4}'$/i.test(text)) return undefined;
  return DEFAULT_CODE_PAGE.encode(text.slice(2, -1)).reduce((sum, byte) => (sum << 8) | byte, 0);
}
