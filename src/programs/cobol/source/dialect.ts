// Changes that make GnuCOBOL take a program as IBM's compiler does.
import { words } from '../../../base/text/index.ts';
import { type Edit, insertingAfter, insertingBefore, replacing } from './edits.ts';
import { assignedName, isProgramId, nameOf, programIds } from './outline.ts';
import type { Token } from './tokens.ts';
import { adjoins, isLevelNumber, isLiteral, isOneOf, isQualifier, reads, startsLine, tokensAfter } from './tokens.ts';

/** Gives the changes that `token`, which is `tokens[i]`, needs. `names` are the program's data names. */
type Rule = (token: Token, i: number, tokens: readonly Token[], names: ReadonlySet<string>) => Edit | Edit[];

const SYNONYMS: ReadonlyMap<string, string> = new Map([
  // These are in the byte order of the machine, and on a mainframe that is the order of COMP.
  ['COMP-5', 'COMP'],
  ['COMPUTATIONAL-5', 'COMP'],
  ['FUNCTION-POINTER', 'PROCEDURE-POINTER'],
  ['SYSPUNCH', 'SYSOUT'],
  ['SYSPCH', 'SYSOUT'],
]);
const BEFORE_PROGRAM_LITERAL = ['CALL', 'CANCEL', 'ENTRY'];

const synonym: Rule = (token) => {
  const word = SYNONYMS.get(token.text);
  return word ? replacing(token, [word]) : [];
};

/** Program names have no case on z/OS. As a literal, one may also hold #, @ and $. */
const programName: Rule = (token, i, tokens) => {
  const isCalled = isLiteral(token.text) && isOneOf(BEFORE_PROGRAM_LITERAL, tokens[i - 1]);
  const isName = isCalled || isProgramId(tokens, i) || reads(tokens, i - 2, 'END', 'PROGRAM');
  return isName ? replacing(token, [`'${nameOf(token)}'`]) : [];
};

/** As a literal, a DD name may hold #, @ and $, or be a word such as PRINTER that GnuCOBOL takes for a device. */
const ddName: Rule = (_, i, tokens) => {
  const name = assignedName(tokens, i);
  return name && !isLiteral(name.text) ? replacing(name, [`'${name.text}'`]) : [];
};

/** Neither SERVICE LABEL nor SERVICE RELOAD does anything when the program runs. */
const service: Rule = (token, i, tokens) => {
  if (reads(tokens, i, 'SERVICE', 'LABEL')) return replacing(token, ['CONTINUE'], tokens[i + 1]);
  return reads(tokens, i, 'SERVICE', 'RELOAD') ? replacing(token, ['CONTINUE'], tokens[i + 2]) : [];
};

/** In `ITEM(I+1)`, GnuCOBOL would take +1 for a second subscript. */
const relativeSubscript: Rule = (token, i, tokens) => {
  if (token.text !== '+') return [];
  const [opener, index, step] = [tokens[i - 2], tokens[i - 1], tokens[i + 1]];
  const isSum = adjoins(index, token) && adjoins(token, step) && /^\d+$/.test(step?.text ?? '');
  const isBracketed = opener?.text === '(' || reads(tokens, i + 2, ')');
  return isSum && isBracketed && /[A-Z]/.test(index?.text ?? '') ? replacing(token, ['+']) : [];
};

// What OS/VS and DOS/VS COBOL had and later compilers dropped. Their words are free now, so each rule looks for a shape
// that no later program has.

const now = (start: number, length: number): string => `FUNCTION CURRENT-DATE(${start}:${length})`;

/** The special registers, which could only be the source of a MOVE. The date is MM/DD/YY, and the time HHMMSS. */
const REGISTERS: ReadonlyMap<string, readonly string[]> = new Map([
  ['CURRENT-DATE', ['FUNCTION CONCATENATE(', now(5, 2), "'/'", now(7, 2), "'/'", now(3, 2), ')']],
  ['TIME-OF-DAY', [now(9, 6)]],
]);
const EXAMINE_SCOPES = words('ALL LEADING FIRST UNTIL');
const EXHIBIT_FORMS = words('NAMED CHANGED');

/** A data item of the same name hides a register. */
const specialRegister: Rule = (token, i, tokens, names) => {
  const register = REGISTERS.get(token.text);
  return register && reads(tokens, i - 1, 'MOVE') && !names.has(token.text) ? replacing(token, register) : [];
};

/** GnuCOBOL has the statement, but does not reserve its words in this dialect. */
const exhibit: Rule = (token, i, tokens) => {
  const isStatement = token.text === 'EXHIBIT' && isOneOf(EXHIBIT_FORMS, tokens[i + 1]);
  return isStatement ? insertingBefore(token, ['$SET ADDRSV "EXHIBIT" "NAMED" "CHANGED"']) : [];
};

const examine: Rule = (token, i, tokens) => (token.text === 'EXAMINE' ? examineEdits(token, tokens.slice(i + 1)) : []);

const RULES = [synonym, programName, ddName, service, relativeSubscript, specialRegister, exhibit, examine];

export function dialectEdits(tokens: readonly Token[], dataNames: ReadonlySet<string>): Edit[] {
  const byRule = tokens.flatMap((token, i) => RULES.flatMap((rule) => rule(token, i, tokens, dataNames)));
  return [...assumedFullStops(tokens), ...byRule];
}

/** Makes an INSPECT of `EXAMINE item TALLYING scope a [REPLACING BY b]` or `EXAMINE item REPLACING scope a BY b`. */
function examineEdits(verb: Token, following: readonly Token[]): Edit[] {
  const [action, scope, ...rest] = following.slice(itemLength(following));
  const isTallying = action?.text === 'TALLYING';
  if (!action || !scope || !EXAMINE_SCOPES.includes(scope.text)) return [];
  if (!isTallying && action.text !== 'REPLACING') return [];

  const isUntil = scope.text === 'UNTIL';
  const [sought, ...after] = rest.slice(isUntil ? 1 : 0);
  const by = isTallying ? ['REPLACING', 'BY'] : ['BY'];
  const substitute = reads(after, 0, ...by) ? after[by.length] : undefined;
  if (!sought) return [];

  const which = isUntil ? 'CHARACTERS' : `${scope.text} ${character(sought)}`;
  const limit = isUntil ? ` BEFORE INITIAL ${character(sought)}` : '';
  const phrases = [
    ...(isTallying ? [`TALLYING TALLY FOR ${which}${limit}`] : []),
    ...(substitute ? [`REPLACING ${which} BY ${character(substitute)}${limit}`] : []),
  ];
  return [
    replacing(verb, [isTallying ? 'MOVE 0 TO TALLY INSPECT' : 'INSPECT']),
    replacing(action, phrases, substitute ?? sought),
  ];
}

/** How many tokens a data item takes, with its qualifiers and subscripts. */
function itemLength(tokens: readonly Token[]): number {
  let length = 1;
  while (isQualifier(tokens[length])) length += 2;
  return reads(tokens, length, '(') ? tokens.findIndex(({ text }) => text === ')') + 1 : length;
}

/** EXAMINE takes a bare digit for a character, and INSPECT does not. */
const character = ({ text }: Token): string => (/^\d$/.test(text) ? `'${text}'` : text);

// IBM's compiler assumes a full stop where one is plainly missing, and programs in use rely on that.

/** A line that starts so is for the listing or the compiler, and needs no full stop. */
const DIRECTIVE = /^(?:EJECT|SKIP[123]|TITLE|\*|>>|\$.*)$/;
const ENTRY_OPENERS = ['SELECT', 'FD', 'SD'];
const AFTER_HEADING = ['USING', 'CHAINING', 'RETURNING'];
const AFTER_DATA_NAME = ['.', 'PIC', 'PICTURE', 'REDEFINES', 'VALUE', 'VALUES', 'OCCURS'];
const BEFORE_NUMBER = ['VALUE', 'VALUES', 'IS', 'ARE', 'THRU', 'THROUGH', 'OCCURS', 'TO', 'PIC', 'PICTURE'];
const BEFORE_PARAGRAPH_NAME = ['PERFORM', 'THRU', 'THROUGH', 'GO'];
/** These can follow PERFORM and end a sentence, and yet are not paragraph names. */
const LONE_VERBS = ['CONTINUE', 'EXIT', 'GOBACK', 'END-PERFORM'];

function assumedFullStops(all: readonly Token[]): Edit[] {
  const tokens = withoutPseudoText(withoutDirectives(all));
  const paragraphs = undefinedParagraphs(tokens);
  const dataEnd = endOfData(tokens);
  const needsStop = (i: number): boolean =>
    startsHeading(tokens, i) ||
    followsHeading(tokens, i) ||
    (i < dataEnd && startsDataEntry(tokens, i)) ||
    startsParagraph(tokens, i, paragraphs);
  const edits = tokens
    .filter(({ text }, i) => i > 0 && text !== '.' && !reads(tokens, i - 1, '.') && needsStop(i))
    .map((token) => insertingBefore(token, ['.']));
  const last = tokens.at(-1);
  const isUnended = last && last.text !== '.' && programIds(tokens).length > 0;
  return isUnended ? [...edits, insertingAfter(last, ['.'])] : edits;
}

/** The index at which data descriptions end. A copybook that starts with one is taken to hold nothing else. */
function endOfData(tokens: readonly Token[]): number {
  const procedure = tokens.findIndex((_, i) => reads(tokens, i, 'PROCEDURE', 'DIVISION'));
  return procedure < 0 && isLevelNumber(tokens[0]) ? tokens.length : procedure;
}

function withoutDirectives(tokens: readonly Token[]): Token[] {
  const firsts = tokens.filter(({ text }, i) => startsLine(tokens, i) && DIRECTIVE.test(text));
  const rows = new Set(firsts.map(({ row }) => row));
  return tokens.filter(({ row }) => !rows.has(row));
}

/** What REPLACING holds between == and == is not yet part of the program. */
function withoutPseudoText(tokens: readonly Token[]): Token[] {
  let isInside = false;
  return tokens.filter(({ text }) => {
    if (text === '==') isInside = !isInside;
    return !isInside;
  });
}

/** Whether `tokens[i]` is the word DIVISION or SECTION of a heading. */
function endsHeading(tokens: readonly Token[], i: number): boolean {
  return reads(tokens, i, 'DIVISION') || (reads(tokens, i, 'SECTION') && !reads(tokens, i - 1, 'EXIT'));
}

function startsHeading(tokens: readonly Token[], i: number): boolean {
  return endsHeading(tokens, i + 1) || reads(tokens, i, 'END', 'PROGRAM') || isOneOf(ENTRY_OPENERS, tokens[i]);
}

function followsHeading(tokens: readonly Token[], i: number): boolean {
  if (reads(tokens, i - 1, 'PROGRAM-ID')) return true;
  return endsHeading(tokens, i - 1) && startsLine(tokens, i) && !isOneOf(AFTER_HEADING, tokens[i]);
}

/** A level number that starts a line, as one started the line before. */
function startsDataEntry(tokens: readonly Token[], i: number): boolean {
  if (!startsLine(tokens, i) || !isLevelNumber(tokens[i]) || isOneOf(BEFORE_NUMBER, tokens[i - 1])) return false;
  let previous = i - 1;
  while (!startsLine(tokens, previous)) previous--;
  const isNamed = /[A-Z]/.test(tokens[i + 1]?.text ?? '') && isOneOf(AFTER_DATA_NAME, tokens[i + 2]);
  return isNamed && isLevelNumber(tokens[previous]);
}

function startsParagraph(tokens: readonly Token[], i: number, names: ReadonlySet<string>): boolean {
  const standsAlone = startsLine(tokens, i) && reads(tokens, i + 1, '.');
  return standsAlone && names.has(tokens[i]?.text ?? '') && !refersToParagraph(tokens, i);
}

function refersToParagraph(tokens: readonly Token[], i: number): boolean {
  const follows = isOneOf(BEFORE_PARAGRAPH_NAME, tokens[i - 1]) || reads(tokens, i - 2, 'GO', 'TO');
  const isName = /^\w[\w-]*$/.test(tokens[i]?.text ?? '') && !isOneOf(LONE_VERBS, tokens[i]);
  return follows && isName && !reads(tokens, i + 1, 'TIMES');
}

/** The paragraphs that are performed or gone to, and whose names nowhere start a sentence. */
function undefinedParagraphs(tokens: readonly Token[]): Set<string> {
  const names = new Set(tokens.filter((_, i) => refersToParagraph(tokens, i)).map(({ text }) => text));
  for (const { text } of tokensAfter(tokens, '.')) names.delete(text);
  return names;
}
