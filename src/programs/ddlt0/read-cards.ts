import type { Card, CardQueue } from './card.ts';
import { COLUMNS, type Columns, PRINT_COLUMNS } from './columns.ts';
import { type DataPart, PCB_CHOICES, type PcbCompare, type Status, type When } from './script.ts';

const WHEN = { ' ': 'never', '1': 'always', '2': 'unequal' } as const;
const LENGTH_EXTENSION = 2500;
/** A bit of the hexadecimal digit in column 3. The others ask for dumps. */
const END_RUN_BIT = 8;
const STATUS_WIDTH = 2;

/** The fields of a column-specific SSA: name, bracket and field name, operator, and value. */
const SPACED_SSA: readonly Columns[] = [
  [16, 23],
  [25, 33],
  [35, 36],
  [38, 71],
];
const SPACED_OPENING: Columns = [24, 25];

export function readStatus(card: Card): Status {
  const when = (column: number): When => WHEN[card.choice([column, column], [' ', '1', '2'], 'a print option')];
  const { comments, call, compare, pcb, segment } = PRINT_COLUMNS;
  const print = {
    comments: when(comments),
    call: when(call),
    compare: when(compare),
    pcb: when(pcb),
    segment: when(segment),
  };
  const code = card.choice(COLUMNS.pcbChoice, [' ', '1', '2', '3', '4', '5'], 'which says what names the PCB');
  const name = card.word(COLUMNS.pcbName);
  const by = name === '$LISTALL' ? 'list' : (PCB_CHOICES[Number(code)] ?? 'any');
  return {
    kind: 'status',
    print,
    pcb: name || by === 'list' ? { by, name, at: card.at(COLUMNS.pcbName[0]) } : undefined,
  };
}

/** The SSAs of a call, from its own card and those that continue it. */
export function readSsas(first: Card, cards: CardQueue): Buffer[] {
  const ssas: Buffer[][] = [];
  const isSsa = (next: Card): boolean => next.func !== 'DATA';
  for (let card: Card | undefined = first; card; card = cards.continuation(card, 'L', isSsa)) {
    if (card.func === 'CONT') {
      ssas.at(-1)?.push(card.bytes(COLUMNS.body));
      continue;
    }
    if (card !== first && card.func !== '') {
      const cure = 'For a call of its own, clear column 72 of the card before.';
      card.warn(COLUMNS.function[0], `This card continues a call, so it is an SSA and ${card.func} is ignored.`, cure);
    }
    if (card.word(COLUMNS.body) !== '') ssas.push(ssaOn(card));
  }
  return ssas.map((pieces) => Buffer.concat(pieces));
}

function ssaOn(card: Card): Buffer[] {
  return (card.field(SPACED_OPENING) === ' (' ? SPACED_SSA : [COLUMNS.body]).map((columns) => card.bytes(columns));
}

/** An L DATA or E DATA card, and those that continue it. A card with a format or a length starts another part. */
export function readData(first: Card, type: 'L' | 'E', cards: CardQueue): DataPart {
  const option = first.choice(COLUMNS.dataOption, [' ', type === 'L' ? 'P' : 'L'], 'the data option');
  const format = first.choice(COLUMNS.dataFormat, [' ', 'V', 'M', 'P', 'Z', 'U'], 'the format');
  const stated = first.number(COLUMNS.count, 'the length');
  const length = first.letter(COLUMNS.dataExtension) === 'K' ? (stated ?? 0) + LENGTH_EXTENSION : stated;
  const isMore = (next: Card): boolean =>
    next.word([COLUMNS.dataFormat[0], COLUMNS.count[1]]) === '' && ['', 'CONT', 'DATA'].includes(next.func);
  return {
    format,
    length,
    option,
    bytes: continued(first, COLUMNS.body, (card) => cards.continuation(card, type, isMore)),
  };
}

export function readPcbCompare(card: Card, cards: CardQueue): PcbCompare {
  const isHeld = card.choice(COLUMNS.hold, [' ', 'H'], 'which holds the compare') === 'H';
  const endsRun = (Number.parseInt(card.letter(COLUMNS.onUnequal), 16) & END_RUN_BIT) !== 0;
  const cure = 'An E card has the level in columns 5-6, the status in 8-9, the segment in 11-18 and the key from 24.';
  for (const gap of [COLUMNS.level[1] + 1, COLUMNS.status[1] + 1, COLUMNS.segment[1] + 1]) {
    if (card.word([gap, gap]) !== '') card.error(gap, `Column ${gap} must be blank.`, cure);
  }
  if (/[^ \dA-FS]/.test(card.letter(COLUMNS.onUnequal))) card.error(COLUMNS.onUnequal[0], 'This is no option.', cure);
  const level = card.number(COLUMNS.level, 'the level');
  const keyLength = card.number(COLUMNS.keyLength, 'the length of the key');
  const key = continued(card, COLUMNS.key, (marked) => cards.continuation(marked, 'E', (next) => next.func !== 'DATA'));
  return {
    isHeld,
    endsRun,
    level,
    status: card.word(COLUMNS.status).padEnd(STATUS_WIDTH),
    segment: card.word(COLUMNS.segment) || undefined,
    keyLength,
    key: card.word(COLUMNS.key) === '' && !card.isContinued ? undefined : key,
  };
}

function continued(first: Card, columns: Columns, next: (card: Card) => Card | undefined): Buffer {
  const pieces = [first.bytes(columns)];
  for (let card = next(first); card; card = next(card)) pieces.push(card.bytes(COLUMNS.body));
  return Buffer.concat(pieces);
}
