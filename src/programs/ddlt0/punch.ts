import type { CodePage } from '../../base/codec/code-page.ts';
import { UserError } from '../../base/errors/user-error.ts';
import type { CallResult } from '../../db/dli/pcb.ts';
import { LL_BYTES } from '../../db/dli/view/area-format.ts';
import { withoutPadding } from '../../db/fields/field-value.ts';
import { COLUMNS, widthOf } from './columns.ts';
import type { CallEvent } from './events.ts';
import type { PunchKeyword, Statement } from './script.ts';
import { writeDataCompare, writePcbCompare, writeScript } from './write-script.ts';

/** CTL PUNC: writes a script whose compares expect what this run's calls gave. */
export class Punch {
  /** How often a comment had to stand in for cards, because of a byte that no card can hold. */
  omissions = 0;
  #keywords: readonly PunchKeyword[] = [];

  constructor(
    private readonly codePage: CodePage,
    private readonly write: (cards: string) => void,
  ) {}

  /** Takes each statement as it is run. A stack is punched as what it runs, and a call once it has a result. */
  statement(statement: Statement): void {
    if (statement.kind === 'punch') this.#keywords = statement.keywords;
    else if (this.#wants('OTHER') && !['call', 'stack', 'hold'].includes(statement.kind)) {
      this.write(writeScript([statement], this.codePage));
    }
  }

  call({ call, result, isDatabaseCall }: CallEvent): void {
    const bare = { ...call, repeat: 1, pcbCompare: undefined, dataCompare: [] };
    if (this.#wants('OTHER') && !this.#attempt('call', () => writeScript([bare], this.codePage))) return;
    if (this.#wants('PCBL', 'PCBS')) this.#pcbCompare(result, isDatabaseCall);
    if (this.#wants('DATAL', 'DATAS') && result.data) this.#dataCompare(result.data);
  }

  #pcbCompare({ level, status, segment, key }: CallResult, isDatabaseCall: boolean): void {
    const position = isDatabaseCall ? { level, segment, keyLength: key.length } : {};
    const keyless = { isHeld: false, endsRun: false, status, ...position };
    if (this.#attempt('key', () => writePcbCompare({ ...keyless, key }, this.codePage))) return;
    this.write(writePcbCompare(keyless, this.codePage));
  }

  #dataCompare(area: Buffer): void {
    const hasLength = area.length > LL_BYTES && area.readUInt16BE() === area.length;
    const data = withoutPadding(area.subarray(hasLength ? LL_BYTES : 0), this.codePage.blank);
    const bytes = this.#wants('DATAL') ? data : data.subarray(0, widthOf(COLUMNS.body));
    const part = { format: hasLength ? 'V' : ' ', length: undefined, option: ' ', bytes } as const;
    this.#attempt('data', () => writeDataCompare(part, this.codePage));
  }

  #wants(...keywords: readonly PunchKeyword[]): boolean {
    return keywords.some((keyword) => this.#keywords.includes(keyword));
  }

  /** Returns whether the cards could be written. */
  #attempt(what: string, cardsOf: () => string): boolean {
    let cards: string | undefined;
    try {
      cards = cardsOf();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.omissions++;
      this.write(`N The ${what} is left out. ${error.message}\n`);
    }
    if (cards) this.write(cards);
    return cards !== undefined;
  }
}
