// Splits a statement's operand text into keywords, lists, literals and words.

import { MAX_BRACKET_DEPTH } from '../limits/index.ts';
import type { Diagnostics } from './diagnostic.ts';
import { type SyntaxFault, TOO_DEEP, UNCLOSED, UNOPENED } from './keyword-syntax.ts';
import type { LocatedText } from './located-text.ts';
import type { Operand, Value } from './statement.ts';

export const KEYWORD = /^([A-Za-z@#$_][\w@#$]*)=/;
const FOREIGN_QUOTES = '"‘’“”';
const ATTRIBUTE_QUOTE = /(?:^|[^\w@#$&])[DKLNT]'&$/i;

interface Range {
  readonly start: number;
  readonly end: number;
}

export function parseOperands(source: LocatedText, diagnostics: Diagnostics): Operand[] {
  const ranges = splitAtCommas(source.text);
  // The operands before an error still count.
  const fault = reportImbalance(source, diagnostics);
  const valid = fault === undefined ? ranges : ranges.filter(({ end }) => end < fault);

  const startsWithLoneComma = source.text.startsWith(',') && source.locate(0).line !== source.locate(1).line;
  const operands = valid.slice(startsWithLoneComma ? 1 : 0).map((range) => parseOperand(source, range));
  const lastPositional = operands.findLastIndex(({ keyword, value }) => !keyword && !isEmpty(value));
  // A filtered array has spare room, which every statement would keep.
  return operands.filter(({ keyword }, index) => keyword || index <= lastPositional).slice();
}

/** Reports the first unmatched quote or bracket, and returns its offset. */
export function reportImbalance(source: LocatedText, diagnostics: Diagnostics): number | undefined {
  const fault = findImbalance(source.text);
  if (fault) diagnostics.error(source.locate(fault.offset), fault.message, fault.remedy);
  return fault?.offset;
}

/** An omitted item of a list, or a keyword with nothing after it. */
export function isEmpty(value: Value): boolean {
  return value.kind === 'word' && value.text === '';
}

function parseOperand(source: LocatedText, { start, end }: Range): Operand {
  const [prefix = '', keyword] = KEYWORD.exec(source.text.slice(start, end)) ?? [];
  const value = parseValue(source, { start: start + prefix.length, end });
  return { keyword: keyword?.toUpperCase(), value, at: source.locate(start) };
}

function parseValue(source: LocatedText, { start, end }: Range): Value {
  const text = source.text.slice(start, end);
  const at = source.locate(start);
  if (isBracketed(text)) {
    const items = splitAtCommas(source.text, { start: start + 1, end: end - 1 });
    return { kind: 'list', items: items.map((item) => parseValue(source, item)), at };
  }
  const quote = text.indexOf("'");
  const inside = text.slice(quote + 1, -1);
  if (quote < 0 || !text.endsWith("'") || inside.replaceAll("''", '').includes("'")) return { kind: 'word', text, at };
  return { kind: 'literal', prefix: text.slice(0, quote).toUpperCase(), text: inside.replace(/(['&])\1/g, '$1'), at };
}

function findImbalance(text: string): SyntaxFault | undefined {
  const nesting = new Nesting();
  let [quote, bracket] = [0, 0];
  for (let offset = 0; offset < text.length; offset++) {
    if (!nesting.quoted && text.charAt(offset - 1) !== "'") quote = offset;
    if (!nesting.isOpen) bracket = offset;
    nesting.step(text, offset);
    const fault = nesting.quoted ? undefined : faultAt(text.charAt(offset), nesting.depth);
    if (fault) return { offset, ...fault };
  }
  if (nesting.quoted) {
    const remedy = 'Close it with a quote. Write a quote inside a literal twice.';
    return { offset: quote, message: 'This literal has no closing quote.', remedy };
  }
  const remedy = 'Close it, and leave no blank inside the brackets.';
  return nesting.isOpen ? { offset: bracket, ...UNCLOSED, remedy } : undefined;
}

function faultAt(character: string, depth: number): Omit<SyntaxFault, 'offset'> | undefined {
  if (depth < 0) return UNOPENED;
  if (depth > MAX_BRACKET_DEPTH) return TOO_DEEP;
  if (!FOREIGN_QUOTES.includes(character)) return undefined;
  return { message: `${character} does not start a literal.`, remedy: "Use plain ' quotes." };
}

/** Follows quotes and brackets through operands, a character at a time. */
export class Nesting {
  quoted = false;
  depth = 0;

  get isOpen(): boolean {
    return this.quoted || this.depth > 0;
  }

  step(text: string, offset: number): void {
    const character = text.charAt(offset);
    if (character === "'") this.quoted = !this.quoted && !isAttributeQuote(text, offset);
    else if (this.quoted) return;
    else if (character === '(') this.depth++;
    else if (character === ')') this.depth--;
  }
}

/** The quote of `N'&LIST` opens no literal. */
function isAttributeQuote(text: string, offset: number): boolean {
  return text.charAt(offset + 1) === '&' && ATTRIBUTE_QUOTE.test(text.slice(Math.max(0, offset - 2), offset + 2));
}

/** Splits at the commas that stand outside quotes and brackets. */
export function splitAtCommas(text: string, { start, end }: Range = { start: 0, end: text.length }): Range[] {
  const parts: Range[] = [];
  const nesting = new Nesting();
  let from = start;
  for (let offset = start; offset < end; offset++) {
    nesting.step(text, offset);
    if (text.charAt(offset) !== ',' || nesting.isOpen) continue;
    parts.push({ start: from, end: offset });
    from = offset + 1;
  }
  return [...parts, { start: from, end }];
}

/** The texts of `splitAtCommas`. Empty text has no parts. */
export function commaSeparated(text: string): string[] {
  return text === '' ? [] : splitAtCommas(text).map(({ start, end }) => text.slice(start, end));
}

/** Whether one pair of brackets encloses all of the text. */
export function isBracketed(text: string): boolean {
  if (!text.startsWith('(')) return false;
  const nesting = new Nesting();
  for (let offset = 0; offset < text.length; offset++) {
    nesting.step(text, offset);
    if (!nesting.isOpen) return offset === text.length - 1;
  }
  return false;
}
