// DFSDDLT0's cards: their columns, and reading them.
import type { Diagnostic, NumberedLine, SourceLocation, TextEncoding } from '../../base/cards/index.ts';
import { COLUMNS_READ, expandTabs, originalByte } from '../../base/cards/index.ts';
import type { CodePage } from '../../base/codec/index.ts';

/** The first and last column of a field of a card, from 1. */
export type Columns = readonly [first: number, last: number];

/** The columns of each field on DFSDDLT0's cards. */
export const COLUMNS = {
  type: [1, 1],
  comment: [2, 72],
  options: [3, 72],
  punchKeywords: [16, 72],
  /** The repeat count of a call, or the length of data. */
  count: [5, 8],
  function: [10, 13],
  /** START is the one function of five letters. */
  longFunction: [10, 15],
  /** An SSA, data, or more of either. */
  body: [16, 71],
  mark: [72, 72],

  ssaLevel: [3, 3],
  dataExtension: [2, 2],
  dataOption: [3, 3],
  dataFormat: [4, 4],

  device: [2, 2],
  pcbChoice: [15, 15],
  pcbName: [16, 23],

  hold: [2, 2],
  onUnequal: [3, 3],
  aibMark: [4, 6],
  level: [5, 6],
  status: [8, 9],
  segment: [11, 18],
  keyLength: [20, 23],
  key: [24, 71],
} as const satisfies Record<string, Columns>;

export const PRINT_COLUMNS = { comments: 3, call: 5, compare: 7, pcb: 9, segment: 11 } as const;

export const widthOf = ([first, last]: Columns): number => last - first + 1;

/** What all the cards of a script share. */
export interface ScriptContext {
  readonly file: string;
  readonly encoding: TextEncoding;
  readonly codePage: CodePage;
  readonly diagnostics: Diagnostic[];
}

const WORDS = /^(?:WTOR?|CTL|ABEND)(?= |$)/;
const CONTROL = /\p{Cc}/u;

/** One line of a script, read by column. */
export class ScriptCard {
  readonly text: string;
  /** The letter in column 1, or a word that starts there. A blank if there is none. */
  readonly type: string;
  readonly func: string;
  readonly isContinued: boolean;
  readonly #number: number;

  constructor(
    { number, text }: NumberedLine,
    private readonly context: ScriptContext,
  ) {
    const read = text.slice(0, COLUMNS_READ);
    // Tabs are expanded only if one comes before column 16. Further right, X'09' is data.
    this.text = read.slice(0, COLUMNS.body[0] - 1).includes('\t') ? expandTabs(read) : read;
    this.#number = number;
    this.type = WORDS.exec(this.text.toUpperCase())?.[0] ?? this.letter(COLUMNS.type);
    this.func = this.word(COLUMNS.function);
    this.isContinued = this.word(COLUMNS.mark) !== '';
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
    if (digits) this.error(columns[0], `Columns ${columns.join(' to ')} hold ${what}, and ${digits} is not a number.`);
    return undefined;
  }

  /** Text goes into the application's code page. A control character is binary data, and keeps its byte. */
  bytes(columns: Columns): Buffer {
    const { codePage, encoding } = this.context;
    const isNative = encoding.startsWith('ebcdic') && codePage.isEbcdic;
    const byteOf = (character: string, index: number): number => {
      const original = originalByte(character, encoding);
      const translated = codePage.byteOf(character);
      const byte = isNative || CONTROL.test(character) ? (original ?? translated) : (translated ?? original);
      if (byte === undefined) this.error(columns[0] + index, `Code page ${codePage.name} lacks this character.`);
      return byte ?? codePage.blank;
    };
    return Buffer.from(this.field(columns).split('').map(byteOf));
  }

  at(column: number): SourceLocation {
    return { file: this.context.file, line: this.#number, column };
  }

  /** Only a card's first error is reported, since one misplaced blank spoils every field after it. */
  error(column: number, message: string, remedy?: string): void {
    const last = this.context.diagnostics.at(-1);
    if (last?.severity === 'error' && last.at.line === this.#number) return;
    this.context.diagnostics.push({ severity: 'error', at: this.at(column), message, remedy, sourceLine: this.text });
  }

  warn(column: number, message: string, remedy?: string): void {
    this.context.diagnostics.push({ severity: 'warning', at: this.at(column), message, remedy, sourceLine: this.text });
  }
}

/** The cards of a script, one after another. */
export class CardQueue {
  #next = 0;

  constructor(private readonly cards: readonly ScriptCard[]) {}

  take(): ScriptCard | undefined {
    return this.cards[this.#next++];
  }

  /** Takes the card that continues this one, if it is marked and the next card is of its type and `belongs`. */
  continuation(card: ScriptCard, type: string, belongs: (next: ScriptCard) => boolean): ScriptCard | undefined {
    if (!card.isContinued) return undefined;
    const next = this.cards[this.#next];
    if (next && (next.type === ' ' || next.type === type)) return belongs(next) ? this.take() : undefined;
    card.warn(COLUMNS.mark[0], 'Column 72 marks a continuation, but none follows.');
    return undefined;
  }
}
