import type { CodePage } from '../../../base/codec/code-page.ts';
import { printable } from '../../../base/text/text.ts';

/** Bytes that are safe to show. A hidden one is undefined. */
export type Cells = readonly (number | undefined)[];

export interface Range {
  readonly offset: number;
  readonly length: number;
}

export const HIDDEN = '•';
/** So many characters in a row from a typed secret are hidden, in case a program keeps only part of it. */
const FRAGMENT = 4;
const WORD = /[\p{L}\p{N}]+/gu;

/** Upper case of the same length, so that places in it are places in the bytes. */
export const folded = (text: string): string => text.replace(/[a-zà-öø-þ]+/g, (letters) => letters.toUpperCase());

export const wordsOf = (text: string): string[] => folded(text).match(WORD) ?? [];

/** Hides the values of dark fields wherever they turn up, in any case and code page, as text or packed. */
export class Mask {
  readonly #fragments = new Set<string>();
  readonly #words: Set<string>;
  readonly #packed: RegExp[] = [];

  /** `words` are hidden only where they stand whole. */
  constructor(typed: Iterable<string>, words: Iterable<string> = []) {
    this.#words = new Set(words);
    for (const secret of Array.from(typed, folded)) {
      if (secret.length < FRAGMENT - 1) for (const word of wordsOf(secret)) this.#words.add(word);
      else for (const fragment of fragmentsOf(secret)) this.#fragments.add(fragment);
      if (/^\d{3,}$/.test(secret)) this.#packed.push(new RegExp(`${secret}[cdf]`, 'g'));
    }
  }

  /** `dark` are places that are hidden whatever they hold. */
  cells(bytes: Buffer, codePage: CodePage, dark: readonly Range[] = []): Cells {
    const cells: (number | undefined)[] = [...bytes];
    for (const { offset, length } of [...dark, ...this.#rangesIn(codePage.decode(bytes)), ...this.#packedIn(bytes)]) {
      cells.fill(undefined, offset, offset + length);
    }
    return cells;
  }

  text(text: string): string {
    const characters = printable(text, ' ').split('');
    for (const { offset, length } of this.#rangesIn(text)) characters.fill(HIDDEN, offset, offset + length);
    return characters.join('');
  }

  #rangesIn(text: string): Range[] {
    const upper = folded(text);
    const words = this.#words.size > 0 ? [...upper.matchAll(WORD)].filter(([word]) => this.#words.has(word)) : [];
    const ranges = words.map(({ index, 0: word }) => ({ offset: index, length: word.length }));
    for (let offset = 0; this.#fragments.size > 0 && offset < upper.length; offset++) {
      for (const length of [FRAGMENT - 1, FRAGMENT]) {
        if (this.#fragments.has(upper.slice(offset, offset + length))) ranges.push({ offset, length });
      }
    }
    return ranges;
  }

  #packedIn(bytes: Buffer): Range[] {
    return this.#packed
      .flatMap((pattern) => [...bytes.toString('hex').matchAll(pattern)])
      .filter(({ index, 0: digits }) => (index + digits.length) % 2 === 0)
      .map(({ index, 0: digits }) => ({ offset: Math.floor(index / 2), length: Math.ceil(digits.length / 2) }));
  }
}

function fragmentsOf(secret: string): string[] {
  const starts = Array.from({ length: Math.max(secret.length - FRAGMENT, 0) + 1 }, (_, start) => start);
  return starts.map((start) => secret.slice(start, start + FRAGMENT)).filter((fragment) => fragment.trim() !== '');
}
