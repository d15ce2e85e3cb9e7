// Parses EXEC DLI, and makes the source changes that stand for it: a call for each command, and the DIB.
import { type Edit, insertingBefore, replacing } from '../source/edits.ts';
import { isLiteral, isQualifier, reads, SourceFault, type Token, unquoted } from '../source/tokens.ts';
import type { CommandSyntax, Comparison, DliCommand, Operand } from './syntax.ts';
import {
  COMMAND_ROUTINE,
  CONNECTORS,
  LEADING_OPTIONS,
  LEVEL_OPTIONS,
  NAMING_OPTIONS,
  OPERATORS,
  SPELLINGS,
  WITHOUT_OPERAND,
} from './syntax.ts';

export const DIB_NAME = 'DLZDIB';
const DIB = [
  `01 ${DIB_NAME} GLOBAL.`,
  "02 DIBVER PIC X(2) VALUE '01'.",
  '02 DIBSTAT PIC X(2).',
  '02 DIBSEGM PIC X(8).',
  '02 DIBFIL01 PIC X.',
  '02 DIBFIL02 PIC X.',
  '02 DIBSEGLV PIC X(2).',
  '02 DIBKFBL PIC S9(4) COMP.',
  '02 DIBDBDNM PIC X(8).',
  '02 DIBDBORG PIC X(8).',
  '02 DIBFIL03 PIC X(6).',
];
const AFTER_WORKING_STORAGE = ['LOCAL-STORAGE SECTION', 'LINKAGE SECTION', 'PROCEDURE DIVISION'];

interface DraftLevel {
  readonly options: Map<string, Operand[]>;
  where: Comparison[];
}

/** Turns each command into a call, and adds it to `commands`. */
export function commandEdits(tokens: readonly Token[], commands: DliCommand[]): Edit[] {
  return tokens.flatMap((from, start) => {
    if (!reads(tokens, start, 'EXEC', 'DLI') && !reads(tokens, start, 'EXECUTE', 'DLI')) return [];
    const end = tokens.findIndex(({ text }, i) => i > start && ['END-EXEC', 'EXEC', '.'].includes(text));
    const through = tokens[end];
    if (through?.text !== 'END-EXEC') throw new SourceFault(from.at, 'This EXEC DLI has no END-EXEC');
    const { args, ...command } = new ParsedCommand(from, tokens.slice(start + 2, end));
    const call = `CALL '${COMMAND_ROUTINE}' USING ${DIB_NAME} BY CONTENT ${commands.push(command) - 1}`;
    return replacing(from, [call, ...args.flatMap(argumentLines), 'END-CALL'], through);
  });
}

function argumentLines(tokens: readonly Token[]): string[] {
  const isValue = reads(tokens, 0, 'LENGTH') || isLiteral(tokens[0]?.text ?? '');
  return [isValue ? 'BY CONTENT' : 'BY REFERENCE', ...tokens.map(({ text }) => text)];
}

/** Puts a DIB at the end of each program's working storage, and gives a program that has none the headings too. */
export function dibEdits(tokens: readonly Token[]): Edit[] {
  const edits: Edit[] = [];
  let headings: string[] | undefined;
  for (const [i, token] of tokens.entries()) {
    if (token.text === 'PROGRAM-ID') headings = ['DATA DIVISION.', 'WORKING-STORAGE SECTION.'];
    if (reads(tokens, i, 'DATA', 'DIVISION')) headings = headings?.slice(1);
    if (reads(tokens, i, 'WORKING-STORAGE', 'SECTION')) headings &&= [];
    if (!headings || !AFTER_WORKING_STORAGE.includes(`${token.text} ${tokens[i + 1]?.text}`)) continue;
    edits.push(insertingBefore(token, [...headings, ...DIB]));
    headings = undefined;
  }
  return edits;
}

/** The constructor parses. It throws a `SourceFault`. */
class ParsedCommand implements DliCommand {
  readonly func: string;
  readonly options = new Map<string, Operand[]>();
  readonly levels: DraftLevel[] = [];
  /** The COBOL text of each argument. */
  readonly args: (readonly Token[])[] = [];
  readonly #syntax: CommandSyntax;

  /** `tokens` are those between EXEC DLI and END-EXEC. */
  constructor(exec: Token, tokens: readonly Token[]) {
    const [first = exec] = tokens;
    const found = SPELLINGS.find(({ spelling }) => reads(tokens, 0, ...spelling));
    if (!found) throw new SourceFault(first.at, `EXEC DLI has no command ${first.text}`);
    const { spelling, func, syntax } = found;
    this.func = func;
    this.#syntax = syntax;
    for (let i = spelling.length, keyword = tokens[i]; keyword; keyword = tokens[i]) {
      const inner = tokens[++i]?.text === '(' ? bracketed(tokens, i, keyword) : undefined;
      if (inner) i += inner.length + 2;
      this.#option(keyword, inner ?? []);
    }
    const { area } = syntax;
    if (area && !this.levels.some(({ options }) => options.has(area))) {
      throw new SourceFault(exec.at, `EXEC DLI ${func} needs ${area}(area)`);
    }
  }

  #option(keyword: Token, inner: readonly Token[]): void {
    const { text: name, at } = keyword;
    const options = this.#syntax.options.includes(name) ? this.options : this.#levelFor(keyword).options;
    if (inner.length === 0 && !WITHOUT_OPERAND.includes(name)) {
      throw new SourceFault(at, `${name} needs a value in brackets`);
    }
    if (name === 'WHERE') this.#levelFor(keyword).where = this.#comparisons(keyword, inner);
    else options.set(name, this.#operands(name, inner));
  }

  #operands(option: string, inner: readonly Token[]): Operand[] {
    if (NAMING_OPTIONS.includes(option)) return [this.#name(inner)];
    if (option === 'FIELDLENGTH') return listItems(inner).map((item) => this.#operand(item));
    return inner.length > 0 ? [this.#operand(inner)] : [];
  }

  #levelFor({ text: name, at }: Token): DraftLevel {
    const starts = name === 'SEGMENT' || LEADING_OPTIONS.includes(name);
    if (!this.#syntax.hasSegments || !(starts || LEVEL_OPTIONS.includes(name))) {
      throw new SourceFault(at, `${name} is not a supported option of EXEC DLI ${this.func}`);
    }
    const last = this.levels.at(-1);
    if (last && !(starts && last.options.has('SEGMENT'))) return last;
    const level = { options: new Map(), where: [] };
    this.levels.push(level);
    return level;
  }

  #name(inner: readonly Token[]): Operand {
    const [first] = inner;
    return first?.text === '(' ? this.#operand(inner.slice(1, -1)) : { constant: unquoted(first?.text ?? '') };
  }

  #operand(tokens: readonly Token[]): Operand {
    const [first, ...rest] = tokens.slice(reads(tokens, 0, '+') ? 1 : 0);
    if (first && rest.length === 0 && /^(?:\d+$|['"])/.test(first.text)) return { constant: constantOf(first.text) };
    return { argument: this.args.push(tokens) - 1 };
  }

  #comparisons(where: Token, inner: readonly Token[]): Comparison[] {
    const starts = [-1, ...inner.flatMap(({ text }, i) => (CONNECTORS.has(text) ? i : []))];
    return starts.map((start, i) => {
      const [field, spelling, ...value] = inner.slice(start + 1, starts[i + 1]);
      const operator = OPERATORS.get(spelling?.text ?? '');
      if (!field || !operator || value.length === 0) {
        throw new SourceFault((field ?? where).at, 'WHERE takes a field, an operator and a value, as in KEY = WS-KEY');
      }
      const connector = CONNECTORS.get(inner[start]?.text ?? '') ?? '';
      return { connector, field: field.text, operator, value: this.#operand(value) };
    });
  }
}

const constantOf = (text: string): string =>
  isLiteral(text) ? unquoted(text).replaceAll(text.charAt(0).repeat(2), text.charAt(0)) : text;

/** What lies between the bracket at `start` and its match. */
function bracketed(tokens: readonly Token[], start: number, keyword: Token): readonly Token[] {
  let depth = 0;
  for (let i = start; i < tokens.length; i++) {
    depth += Number(tokens[i]?.text === '(') - Number(tokens[i]?.text === ')');
    if (depth === 0) return tokens.slice(start + 1, i);
  }
  throw new SourceFault(keyword.at, `The bracket after ${keyword.text} is not closed`);
}

/** Commas are not tokens, so an item ends where the next word is not joined to it by OF, IN or a sign. */
function listItems(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [];
  for (const [i, token] of tokens.entries()) {
    if (!isQualifier(token) && !isQualifier(tokens[i - 1]) && !reads(tokens, i - 1, '+')) items.push([]);
    items.at(-1)?.push(token);
  }
  return items;
}
