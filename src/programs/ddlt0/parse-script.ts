import type { Diagnostic } from '../../base/cards/diagnostic.ts';
import { inStreamData, isJcl, type NumberedLine } from '../../base/cards/jcl.ts';
import { type DecodedText, linesOf } from '../../base/cards/text-file.ts';
import type { CodePage } from '../../base/codec/code-page.ts';
import { MAX_DATA_STATEMENTS, MAX_REPEAT_COUNT, MAX_SCRIPT_FAULTS } from '../../base/limits/limits.ts';
import { counted } from '../../base/text/text.ts';
import { CardQueue, COLUMNS, ScriptCard, type ScriptContext } from './card.ts';
import { readData, readOptions, readPcbCompare, readPunchControl, readSsas, readStatus } from './read-cards.ts';
import type { CallStatement, DataPart, PcbCompare, ScriptStatement } from './script.ts';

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

/** Reads a script, which may be embedded in JCL. It never throws: every fault is a diagnostic. */
export function parseScript(file: string, source: DecodedText, codePage: CodePage): ParsedScript {
  const context: ScriptContext = { file, encoding: source.encoding, codePage, diagnostics: [] };
  const cards = scriptLines(linesOf(source)).map((line) => new ScriptCard(line, context));
  const statements = new ScriptParser(
    new CardQueue(cards.filter(({ type }) => !IGNORED.includes(type))),
    context,
  ).parse();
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
    if (this.#type === 'L') this.#readL(card);
    else if (this.#type === 'E') this.#readE(card);
    else if (this.#type === 'S') this.#readS(card);
    else this.#add(standaloneStatement(this.#type, card));
  }

  #add(statement: ScriptStatement | undefined): void {
    if (statement) this.#statements.push(statement);
  }

  #readS(card: ScriptCard): void {
    this.#call = undefined;
    // An A in column 2 chooses the output device, and the rest of that card is ignored.
    if (card.letter(COLUMNS.device) !== 'A') this.#add(readStatus(card));
  }

  #readL(card: ScriptCard): void {
    const { func } = card;
    if (func === 'DATA') {
      const part = readData(card, 'L', this.cards);
      addPart(this.#callFor(card)?.data, part, card);
      return;
    }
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
    this.#call = {
      kind: 'call',
      func: this.#func,
      repeat,
      ssas: readSsas(card, this.cards),
      data: [],
      dataCompare: [],
    };
    this.#statements.push(this.#call);
  }

  #readE(card: ScriptCard): void {
    if (card.func === 'DATA') {
      const part = readData(card, 'E', this.cards);
      addPart(this.#callFor(card)?.dataCompare, part, card);
      return;
    }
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

function addPart(parts: DataPart[] | undefined, part: DataPart, card: ScriptCard): void {
  if (parts?.push(part) !== MAX_DATA_STATEMENTS + 1) return;
  card.error(COLUMNS.function[0], `A call can have ${MAX_DATA_STATEMENTS} DATA statements at most.`);
}

const isStart = (card: ScriptCard): boolean => 'L '.includes(card.type) && card.word(COLUMNS.longFunction) === 'START';

function repeatOf(card: ScriptCard): number {
  const repeat = card.number(COLUMNS.count, 'the repeat count') ?? 1;
  if (repeat === 0) card.error(COLUMNS.count[0], `A repeat count is from 1 to ${MAX_REPEAT_COUNT}.`);
  return repeat;
}
