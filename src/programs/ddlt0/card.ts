import { COLUMNS_READ, expandTabs } from '../../base/cards/card-image.ts';
import type { Diagnostic, SourceLocation } from '../../base/cards/diagnostic.ts';
import type { NumberedLine } from '../../base/cards/jcl.ts';
import { originalByte, type TextEncoding } from '../../base/cards/text-file.ts';
import type { CodePage } from '../../base/codec/code-page.ts';
import { COLUMNS, type Columns, widthOf } from './columns.ts';

/** What all the cards of a script share. */
export interface Deck {
  readonly file: string;
  readonly encoding: TextEncoding;
  readonly codePage: CodePage;
  readonly diagnostics: Diagnostic[];
}

const WORDS = /^(?:WTOR?|CTL|ABEND)(?= |$)/;
const CONTROL = /\p{Cc}/u;

/** One line of a script, read by column. */
export class Card {
  readonly text: string;
  /** The letter in column 1, or a word that starts there. A blank if there is none. */
  readonly type: string;
  readonly #number: number;

  constructor(
    { number, text }: NumberedLine,
    private readonly deck: Deck,
  ) {
    const read = text.slice(0, COLUMNS_READ);
    // Further right, X'09' is data.
    this.text = read.slice(0, COLUMNS.body[0] - 1).includes('\t') ? expandTabs(read) : read;
    this.#number = number;
    this.type = WORDS.exec(this.text.toUpperCase())?.[0] ?? this.letter(COLUMNS.type);
  }

  get isContinued(): boolean {
    return this.word(COLUMNS.mark) !== '';
  }

  get func(): string {
    return this.word(COLUMNS.function);
  }

  /** Padded with blanks. */
  field(columns: Columns): string {
    return this.text.slice(columns[0] - 1, columns[1]).padEnd(widthOf(columns));
  }

  word(columns: Columns): string {
    return this.field(columns).trim().toUpperCase();
  }

  letter(columns: Columns): string {
    return this.word(columns) || ' ';
  }

  /** The letter in a column, if it is one of `choices`. Otherwise it reports an error and gives the first choice. */
  choice<T extends string>(columns: Columns, choices: readonly [T, ...T[]], what: string): T {
    const found = choices.find((choice) => choice === this.letter(columns));
    const spelled = choices.map((choice) => choice.trim() || 'a blank').join(', ');
    if (!found) this.error(columns[0], `Column ${columns[0]}, ${what}, takes one of: ${spelled}.`);
    return found ?? choices[0];
  }

  number(columns: Columns, what: string): number | undefined {
    const digits = this.word(columns);
    if (/^\d+$/.test(digits)) return Number(digits);
    if (digits !== '')
      this.error(columns[0], `Columns ${columns.join(' to ')} hold ${what}, and ${digits} is no number.`);
    return undefined;
  }

  /** Text goes into the application's code page. A control character is binary data, and keeps its byte. */
  bytes(columns: Columns): Buffer {
    const { codePage, encoding } = this.deck;
    const isNative = encoding.startsWith('ebcdic') && codePage.isEbcdic;
    const bytes = this.field(columns)
      .split('')
      .map((character, index) => {
        const original = originalByte(character, encoding);
        const translated = codePage.byteOf(character);
        const byte = isNative || CONTROL.test(character) ? (original ?? translated) : (translated ?? original);
        if (byte === undefined) this.error(columns[0] + index, `Code page ${codePage.name} lacks this character.`);
        return byte ?? codePage.blank;
      });
    return Buffer.from(bytes);
  }

  at(column: number): SourceLocation {
    return { file: this.deck.file, line: this.#number, column };
  }

  /** Only a card's first error is reported, since one misplaced blank spoils every field after it. */
  error(column: number, message: string, remedy?: string): void {
    const last = this.deck.diagnostics.at(-1);
    if (last?.severity === 'error' && last.at.line === this.#number) return;
    this.deck.diagnostics.push({ severity: 'error', at: this.at(column), message, remedy, sourceLine: this.text });
  }

  warn(column: number, message: string, remedy?: string): void {
    this.deck.diagnostics.push({ severity: 'warning', at: this.at(column), message, remedy, sourceLine: this.text });
  }
}

/** The cards of a script, one after another. */
export class CardQueue {
  #next = 0;

  constructor(private readonly cards: readonly Card[]) {}

  take(): Card | undefined {
    return this.cards[this.#next++];
  }

  /** Takes the card that continues this one, if it is marked and the next card is of its type and `belongs`. */
  continuation(card: Card, type: string, belongs: (next: Card) => boolean = () => true): Card | undefined {
    if (!card.isContinued) return undefined;
    const next = this.cards[this.#next];
    if (next && (next.type === ' ' || next.type === type)) return belongs(next) ? this.take() : undefined;
    card.warn(COLUMNS.mark[0], 'Column 72 marks a continuation, but none follows.');
    return undefined;
  }
}
