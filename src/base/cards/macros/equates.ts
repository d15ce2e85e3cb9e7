import { MAX_SYMBOL_VALUE_LENGTH } from '../../limits/limits.ts';
import { LocatedText } from '../located-text.ts';
import type { Card } from '../read-cards.ts';
import { Expression, type Symbols } from './expression.ts';
import { StatementFault } from './fault.ts';

/** Literals and words, joined by periods. */
const CHAIN = /(?:[\w@#$]*(?:'[^']*')+|[\w@#$]+)(?:\.(?:(?:'[^']*')+|[\w@#$]+))*/g;
const LINK = /[\w@#$]*(?:'[^']*')+|[\w@#$]+/g;
const ARITHMETIC = /^(?=.*\d\)*[-+*/])[\d()+*/-]+$/;
/** A literal that quotes operand syntax, not text: `'(PROT,NUM)'`, `'ATTR='`, `'=(PROT,NUM)'`. */
const QUOTED_SYNTAX = /^'(\([^' ]*\)|[A-Z]+=[^' ]*|=\([^' ]*\))'$/;
const KEYWORD = /^[A-Z]+$/i;

/** The value of an EQU whose operand has had its own symbols replaced: a number, a word, a literal or a list. */
export function equatedValue({ label, operation, operands }: Card, symbols: Symbols): string {
  if (label.text === '' || operands.text === '') {
    throw new StatementFault(
      operation.locate(0),
      'EQU needs a name and a value.',
      'Write, from column 1: WIDTH EQU 20',
    );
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
    if (value.length > MAX_SYMBOL_VALUE_LENGTH) {
      throw new StatementFault(
        source.locate(index),
        `This value is longer than ${MAX_SYMBOL_VALUE_LENGTH} characters.`,
      );
    }
    result.appendSlice(source, copied, index).appendValue(value, source.locate(index));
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
