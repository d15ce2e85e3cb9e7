// Writes statements as cards, for the workbench and for CTL PUNC.

import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import { hexLiteral, printable, zeroPadded } from '../../base/text/index.ts';
import { type CallResult, LL_BYTES } from '../../db/dli/index.ts';
import { withoutPadding } from '../../db/fields/index.ts';
import { COLUMNS, type Columns, PRINT_COLUMNS, widthOf } from './card.ts';
import {
  type CallStatement,
  type DataPart,
  PCB_CHOICES,
  type PcbCompare,
  type PrintOptions,
  type PunchKeyword,
  type ScriptCallEvent,
  type ScriptStatement,
  type StatusStatement,
} from './script.ts';

type CardFields = readonly (readonly [Columns, string])[];

const PRINT_CODES = { never: ' ', always: '1', unequal: '2' } as const;
const COMMENT_TYPES = { comment: 'U', 'call comment': 'T', wto: 'WTO ' } as const;
const FIRST_NON_ASCII = 0x80;

/** The cards that `parseScript` reads as these statements. Throws a UserError for a byte that no card can hold. */
export function writeScript(statements: readonly ScriptStatement[], codePage: CodePage): string {
  return joined(statements.flatMap((statement) => cardsOf(statement, codePage)));
}

const joined = (cards: readonly string[]): string => cards.map((line) => `${line}\n`).join('');

function cardsOf(statement: ScriptStatement, codePage: CodePage): string[] {
  switch (statement.kind) {
    case 'status':
      return [statusCard(statement)];
    case 'call':
      return callCards(statement, codePage);
    case 'hold':
      // The comment separates it from the call before.
      return [COMMENT_TYPES.comment, ...compareCards(statement.compare, codePage)];
    case 'stack': {
      const body = statement.statements.flatMap((inner) => cardsOf(inner, codePage));
      return [card(callFields('STAK', statement.repeat)), ...body, card(callFields('END', 1))];
    }
    case 'abend':
      return ['ABEND'];
    case 'abort option':
      return [`O ABORT=${statement.after}`];
    case 'punch':
      return [punchCard(statement.keywords)];
    default:
      return [(COMMENT_TYPES[statement.kind] + printable(statement.text)).slice(0, COLUMNS.comment[1])];
  }
}

function card(fields: CardFields): string {
  const ordered = fields.toSorted(([a], [b]) => a[0] - b[0]);
  return ordered.reduce((text, [[first], value]) => text.padEnd(first - 1) + value, '').replace(/ +$/, '');
}

function digits(columns: Columns, value: number | undefined): [Columns, string] {
  return [columns, value === undefined ? '' : zeroPadded(value, widthOf(columns))];
}

function callFields(func: string, repeat: number): CardFields {
  return [[COLUMNS.type, 'L'], digits(COLUMNS.count, repeat > 1 ? repeat : undefined), [COLUMNS.function, func]];
}

function statusCard({ print, pcb }: StatusStatement): string {
  const options = Object.entries(PRINT_COLUMNS).map(
    ([option, column]) => [[column, column], PRINT_CODES[print[option as keyof PrintOptions]]] as const,
  );
  const choice = String(PCB_CHOICES.indexOf(pcb?.by ?? 'any') || '');
  return card([[COLUMNS.type, 'S'], ...options, [COLUMNS.pcbChoice, choice], [COLUMNS.pcbName, pcb?.name ?? '']]);
}

function punchCard(keywords: readonly PunchKeyword[]): string {
  return card([
    [COLUMNS.type, 'CTL'],
    [COLUMNS.function, keywords.length > 0 ? 'PUNC' : 'NPUN'],
    [COLUMNS.punchKeywords, keywords.join()],
  ]);
}

function callCards({ func, repeat, ssas, data, pcbCompare, dataCompare }: CallStatement, codePage: CodePage): string[] {
  const firstFields = callFields(func, repeat);
  const texts = ssas.map((ssa) => textOf(ssa, codePage));
  const ssaCards = texts.flatMap((text, i) => spread(i === 0 ? firstFields : [], COLUMNS.body, text, 'CONT'));
  return [
    ...marked(ssas.length > 0 ? ssaCards : [firstFields]),
    ...data.flatMap((part) => dataCards('L', part, codePage)),
    ...(pcbCompare ? compareCards(pcbCompare, codePage) : []),
    ...dataCompare.flatMap((part) => dataCards('E', part, codePage)),
  ];
}

function dataCards(type: string, { option, format, length, bytes }: DataPart, codePage: CodePage): string[] {
  const firstFields: CardFields = [
    [COLUMNS.type, type],
    [COLUMNS.dataOption, option],
    [COLUMNS.dataFormat, format],
    digits(COLUMNS.count, length),
    [COLUMNS.function, 'DATA'],
  ];
  return marked(spread(firstFields, COLUMNS.body, textOf(bytes, codePage)));
}

function compareCards(compare: PcbCompare, codePage: CodePage): string[] {
  const firstFields: CardFields = [
    [COLUMNS.type, 'E'],
    [COLUMNS.hold, compare.isHeld ? 'H' : ''],
    [COLUMNS.onUnequal, compare.endsRun ? '8' : ''],
    digits(COLUMNS.level, compare.level),
    [COLUMNS.status, compare.status],
    [COLUMNS.segment, compare.segment ?? ''],
    digits(COLUMNS.keyLength, compare.keyLength),
  ];
  return marked(spread(firstFields, COLUMNS.key, compare.key ? textOf(compare.key, codePage) : ''));
}

/** Text over as many cards as it takes. It starts in `columns`, and goes on in column 16. */
function spread(firstFields: CardFields, columns: Columns, text: string, func = ''): CardFields[] {
  const cards: CardFields[] = [[...firstFields, [columns, text.slice(0, widthOf(columns))]]];
  const width = widthOf(COLUMNS.body);
  for (let start = widthOf(columns); start < text.length; start += width) {
    cards.push([
      [COLUMNS.function, func],
      [COLUMNS.body, text.slice(start, start + width)],
    ]);
  }
  return cards;
}

/** Marks all but the last card as continued. */
function marked(cards: readonly CardFields[]): string[] {
  return cards.map((fields, i) => card(i < cards.length - 1 ? [...fields, [COLUMNS.mark, 'X']] : fields));
}

/** The reverse of `ScriptCard.bytes`, for a file saved as UTF-8. */
function textOf(bytes: Buffer, codePage: CodePage): string {
  const isControl = (character: string): boolean => /\p{Cc}/u.test(character);
  const characters = Array.from(bytes, (byte) => {
    const raw = String.fromCharCode(byte);
    const translated = codePage.characterOf(byte);
    if (byte < FIRST_NON_ASCII && isControl(raw) && isControl(translated) && !'\n\r\x1a'.includes(raw)) return raw;
    if (!isControl(translated) || translated.charCodeAt(0) >= FIRST_NON_ASCII) return translated;
    throw new UserError(`No card can hold the byte ${hexLiteral(byte)}.`);
  });
  return characters.join('');
}

/** CTL PUNC: writes a script whose compares expect what this run's calls gave. */
export class Punch {
  /** How many times a comment was written in place of cards, because of a byte that no card can hold. */
  omissions = 0;
  #keywords: readonly PunchKeyword[] = [];

  constructor(
    private readonly codePage: CodePage,
    private readonly write: (cards: string) => void,
  ) {}

  /** Takes each statement as it is run. A stack is punched unrolled, and a call is punched by `call`. */
  statement(statement: ScriptStatement): void {
    if (statement.kind === 'punch') this.#keywords = statement.keywords;
    else if (this.#wants('OTHER') && !['call', 'stack', 'hold'].includes(statement.kind)) {
      this.write(writeScript([statement], this.codePage));
    }
  }

  call({ call, result, isDatabaseCall }: ScriptCallEvent): void {
    const bare = { ...call, repeat: 1, pcbCompare: undefined, dataCompare: [] };
    if (this.#wants('OTHER') && !this.#attempt('call', () => callCards(bare, this.codePage))) return;
    if (this.#wants('PCBL', 'PCBS')) this.#pcbCompare(result, isDatabaseCall);
    if (this.#wants('DATAL', 'DATAS') && result.data) this.#dataCompare(result.data);
  }

  #pcbCompare({ level, status, segment, key }: CallResult, isDatabaseCall: boolean): void {
    const position = isDatabaseCall ? { level, segment, keyLength: key.length } : {};
    const keyless = { isHeld: false, endsRun: false, status, ...position };
    if (this.#attempt('key', () => compareCards({ ...keyless, key }, this.codePage))) return;
    this.write(joined(compareCards(keyless, this.codePage)));
  }

  #dataCompare(area: Buffer): void {
    const hasLength = area.length > LL_BYTES && area.readUInt16BE() === area.length;
    const data = withoutPadding(area.subarray(hasLength ? LL_BYTES : 0), this.codePage.blank);
    const bytes = this.#wants('DATAL') ? data : data.subarray(0, widthOf(COLUMNS.body));
    const part = { format: hasLength ? 'V' : ' ', length: undefined, option: ' ', bytes } as const;
    this.#attempt('data', () => dataCards('E', part, this.codePage));
  }

  #wants(...keywords: readonly PunchKeyword[]): boolean {
    return keywords.some((keyword) => this.#keywords.includes(keyword));
  }

  /** Returns whether the cards could be written. */
  #attempt(what: string, makeCards: () => string[]): boolean {
    let cards: string[] | undefined;
    try {
      cards = makeCards();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.omissions++;
      this.write(`N The ${what} is left out. ${error.message}\n`);
    }
    if (cards) this.write(joined(cards));
    return cards !== undefined;
  }
}
