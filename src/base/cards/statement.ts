import type { SourceLocation } from './diagnostic.ts';

export interface SourceFile {
  readonly file: string;
  readonly text: string;
  /** Where `text` starts, if it is only a part of the file. */
  readonly firstLine?: number;
}

/** One assembler statement, after continuation, COPY, symbols and macros have been resolved. */
export interface Statement {
  readonly label: string | undefined;
  /** In upper case. */
  readonly operation: string;
  readonly operands: readonly Operand[];
  /** The location of the operation. */
  readonly at: SourceLocation;
  /** The reader has reported an error in or just before it, so its operands may be incomplete. */
  readonly faulty?: boolean;
  /** It is faulty because a COPY member is missing. That is not an error, but its definition cannot be checked. */
  readonly incomplete?: boolean;
}

export interface Operand {
  /** In upper case and without its `=`; undefined for a positional operand. */
  readonly keyword: string | undefined;
  readonly value: Value;
  readonly at: SourceLocation;
}

export type Value = Word | Literal | List;

/** Unquoted text as written. It is empty for an omitted item of a list, as in `(,,HI)`. */
export interface Word {
  readonly kind: 'word';
  readonly text: string;
  readonly at: SourceLocation;
}

/** Quoted text, with doubled quotes and ampersands made single. */
export interface Literal {
  readonly kind: 'literal';
  /** The text before the opening quote, in upper case: `C` or `X` or `12=`, or nothing. */
  readonly prefix: string;
  readonly text: string;
  readonly at: SourceLocation;
}

export interface List {
  readonly kind: 'list';
  readonly items: readonly Value[];
  readonly at: SourceLocation;
}
