import type { DecodedText, Diagnostic, NumberedLine } from '../../base/cards/index.ts';
import { inStreamData, isJcl, linesOf } from '../../base/cards/index.ts';
import type { CodePage } from '../../base/codec/index.ts';
import { MAX_DATA_STATEMENTS, MAX_REPEAT_COUNT, MAX_SCRIPT_FAULTS } from '../../base/limits/index.ts';
import { counted } from '../../base/text/index.ts';
import { CardQueue, COLUMNS, type Columns, PRINT_COLUMNS, ScriptCard, type ScriptContext, widthOf } from './card.ts';
import type {
  CallStatement,
  DataPart,
  PcbCompare,
  PrintCondition,
  PrintOptions,
  ScriptStatement,
  StatusStatement,
} from './script.ts';
import { PCB_CHOICES, PUNCH_KEYWORDS } from './script.ts';

interface ParsedScript {
  /** Must not be run if any diagnostic is an error. */
  readonly statements: readonly ScriptStatement[];
  readonly diagnostics: readonly Diagnostic[];
}

const IGNORED = ['N', '.', '*'];
/** A call, an S card or a comment: enough to tell a script from another program's input. */
const SCRIPT_CARD = /^(?:L[ \d]{8}[A-Z]|S[ 12]{10}|[UT] )/i;
/** The columns of a call that hold neither its repeat count nor its function. */
const CALL_GAPS = [2, 3, 4, 9, 14, 15];
const CALL_LAYOUT = 'An L card has a repeat count in columns 5-8, the function in 10-13 and an SSA from 16.';

/** They concern dumps, pages, statistics and sequence numbers, so they have no effect here. */
const IGNORED_OPTIONS = ['LINECNT', 'SNAP', 'DUMP', 'NODUMP', 'LCASE', 'STATCD', 'NOSTATCD', 'ABU249', 'NOABU249'];
const IGNORED_PUNCH_KEYWORDS = ['SYNC', 'NOSYNC', 'START', 'INCR', 'AIB'];
/** A keyword and any value. After `SNAP=`, a blank is the value. */
const KEYWORD = /([^\s,=]+)(?:=([^\s,]*))?/g;

const WHEN = { ' ': 'never', '1': 'always', '2': 'unequal' } as const;
const LENGTH_EXTENSION = 2500;
/** A bit of the hexadecimal digit in column 3. The others ask for dumps. */
const END_RUN_BIT = 8;

/** The fields of a column-specific SSA: name, bracket and field name, operator, and value. */
const SPACED_SSA: readonly Columns[] = [
  [16, 23],
  [25, 33],
  [35, 36],
  [38, 71],
];
const SPACED_OPENING: Columns = [24, 25];

/** Reads a script, which may be embedded in JCL. It never throws: every fault is a diagnostic. */
export function parseScript(file: string, source: DecodedText, codePage: CodePage): ParsedScript {
  const context: ScriptContext = { file, encoding: source.encoding, codePage, diagnostics: [] };
  const cards = scriptLines(linesOf(source)).map((line) => new ScriptCard(line, context));
  const queue = new CardQueue(cards.filter(({ type }) => !IGNORED.includes(type)));
  const statements = new ScriptParser(queue, context).parse();
  if (statements.length === 0 && context.diagnostics.length === 0) {
    const remedy = 'If the JCL takes SYSIN from a data set, name that file.';
    const at = { file, line: 1, column: 1 };
    context.diagnostics.push({ severity: 'error', at, message: 'This file has no DFSDDLT0 cards.', remedy });
  }
  return { statements, diagnostics: context.diagnostics };
}

/** A job may have other in-stream data, such as buffer pools or the SYSIN of another program. */
function scriptLines(lines: readonly string[]): NumberedLine[] {
  const isJob = lines.some((line) => isJcl(line) && line.startsWith('//'));
  return inStreamData(lines)
    .filter(({ ddName = 'SYSIN' }) => ddName === 'SYSIN')
    .filter((block) => !isJob || block.lines.some(({ text }) => SCRIPT_CARD.test(text)))
    .flatMap((block) => block.lines);
}

type OpenCall = CallStatement & { data: DataPart[]; dataCompare: DataPart[]; pcbCompare?: PcbCompare };

class ScriptParser {
  readonly #script: ScriptStatement[] = [];
  #stack: { card: ScriptCard; statements: ScriptStatement[] } | undefined;
  /** The latest call, while DATA and compares can still be added to it. */
  #call: OpenCall | undefined;
  #type = ' ';
  #func = '';

  constructor(
    private readonly cards: CardQueue,
    private readonly context: ScriptContext,
  ) {}

  parse(): ScriptStatement[] {
    for (let card = this.cards.take(); card; card = this.cards.take()) {
      if (card.word([1, COLUMNS.mark[1]]) === '') continue;
      if (this.context.diagnostics.length >= MAX_SCRIPT_FAULTS) {
        card.error(1, `After ${counted(MAX_SCRIPT_FAULTS, 'fault')}, the rest of the script is not read.`);
        return this.#script;
      }
      if (card.type !== ' ') this.#type = card.type;
      this.#read(card);
    }
    this.#stack?.card.error(COLUMNS.function[0], 'This STAK has no END.');
    return this.#script;
  }

  get #statements(): ScriptStatement[] {
    return this.#stack?.statements ?? this.#script;
  }

  #read(card: ScriptCard): void {
    const type = this.#type;
    if ((type === 'L' || type === 'E') && card.func === 'DATA') this.#readData(card, type);
    else if (type === 'L') this.#readL(card);
    else if (type === 'E') this.#readE(card);
    else if (type === 'S') this.#readS(card);
    else {
      const statement = standaloneStatement(type, card);
      if (statement) this.#statements.push(statement);
    }
  }

  #readData(card: ScriptCard, type: 'L' | 'E'): void {
    const part = readData(card, type, this.cards);
    const count = this.#callFor(card)?.[type === 'L' ? 'data' : 'dataCompare'].push(part);
    if (count !== MAX_DATA_STATEMENTS + 1) return;
    card.error(COLUMNS.function[0], `A call can have ${MAX_DATA_STATEMENTS} DATA statements at most.`);
  }

  #readS(card: ScriptCard): void {
    this.#call = undefined;
    // An A in column 2 chooses the output device, and the rest of that card is ignored.
    if (card.letter(COLUMNS.device) !== 'A') this.#statements.push(readStatus(card));
  }

  #readL(card: ScriptCard): void {
    const { func } = card;
    this.#call = undefined;
    if (func === 'STAK') this.#openStack(card);
    else if (func === 'END') this.#closeStack(card);
    else if (func === 'SKIP') this.#skip();
    else if (func === 'CONT') card.error(COLUMNS.function[0], 'CONT needs a mark in column 72 of the card before.');
    else if (!isStart(card)) this.#readCall(card);
  }

  #readCall(card: ScriptCard): void {
    const misplaced = CALL_GAPS.find((column) => isMisplaced(card, column));
    if (misplaced) card.error(misplaced, `Column ${misplaced} must be blank.`, CALL_LAYOUT);
    this.#func = card.func || this.#func;
    if (this.#func === '') card.error(COLUMNS.function[0], 'The first call needs a function.', CALL_LAYOUT);
    const repeat = repeatOf(card);
    const ssas = readSsas(card, this.cards);
    this.#call = { kind: 'call', func: this.#func, repeat, ssas, data: [], dataCompare: [] };
    this.#statements.push(this.#call);
  }

  #readE(card: ScriptCard): void {
    if (card.word(COLUMNS.aibMark) === 'AIB') {
      card.warn(COLUMNS.aibMark[0], 'An AIB compare is not made.', 'Compare the status code in columns 8-9.');
      return;
    }
    const compare = readPcbCompare(card, this.cards);
    const followsCall = this.#call && !this.#call.pcbCompare && this.#statements.at(-1) === this.#call;
    if (compare.isHeld && !followsCall) {
      this.#statements.push({ kind: 'hold', compare });
      return;
    }
    const call = this.#callFor(card);
    if (call?.pcbCompare) card.error(1, 'The call before this card already has a PCB compare.');
    else if (call) call.pcbCompare = compare;
  }

  #callFor(card: ScriptCard): OpenCall | undefined {
    if (!this.#call) card.error(1, 'This card must follow a call.');
    return this.#call;
  }

  #openStack(card: ScriptCard): void {
    if (this.#stack) card.error(COLUMNS.function[0], 'A STAK cannot be nested in another.');
    this.#stack = { card, statements: [] };
    this.#script.push({ kind: 'stack', repeat: repeatOf(card), statements: this.#stack.statements });
  }

  #closeStack(card: ScriptCard): void {
    if (!this.#stack) card.error(COLUMNS.function[0], 'This END has no STAK.');
    this.#stack = undefined;
  }

  #skip(): void {
    for (let card = this.cards.take(); card && !isStart(card); ) card = this.cards.take();
  }
}

/** The statement of a card that belongs to no call. */
function standaloneStatement(type: string, card: ScriptCard): ScriptStatement | undefined {
  const text = card.field(COLUMNS.comment).trimEnd();
  switch (type) {
    case 'U':
      return { kind: 'comment', text };
    case 'T':
      return { kind: 'call comment', text };
    case 'WTO':
    case 'WTOR':
      return { kind: 'wto', text: text.slice(card.type.length - 1).trim() };
    case 'ABEND':
      return { kind: 'abend' };
    case 'O':
      return readOptions(card);
    case 'CTL':
      return readPunchControl(card);
    default:
      card.error(1, 'Column 1 must hold the type of the card.', 'The types are S, L, E, T, U, N, O, CTL and WTO.');
      return undefined;
  }
}

/** One of the gaps may give the SSA's level, as a hexadecimal digit. */
function isMisplaced(card: ScriptCard, column: number): boolean {
  const letter = card.word([column, column]);
  return letter !== '' && !(column === COLUMNS.ssaLevel[0] && /[1-9A-F]/.test(letter));
}

const isStart = (card: ScriptCard): boolean => 'L '.includes(card.type) && card.word(COLUMNS.longFunction) === 'START';

function repeatOf(card: ScriptCard): number {
  const repeat = card.number(COLUMNS.count, 'the repeat count') ?? 1;
  if (repeat === 0) card.error(COLUMNS.count[0], `A repeat count is from 1 to ${MAX_REPEAT_COUNT}.`);
  return repeat;
}

function readStatus(card: ScriptCard): StatusStatement {
  const when = (column: number): PrintCondition =>
    WHEN[card.choice([column, column], [' ', '1', '2'], 'a print option')];
  const options = Object.entries(PRINT_COLUMNS).map(([option, column]) => [option, when(column)]);
  const print: PrintOptions = Object.fromEntries(options);
  const code = card.choice(COLUMNS.pcbChoice, [' ', '1', '2', '3', '4', '5'], 'which says what names the PCB');
  const name = card.word(COLUMNS.pcbName);
  const by = name === '$LISTALL' ? 'list' : (PCB_CHOICES[Number(code)] ?? 'any');
  const pcb = name || by === 'list' ? { by, name, at: card.at(COLUMNS.pcbName[0]) } : undefined;
  return { kind: 'status', print, pcb };
}

const isNotData = (card: ScriptCard): boolean => card.func !== 'DATA';

/** The SSAs of a call, from its own card and those that continue it. */
function readSsas(first: ScriptCard, cards: CardQueue): Buffer[] {
  const ssas: Buffer[][] = [];
  for (let card: ScriptCard | undefined = first; card; card = cards.continuation(card, 'L', isNotData)) {
    if (card.func === 'CONT') {
      ssas.at(-1)?.push(card.bytes(COLUMNS.body));
      continue;
    }
    if (card !== first && card.func !== '') {
      const message = `This card continues a call, so it is an SSA and ${card.func} is ignored.`;
      card.warn(COLUMNS.function[0], message, 'For a call of its own, clear column 72 of the card before.');
    }
    const fields = card.field(SPACED_OPENING) === ' (' ? SPACED_SSA : [COLUMNS.body];
    if (card.word(COLUMNS.body) !== '') ssas.push(fields.map((columns) => card.bytes(columns)));
  }
  return ssas.map((pieces) => Buffer.concat(pieces));
}

/** An L DATA or E DATA card, and those that continue it. A card with a format or a length starts another part. */
function readData(first: ScriptCard, type: 'L' | 'E', cards: CardQueue): DataPart {
  const option = first.choice(COLUMNS.dataOption, [' ', type === 'L' ? 'P' : 'L'], 'the data option');
  const format = first.choice(COLUMNS.dataFormat, [' ', 'V', 'M', 'P', 'Z', 'U'], 'the format');
  const stated = first.number(COLUMNS.count, 'the length');
  const length = first.letter(COLUMNS.dataExtension) === 'K' ? (stated ?? 0) + LENGTH_EXTENSION : stated;
  const isMore = (next: ScriptCard): boolean =>
    next.word([COLUMNS.dataFormat[0], COLUMNS.count[1]]) === '' && ['', 'CONT', 'DATA'].includes(next.func);
  const bytes = continued(first, COLUMNS.body, (card) => cards.continuation(card, type, isMore));
  return { format, length, option, bytes };
}

function readPcbCompare(card: ScriptCard, cards: CardQueue): PcbCompare {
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
  const key = continued(card, COLUMNS.key, (marked) => cards.continuation(marked, 'E', isNotData));
  const hasKey = card.word(COLUMNS.key) !== '' || card.isContinued;
  const status = card.word(COLUMNS.status).padEnd(widthOf(COLUMNS.status));
  const segment = card.word(COLUMNS.segment) || undefined;
  return { isHeld, endsRun, level, status, segment, keyLength, key: hasKey ? key : undefined };
}

function continued(first: ScriptCard, columns: Columns, next: (card: ScriptCard) => ScriptCard | undefined): Buffer {
  const pieces = [first.bytes(columns)];
  for (let card = next(first); card; card = next(card)) pieces.push(card.bytes(COLUMNS.body));
  return Buffer.concat(pieces);
}

/** Undefined if the card sets nothing that has an effect. */
function readOptions(card: ScriptCard): ScriptStatement | undefined {
  const keywords = keywordsOn(card, COLUMNS.options, ['ABORT', ...IGNORED_OPTIONS]);
  const abort = keywords.findLast(({ name }) => name === 'ABORT');
  if (!abort) return undefined;
  if (!/^\d{1,4}$/.test(abort.value)) card.error(abort.column, 'ABORT takes a number from 0 to 9999.');
  return { kind: 'abort option', after: Number(abort.value) };
}

function readPunchControl(card: ScriptCard): ScriptStatement {
  if (card.func === 'NPUN') return { kind: 'punch', keywords: [] };
  if (card.func !== 'PUNC') card.error(COLUMNS.function[0], 'A CTL card has PUNC or NPUN in columns 10-13.');
  const given = keywordsOn(card, COLUMNS.punchKeywords, [...PUNCH_KEYWORDS, ...IGNORED_PUNCH_KEYWORDS]);
  return { kind: 'punch', keywords: PUNCH_KEYWORDS.filter((keyword) => given.some(({ name }) => name === keyword)) };
}

type Keyword = { readonly name: string; readonly value: string; readonly column: number };

function keywordsOn(card: ScriptCard, columns: Columns, known: readonly string[]): Keyword[] {
  const found = [...card.field(columns).toUpperCase().matchAll(KEYWORD)];
  const keywords = found.map(({ 1: name = '', 2: value = '', index }) => ({ name, value, column: columns[0] + index }));
  const unknown = keywords.find(({ name }) => !known.includes(name));
  if (unknown) card.warn(unknown.column, `${unknown.name} is not a keyword of this card, and is ignored.`);
  return keywords;
}
