/** A fault in the writing of a step. The column counts from 1. */
export class SyntaxFault extends Error {
  readonly column: number;
  readonly cure: string | undefined;

  constructor(column: number, message: string, cure?: string) {
    super(message);
    this.column = column;
    this.cure = cure;
  }
}

type Part = string | { readonly variable: string };

/** A word, "text" or a /pattern/, as written. */
export interface Token {
  readonly kind: 'word' | 'text' | 'pattern';
  readonly column: number;
  /** The NAME of `NAME=value`. */
  readonly label: string | undefined;
  readonly parts: readonly Part[];
  /** The letters after a pattern. */
  readonly flags: string;
}

const SPACE = /\s*/y;
const LABEL = /([\w@#$]+)=/y;
/** The first group is the token's body. A slash inside a pattern's `[...]` does not end it. */
const SHAPES = {
  text: /"((?:[^"\\]|\\.)*)"/sy,
  pattern: /\/((?:[^/\\[]|\\.|\[(?:[^\]\\]|\\.)*\])+)\/([a-z]*)/sy,
  word: /((?:\$\{[^}]*\}|[^\s"])+)/y,
} as const;
/** An escape, a variable, or the start of one that is not closed. */
const SPECIAL = /(\\.|\$\{[^}]*\}?)/s;
/** Any other backslash in text stands for itself. */
const TEXT_ESCAPE = /^\\["\\$]/;
const FOREIGN_QUOTES = "'`“”„‘’«";

const QUOTE_CURE = 'Put text in double quotes, and write a quote inside it as \\".';
const UNFINISHED = {
  text: { message: 'This text has no closing quote.', cure: 'Write a last backslash as \\\\.' },
  pattern: { message: 'This pattern has no closing slash.', cure: 'Put a command in double quotes: "/DIS DB ALL".' },
  word: { message: 'A value is missing after the equals sign.', cure: undefined },
} as const;

export const hasVariable = ({ parts }: Token): boolean => parts.some((part) => typeof part !== 'string');

/** Splits a line, up to its comment. Throws a `SyntaxFault`. */
export function tokensOf(line: string): Token[] {
  const tokens: Token[] = [];
  let index = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = index;
    const found = pattern.exec(line);
    index += found?.[0].length ?? 0;
    return found;
  };
  for (take(SPACE); index < line.length && line[index] !== '#'; take(SPACE)) {
    const column = index + 1;
    if (tokens.length === 0) refuseAsStart(line.slice(index), column);
    const label = take(LABEL)?.[1];
    const kind = kindOf(line.charAt(index), index + 1);
    const [, body, flags = ''] = take(SHAPES[kind]) ?? [];
    if (body === undefined) throw unfinished(kind, column);
    if (/[^\s#]/.test(line.charAt(index))) throw new SyntaxFault(index + 1, 'A space is missing.', QUOTE_CURE);
    tokens.push({ kind, column, label, parts: partsOf(body, kind, column), flags });
  }
  return tokens;
}

/** A comment of another language, or a bare command, would be taken for a pattern. */
function refuseAsStart(rest: string, column: number): void {
  if (!rest.startsWith('/')) return;
  const cure = /^\/[/*]/.test(rest) ? 'A comment starts with #.' : `Write: command "${rest.trim()}"`;
  throw new SyntaxFault(column, 'A step starts with a verb.', cure);
}

function kindOf(first: string, column: number): Token['kind'] {
  if (first !== '' && FOREIGN_QUOTES.includes(first)) {
    throw new SyntaxFault(column, `${first} does not start text.`, 'Use the plain double quote: "text".');
  }
  if (first === '"') return 'text';
  return first === '/' ? 'pattern' : 'word';
}

function unfinished(kind: Token['kind'], column: number): SyntaxFault {
  const { message, cure } = UNFINISHED[kind];
  return new SyntaxFault(column, message, cure);
}

/** Split by a pattern with a group, text comes as plain and special pieces in turn. */
function partsOf(body: string, kind: Token['kind'], column: number): Part[] {
  return body.split(SPECIAL).map((piece, i) => (i % 2 === 0 ? piece : specialPart(piece, kind, column)));
}

function specialPart(piece: string, kind: Token['kind'], column: number): Part {
  if (piece.startsWith('\\')) return kind === 'text' && TEXT_ESCAPE.test(piece) ? piece.slice(1) : piece;
  const variable = /^\$\{(.*)\}$/s.exec(piece)?.[1]?.trim();
  if (variable) return { variable };
  throw new SyntaxFault(column, `${piece} is not a variable.`, `Write \${name}, or \\\${ for the two characters.`);
}
