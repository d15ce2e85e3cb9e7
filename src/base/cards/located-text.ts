import type { SourceLocation } from './diagnostic.ts';

interface TextSpan {
  readonly start: number;
  readonly at: SourceLocation;
  /** False for the value of a symbol, whose characters all have the symbol's location. */
  readonly advances: boolean;
}

/** Text that is pieced together from cards and symbols, and still knows where each character came from. */
export class LocatedText {
  #text = '';
  #spans: TextSpan[] = [];

  /** `origin` is the location of the text while it is empty. */
  constructor(private readonly origin: SourceLocation) {}

  get text(): string {
    return this.#text;
  }

  /** Adds source text that starts at `at`. */
  append(text: string, at: SourceLocation, advances = true): this {
    if (text === '') return this;
    const span = { start: this.#text.length, at, advances };
    // Most texts have one span, and a push onto an empty array makes room for 17.
    if (span.start === 0) this.#spans = [span];
    else this.#spans.push(span);
    this.#text += text;
    return this;
  }

  /** Adds the value of the symbol at `at`. */
  appendValue(text: string, at: SourceLocation): this {
    return this.append(text, at, false);
  }

  appendSlice(source: LocatedText, start: number, end: number): this {
    for (let index = source.#spanIndex(start), from = start; from < end; index++) {
      const to = Math.min(end, source.#spans[index + 1]?.start ?? end);
      this.append(source.#text.slice(from, to), source.locate(from), source.#spans[index]?.advances);
      from = to;
    }
    return this;
  }

  locate(offset: number): SourceLocation {
    const span = this.#spans[this.#spanIndex(offset)];
    if (!span?.advances) return span?.at ?? this.origin;
    if (offset === span.start) return span.at;
    return { file: span.at.file, line: span.at.line, column: span.at.column + offset - span.start };
  }

  #spanIndex(offset: number): number {
    let [low, high] = [0, this.#spans.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#spans[middle]?.start ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
