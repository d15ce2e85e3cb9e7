// Reads the fields of each type of card.
import { type CardQueue, COLUMNS, type Columns, PRINT_COLUMNS, type ScriptCard } from './card.ts';
import {
  type AbortStatement,
  type DataPart,
  PCB_CHOICES,
  type PcbCompare,
  type PrintCondition,
  PUNCH_KEYWORDS,
  type PunchStatement,
  type StatusStatement,
} from './script.ts';

/** They concern dumps, pages, statistics and sequence numbers, so they have no effect here. */
const IGNORED_OPTIONS = ['LINECNT', 'SNAP', 'DUMP', 'NODUMP', 'LCASE', 'STATCD', 'NOSTATCD', 'ABU249', 'NOABU249'];
const IGNORED_PUNCH_KEYWORDS = ['SYNC', 'NOSYNC', 'START', 'INCR', 'AIB'];
/** A keyword and any value. After `SNAP=`, a blank is the value. */
const KEYWORD = /([^\s,=]+)(?:=([^\s,]*))?/g;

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

export function readStatus(card: ScriptCard): StatusStatement {
  const when = (column: number): PrintCondition =>
    WHEN[card.choice([column, column], [' ', '1', '2'], 'a print option')];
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
export function readSsas(first: ScriptCard, cards: CardQueue): Buffer[] {
  const ssas: Buffer[][] = [];
  const isSsa = (next: ScriptCard): boolean => next.func !== 'DATA';
  for (let card: ScriptCard | undefined = first; card; card = cards.continuation(card, 'L', isSsa)) {
    if (card.func === 'CONT') {
      ssas.at(-1)?.push(card.bytes(COLUMNS.body));
      continue;
    }
    if (card !== first && card.func !== '') {
      const remedy = 'For a call of its own, clear column 72 of the card before.';
      card.warn(
        COLUMNS.function[0],
        `This card continues a call, so it is an SSA and ${card.func} is ignored.`,
        remedy,
      );
    }
    if (card.word(COLUMNS.body) !== '') ssas.push(ssaOn(card));
  }
  return ssas.map((pieces) => Buffer.concat(pieces));
}

function ssaOn(card: ScriptCard): Buffer[] {
  return (card.field(SPACED_OPENING) === ' (' ? SPACED_SSA : [COLUMNS.body]).map((columns) => card.bytes(columns));
}

/** An L DATA or E DATA card, and those that continue it. A card with a format or a length starts another part. */
export function readData(first: ScriptCard, type: 'L' | 'E', cards: CardQueue): DataPart {
  const option = first.choice(COLUMNS.dataOption, [' ', type === 'L' ? 'P' : 'L'], 'the data option');
  const format = first.choice(COLUMNS.dataFormat, [' ', 'V', 'M', 'P', 'Z', 'U'], 'the format');
  const stated = first.number(COLUMNS.count, 'the length');
  const length = first.letter(COLUMNS.dataExtension) === 'K' ? (stated ?? 0) + LENGTH_EXTENSION : stated;
  const isMore = (next: ScriptCard): boolean =>
    next.word([COLUMNS.dataFormat[0], COLUMNS.count[1]]) === '' && ['', 'CONT', 'DATA'].includes(next.func);
  return {
    format,
    length,
    option,
    bytes: continued(first, COLUMNS.body, (card) => cards.continuation(card, type, isMore)),
  };
}

export function readPcbCompare(card: ScriptCard, cards: CardQueue): PcbCompare {
  const isHeld = card.choice(COLUMNS.hold, [' ', 'H'], 'which holds the compare') === 'H';
  const endsRun = (Number.parseInt(card.letter(COLUMNS.onUnequal), 16) & END_RUN_BIT) !== 0;
  const remedy = 'An E card has the level in columns 5-6, the status in 8-9, the segment in 11-18 and the key from 24.';
  for (const gap of [COLUMNS.level[1] + 1, COLUMNS.status[1] + 1, COLUMNS.segment[1] + 1]) {
    if (card.word([gap, gap]) !== '') card.error(gap, `Column ${gap} must be blank.`, remedy);
  }
  if (/[^ \dA-FS]/.test(card.letter(COLUMNS.onUnequal)))
    card.error(COLUMNS.onUnequal[0], 'This is not a valid option.', remedy);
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

function continued(first: ScriptCard, columns: Columns, next: (card: ScriptCard) => ScriptCard | undefined): Buffer {
  const pieces = [first.bytes(columns)];
  for (let card = next(first); card; card = next(card)) pieces.push(card.bytes(COLUMNS.body));
  return Buffer.concat(pieces);
}

interface Keyword {
  readonly name: string;
  readonly value: string;
  readonly column: number;
}

/** Undefined if the card sets nothing that has an effect. */
export function readOptions(card: ScriptCard): AbortStatement | undefined {
  const abort = keywordsOn(card, COLUMNS.options, ['ABORT', ...IGNORED_OPTIONS]).findLast(
    ({ name }) => name === 'ABORT',
  );
  if (!abort) return undefined;
  if (!/^\d{1,4}$/.test(abort.value)) card.error(abort.column, 'ABORT takes a number from 0 to 9999.');
  return { kind: 'abort option', after: Number(abort.value) };
}

export function readPunchControl(card: ScriptCard): PunchStatement {
  if (card.func === 'NPUN') return { kind: 'punch', keywords: [] };
  if (card.func !== 'PUNC') card.error(COLUMNS.function[0], 'A CTL card has PUNC or NPUN in columns 10-13.');
  const given = keywordsOn(card, COLUMNS.punchKeywords, [...PUNCH_KEYWORDS, ...IGNORED_PUNCH_KEYWORDS]);
  return { kind: 'punch', keywords: PUNCH_KEYWORDS.filter((keyword) => given.some(({ name }) => name === keyword)) };
}

function keywordsOn(card: ScriptCard, columns: Columns, known: readonly string[]): Keyword[] {
  const found = card.field(columns).toUpperCase().matchAll(KEYWORD);
  const keywords = Array.from(found, ({ 1: name = '', 2: value = '', index }) => ({
    name,
    value,
    column: columns[0] + index,
  }));
  const unknown = keywords.find(({ name }) => !known.includes(name));
  if (unknown) card.warn(unknown.column, `${unknown.name} is not a keyword of this card, and is ignored.`);
  return keywords;
}
