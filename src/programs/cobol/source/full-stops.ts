// IBM's compiler assumes a full stop where one is plainly missing, and programs in use rely on that.
import { type Edit, insertingAfter, insertingBefore } from './edits.ts';
import { programIds } from './outline.ts';
import { isLevelNumber, reads, type Token, tokensAfter } from './tokens.ts';

/** A line that starts so is for the listing or the compiler, and needs no full stop. */
const DIRECTIVE = /^(?:EJECT|SKIP[123]|TITLE|\*|>>|\$.*)$/;
const ENTRY_OPENERS = ['SELECT', 'FD', 'SD'];
const AFTER_HEADING = ['USING', 'CHAINING', 'RETURNING'];
const AFTER_DATA_NAME = ['.', 'PIC', 'PICTURE', 'REDEFINES', 'VALUE', 'VALUES', 'OCCURS'];
const BEFORE_NUMBER = ['VALUE', 'VALUES', 'IS', 'ARE', 'THRU', 'THROUGH', 'OCCURS', 'TO', 'PIC', 'PICTURE'];
const BEFORE_PARAGRAPH_NAME = ['PERFORM', 'THRU', 'THROUGH', 'GO'];
/** These can follow PERFORM and end a sentence, and yet are not paragraph names. */
const LONE_VERBS = ['CONTINUE', 'EXIT', 'GOBACK', 'END-PERFORM'];

export function assumedFullStops(all: readonly Token[]): Edit[] {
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

const startsLine = (tokens: readonly Token[], i: number): boolean => tokens[i - 1]?.row !== tokens[i]?.row;
const isOneOf = (words: readonly string[], token: Token | undefined): boolean => words.includes(token?.text ?? '');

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
