import { escapeForPattern } from '../../driver/match.ts';
import { SyntaxFault, type Token } from './tokens.ts';

/** A token with its variables filled in. */
export interface Argument extends Omit<Token, 'parts'> {
  readonly value: string;
}

/** A variable's value is always plain text, also inside a pattern. */
export function argumentOf({ parts, ...token }: Token, lookUp: (variable: string) => string): Argument {
  const asText = token.kind === 'pattern' ? escapeForPattern : (text: string) => text;
  return {
    ...token,
    value: parts.map((part) => (typeof part === 'string' ? part : asText(lookUp(part.variable)))).join(''),
  };
}

/** What follows a step's verb, to be taken from left to right. */
export class Arguments {
  /** Reversed, so that the next is the last. */
  readonly #rest: Argument[];
  readonly #endColumn: number;
  readonly #usage: string;

  constructor(all: readonly Argument[], endColumn: number, usage: string) {
    this.#rest = all.toReversed();
    this.#endColumn = endColumn;
    this.#usage = usage;
  }

  get next(): Argument | undefined {
    return this.#rest.at(-1);
  }

  /** `what` names the argument in the fault if it is missing. */
  take(what: string): Argument {
    const argument = this.#rest.pop();
    if (!argument) throw new SyntaxFault(this.#endColumn, `${what} is missing.`, `Write: ${this.#usage}`);
    return argument;
  }

  /** Takes an argument that is not of the form `NAME=value`. */
  takePlain(what: string): Argument {
    if (this.next?.label !== undefined) throw this.fault(this.next, `${this.next.label}= does not belong here.`);
    return this.take(what);
  }

  requireEnd(): void {
    if (this.next) throw this.fault(this.next, 'This is more than the step takes.');
  }

  fault({ column }: Argument, message: string, cure = `Write: ${this.#usage}`): SyntaxFault {
    return new SyntaxFault(column, message, cure);
  }
}
