import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Worker } from 'node:worker_threads';
import type { SourceFile } from '../cards/index.ts';
import { type Task, waitFor } from '../events/index.ts';
import type { CompiledDeck, CompiledScripts, ReadPart, Spending } from './compile-deck.ts';
import { compileDeck, compileScripts, hasRoom, SPENDING_LIMITS, spend } from './compile-deck.ts';
import type { MemberLibrary } from './sources/decks.ts';
import { type PartOutline, SourceReader } from './sources/source-reader.ts';

/** What the system's thread can read and compile in about 20 ms. */
const SMALL_FILE_CHARACTERS = 64 * 1024;
const SMALL_DECK: Spending = {
  steps: 3000,
  statements: 400,
  operands: 4000,
  characters: 300_000,
  faults: 200,
  mfs: 800,
};

type Work =
  | { kind: 'outlines'; file: string }
  | { kind: 'deck'; part: PartOutline; before: Spending; library?: readonly PartOutline[] }
  | { kind: 'scripts'; parts: readonly PartOutline[] };

export interface ThreadRequest {
  readonly work: Work;
  /** The texts that are not to be read from files. */
  readonly held: readonly SourceFile[];
}

class LargeFile extends Error {}

/** Does the work on single files for one compilation. With `usesThread`, large ones go to a thread of their own. */
export class DeckCompiler {
  readonly reader: SourceReader;
  #thread: Worker | undefined;
  #hasSentLibrary = false;

  constructor(
    private readonly usesThread: boolean,
    private readonly held: readonly SourceFile[] = [],
  ) {
    this.reader = new SourceReader(held);
  }

  *outlines(file: string): Task<PartOutline[]> {
    if (!this.#isLarge(file)) return this.reader.outlines(file);
    return yield* waitFor(this.#ask<PartOutline[]>({ kind: 'outlines', file }, [this.reader.text(file)]));
  }

  /** Macros can make a short file expand to any size, so a deck is tried here first, with little left to spend. */
  *deck(part: PartOutline, library: MemberLibrary<PartOutline>, before: Spending): Task<CompiledDeck> {
    if (!this.usesThread) return compileDeck(part, library, this.reader.part, before);
    try {
      const deck = compileDeck(part, library, this.#readSmall, spend({ ...SPENDING_LIMITS }, SMALL_DECK, -1));
      if (!deck.isOverLimit && hasRoom(before, deck.spent)) return deck;
    } catch (thrown) {
      if (!(thrown instanceof LargeFile)) throw thrown;
    }
    const unsent = this.#hasSentLibrary ? {} : { library: library.parts };
    this.#hasSentLibrary = true;
    return yield* waitFor(this.#ask<CompiledDeck>({ kind: 'deck', part, before, ...unsent }));
  }

  *scripts(parts: readonly PartOutline[]): Task<CompiledScripts> {
    const isLarge = this.usesThread && (parts.length > 4 || parts.some(({ file }) => this.#isLarge(file, 8)));
    if (!isLarge) return compileScripts(parts, this.reader.part);
    return yield* waitFor(this.#ask<CompiledScripts>({ kind: 'scripts', parts }));
  }

  close(): void {
    void this.#thread?.terminate();
  }

  /** `share` is how many such files must fit in the time. */
  #isLarge(file: string, share = 1): boolean {
    return this.usesThread && this.reader.textOrEmpty(file).text.length * share > SMALL_FILE_CHARACTERS;
  }

  readonly #readSmall: ReadPart = (part) => {
    if (this.#isLarge(part.file)) throw new LargeFile();
    return this.reader.part(part);
  };

  async #ask<T>(work: Work, held = this.held): Promise<T> {
    const { Worker } = await import('node:worker_threads');
    const beside = new URL('compile-thread.js', import.meta.url);
    const entry = existsSync(beside) ? beside : new URL('../../../dist/compile-thread.js', import.meta.url);
    this.#thread ??= new Worker(entry, { execArgv: [] });
    this.#thread.postMessage({ work, held } satisfies ThreadRequest);
    const [reply] = await once(this.#thread, 'message');
    return reply;
  }
}
