import type { CodePage } from '../../../base/codec/code-page.ts';

export const NAME_BYTES = 8;

/** Finds things by the eight bytes of their name in an SSA, without decoding them. */
export class NameTable<T> {
  readonly #codePage: CodePage;
  /** Eight bytes are read as one double, which a Map hashes at no cost. No name makes a NaN. */
  readonly #items = new Map<number, T>();

  constructor(codePage: CodePage) {
    this.#codePage = codePage;
  }

  /** The first item with a name keeps it. */
  add(name: string, item: T): void {
    const key = this.#codePage.encode(name, NAME_BYTES).readDoubleBE(0);
    if (!this.#items.has(key)) this.#items.set(key, item);
  }

  at(bytes: Buffer, offset: number): T | undefined {
    return this.#items.get(bytes.readDoubleBE(offset));
  }
}
