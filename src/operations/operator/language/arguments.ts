import { alternatives } from '../../../base/errors/did-you-mean.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { clipped } from './rejection.ts';

export type Range = readonly [least: number, most: number];

/** The parameters of a parsed command, by the main spelling of their keyword. */
export class Arguments {
  /** The free text of a verb that takes some, as it was typed. */
  readonly text: readonly string[];
  readonly #values: ReadonlyMap<string, readonly string[]>;

  constructor(values: ReadonlyMap<string, readonly string[]>, text: readonly string[]) {
    this.#values = values;
    this.text = text;
  }

  has(keyword: string): boolean {
    return this.#values.has(keyword);
  }

  list(keyword: string): readonly string[] {
    return this.#values.get(keyword) ?? [];
  }

  /** Empty if there is none. */
  word(keyword: string): string {
    return this.list(keyword)[0] ?? '';
  }

  numbers(keyword: string, range: Range): number[] {
    return this.list(keyword).map((word) => numberIn(range, keyword, word));
  }

  number(keyword: string, range: Range): number {
    return numberIn(range, keyword, this.word(keyword));
  }

  choice<const Word extends string>(keyword: string, words: readonly Word[]): Word {
    const chosen = words.find((word) => word === this.word(keyword));
    if (!chosen) throw new UserError(`${keyword} takes ${alternatives(words)}, not ${clipped(this.word(keyword))}.`);
    return chosen;
  }
}

function numberIn([least, most]: Range, keyword: string, word: string): number {
  if (/^\d+$/.test(word) && Number(word) >= least && Number(word) <= most) return Number(word);
  throw new UserError(`${keyword} takes a number from ${least} to ${most}, not ${clipped(word)}.`);
}
