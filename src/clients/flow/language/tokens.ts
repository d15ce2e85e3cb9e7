// Splits a step's line into tokens, and hands them to its verb as arguments.
import { LocatedError } from '../../../base/errors/index.ts';

import { escapeForPattern } from '../../driver/index.ts';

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

const QUOTE_REMEDY = 'Put text in double quotes, and write a quote inside it as \\".';
const UNFINISHED = {
  text: { message: 'This text has no closing quote.', remedy: 'Write a last backslash as \\\\.' },
  pattern: { message: 'This pattern has no closing slash.', remedy: 'Put a command in double quotes: "/DIS DB ALL".' },
  word: { message: 'A value is missing after the equals sign.', remedy: undefined },
} as const;

/** A token with its variables filled in. */
export interface Argument extends Omit<Token, 'parts'> {
  readonly value: string;
}

/** A syntax error in a step. Its place is a column, counted from 1. */
export class FlowSyntaxError extends LocatedError<number> {}

export const hasVariable = ({ parts }: Token): boolean => parts.some((part) => typeof part !== 'string');

/** Splits a line, up to its comment. Throws a `FlowSyntaxError`. */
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
    if (body === undefined) throw new FlowSyntaxError(column, UNFINISHED[kind].message, UNFINISHED[kind].remedy);
    if (/[^\s#]/.test(line.charAt(index))) throw new FlowSyntaxError(index + 1, 'A space is missing.', QUOTE_REMEDY);
    tokens.push({ kind, column, label, parts: partsOf(body, kind, column), flags });
  }
  return tokens;
}

/** A comment of another language, or a bare command, would be taken for a pattern. */
function refuseAsStart(rest: string, column: number): void {
  if (!rest.startsWith('/')) return;
  const remedy = /^\/[/*]/.test(rest) ? 'A comment starts with #.' : `Write: command "${rest.trim()}"`;
  throw new FlowSyntaxError(column, 'A step starts with a verb.', remedy);
}

function kindOf(first: string, column: number): Token['kind'] {
  if (first !== '' && FOREIGN_QUOTES.includes(first)) {
    throw new FlowSyntaxError(column, `${first} does not start text.`, 'Use the plain double quote: "text".');
  }
  if (first === '"') return 'text';
  return first === '/' ? 'pattern' : 'word';
}

/** Splitting on a pattern with a group gives plain text at even indexes, and escapes or variables at odd ones. */
function partsOf(body: string, kind: Token['kind'], column: number): Part[] {
  return body.split(SPECIAL).map((piece, i) => (i % 2 === 0 ? piece : specialPart(piece, kind, column)));
}

function specialPart(piece: string, kind: Token['kind'], column: number): Part {
  if (piece.startsWith('\\')) return kind === 'text' && TEXT_ESCAPE.test(piece) ? piece.slice(1) : piece;
  const variable = /^\$\{(.*)\}$/s.exec(piece)?.[1]?.trim();
  if (variable) return { variable };
  throw new FlowSyntaxError(column, `${piece} is not a variable.`, `Write \${name}, or \\\${ for the two characters.`);
}

/** A variable's value is always plain text, also inside a pattern. */
export function argumentOf({ parts, ...token }: Token, lookUp: (variable: string) => string): Argument {
  const asText = token.kind === 'pattern' ? escapeForPattern : (text: string) => text;
  const value = parts.map((part) => (typeof part === 'string' ? part : asText(lookUp(part.variable)))).join('');
  return { ...token, value };
}

/** What follows a step's verb, to be taken from left to right. */
export class Arguments {
  /** Reversed, so that the next is the last. */
  readonly #rest: Argument[];

  constructor(
    all: readonly Argument[],
    private readonly endColumn: number,
    private readonly usage: string,
  ) {
    this.#rest = all.toReversed();
  }

  get next(): Argument | undefined {
    return this.#rest.at(-1);
  }

  /** `what` names the argument in the fault if it is missing. */
  take(what: string): Argument {
    const argument = this.#rest.pop();
    if (!argument) throw new FlowSyntaxError(this.endColumn, `${what} is missing.`, `Write: ${this.usage}`);
    return argument;
  }

  /** Takes an argument that is not of the form `NAME=value`. */
  takePlain(what: string): Argument {
    if (this.next?.label !== undefined) throw this.fault(this.next, `${this.next.label}= does not belong here.`);
    return this.take(what);
  }

  requireEnd(): void {
    if (this.next) throw this.fault(this.next, 'The step has too many arguments.');
  }

  fault({ column }: Argument, message: string, remedy = `Write: ${this.usage}`): FlowSyntaxError {
    return new FlowSyntaxError(column, message, remedy);
  }
}
