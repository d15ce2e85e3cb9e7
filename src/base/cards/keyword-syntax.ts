// The KEYWORD(value,value) syntax of type-2 commands, DBRC's commands and utility control statements. Comments and
// continuation lines differ among those, so the caller deals with them first.
import { MAX_BRACKET_DEPTH } from '../limits/index.ts';

/** A word or a quoted value, a list in brackets, or a word with a list after it. */
export interface Term {
  /** As written, in its own case, less any quotes. Empty for a list that follows no word. */
  readonly text: string;
  /** Set for a quoted value: the type letter before the quote in upper case, as in X'C1', or '' if it has none. */
  readonly prefix?: string;
  /** Where it starts in the source, from 0. */
  readonly offset: number;
  readonly list?: {
    readonly terms: readonly Term[];
    /** The offset of the opening bracket. */
    readonly start: number;
    /** The offset of the closing bracket. Undefined if there is none. */
    readonly end: number | undefined;
  };
}

export interface SyntaxFault {
  readonly offset: number;
  readonly message: string;
  readonly remedy: string;
}

const TOKEN = /[()]|(?<prefix>[BCPX]?)(?<quoted>(?:'[^']*')+)|[^\s(),]+/gi;
export const UNCLOSED = { message: 'This bracket is never closed.', remedy: 'Add its closing bracket.' };
export const UNOPENED = { message: 'This closing bracket has no opening bracket.', remedy: 'Remove it, or add one.' };
export const TOO_DEEP = { message: `Brackets are nested more than ${MAX_BRACKET_DEPTH} deep.`, remedy: 'Remove some.' };

/**
 * Blanks and commas both separate terms, and blanks may stand before a word's bracket. A quote inside quotes is written
 * twice. A quote that has no partner, or stands inside a word, is an ordinary character. After a fault, `terms` has
 * all that could be read.
 */
export function parseTerms(source: string): { terms: readonly Term[]; fault: SyntaxFault | undefined } {
  const tokens = [...source.matchAll(TOKEN)];
  let next = 0;
  let fault: SyntaxFault | undefined;

  function readTerms(depth: number): Term[] {
    const terms: Term[] = [];
    for (let token = tokens[next]; token && token[0] !== ')' && !fault; token = tokens[next]) {
      const term: Term = token[0] === '(' ? { text: '', offset: token.index } : termOf(token);
      if (token[0] !== '(') next++;
      const bracket = term.prefix === undefined ? tokens[next] : undefined;
      terms.push(bracket?.[0] === '(' ? { ...term, list: readList(bracket.index, depth + 1) } : term);
    }
    return terms;
  }

  function readList(start: number, depth: number): NonNullable<Term['list']> {
    if (depth > MAX_BRACKET_DEPTH) fault = { offset: start, ...TOO_DEEP };
    next++;
    const terms = readTerms(depth);
    return { terms, start, end: fault ? undefined : tokens[next++]?.index };
  }

  const terms = readTerms(0);
  const [stray, last] = [tokens[next], terms.at(-1)?.list];
  if (stray) fault ??= { offset: stray.index, ...UNOPENED };
  if (last && last.end === undefined) fault ??= { offset: last.start, ...UNCLOSED };
  return { terms, fault };
}

function termOf({ 0: text, index: offset, groups: { prefix = '', quoted } = {} }: RegExpExecArray): Term {
  if (!quoted) return { text, offset };
  return { text: quoted.slice(1, -1).replaceAll("''", "'"), prefix: prefix.toUpperCase(), offset };
}
