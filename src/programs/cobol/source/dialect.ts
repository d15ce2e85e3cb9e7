// Changes that make GnuCOBOL take a program as IBM's compiler does.
import { type Edit, replacing } from './edits.ts';
import { assignedName, isProgramId, nameOf } from './outline.ts';
import { adjoins, isLiteral, reads, type Token } from './tokens.ts';

/** Gives the change that `token`, which is `tokens[i]`, needs. */
type Rule = (token: Token, i: number, tokens: readonly Token[]) => Edit | undefined;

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
  return word ? replacing(token, [word]) : undefined;
};

/** Program names have no case on z/OS. As a literal, one may also hold #, @ and $. */
const programName: Rule = (token, i, tokens) => {
  const isCalled = isLiteral(token.text) && BEFORE_PROGRAM_LITERAL.includes(tokens[i - 1]?.text ?? '');
  const isName = isCalled || isProgramId(tokens, i) || reads(tokens, i - 2, 'END', 'PROGRAM');
  return isName ? replacing(token, [`'${nameOf(token)}'`]) : undefined;
};

/** As a literal, a DD name may hold #, @ and $, or be a word such as PRINTER that GnuCOBOL takes for a device. */
const ddName: Rule = (_, i, tokens) => {
  const name = assignedName(tokens, i);
  return name && !isLiteral(name.text) ? replacing(name, [`'${name.text}'`]) : undefined;
};

/** Neither SERVICE LABEL nor SERVICE RELOAD does anything when the program runs. */
const service: Rule = (token, i, tokens) => {
  if (reads(tokens, i, 'SERVICE', 'LABEL')) return replacing(token, ['CONTINUE'], tokens[i + 1]);
  return reads(tokens, i, 'SERVICE', 'RELOAD') ? replacing(token, ['CONTINUE'], tokens[i + 2]) : undefined;
};

/** In `ITEM(I+1)`, GnuCOBOL would take +1 for a second subscript. */
const relativeSubscript: Rule = (token, i, tokens) => {
  if (token.text !== '+') return undefined;
  const [opener, index, step] = [tokens[i - 2], tokens[i - 1], tokens[i + 1]];
  const isSum = adjoins(index, token) && adjoins(token, step) && /^\d+$/.test(step?.text ?? '');
  const isBracketed = opener?.text === '(' || reads(tokens, i + 2, ')');
  return isSum && isBracketed && /[A-Z]/.test(index?.text ?? '') ? replacing(token, ['+']) : undefined;
};

const RULES = [synonym, programName, ddName, service, relativeSubscript];

export function dialectEdits(tokens: readonly Token[]): Edit[] {
  return tokens.flatMap((token, i) => RULES.flatMap((rule) => rule(token, i, tokens) ?? []));
}
