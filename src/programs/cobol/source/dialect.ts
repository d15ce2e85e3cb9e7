// Changes that make GnuCOBOL take a program as IBM's compiler does.

import { words } from '../../../base/text/text.ts';
import { type Edit, insertingBefore, replacing } from './edits.ts';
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

// What OS/VS and DOS/VS COBOL had and later compilers dropped. Their words are free now, so each rule looks for a shape
// that no later program has.

const now = (start: number, length: number): string => `FUNCTION CURRENT-DATE(${start}:${length})`;

/** They could only be the source of a MOVE. The date is MM/DD/YY, and the time HHMMSS. */
const REGISTERS: ReadonlyMap<string, readonly string[]> = new Map([
  ['CURRENT-DATE', ['FUNCTION CONCATENATE(', now(5, 2), "'/'", now(7, 2), "'/'", now(3, 2), ')']],
  ['TIME-OF-DAY', [now(9, 6)]],
]);
const EXAMINE_SCOPES = words('ALL LEADING FIRST UNTIL');
const EXHIBIT_FORMS = words('NAMED CHANGED');

/** `dataNames` are those that the program declares, which hide a register. */
export function osVsEdits(tokens: readonly Token[], dataNames: ReadonlySet<string>): Edit[] {
  return tokens.flatMap((token, i) => {
    if (token.text === 'EXAMINE') return examineEdits(token, tokens.slice(i + 1));
    if (token.text === 'EXHIBIT' && EXHIBIT_FORMS.includes(tokens[i + 1]?.text ?? '')) {
      // GnuCOBOL has the statement, but not its word in this dialect.
      return insertingBefore(token, ['$SET ADDRSV "EXHIBIT" "NAMED" "CHANGED"']);
    }
    const register = REGISTERS.get(token.text);
    return register && reads(tokens, i - 1, 'MOVE') && !dataNames.has(token.text) ? replacing(token, register) : [];
  });
}

/** Makes an INSPECT of `EXAMINE item TALLYING scope a [REPLACING BY b]` or `EXAMINE item REPLACING scope a BY b`. */
function examineEdits(verb: Token, following: readonly Token[]): Edit[] {
  const start = itemLength(following);
  const [action, scope, ...rest] = following.slice(start);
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
  while (reads(tokens, length, 'OF') || reads(tokens, length, 'IN')) length += 2;
  return reads(tokens, length, '(') ? tokens.findIndex(({ text }) => text === ')') + 1 : length;
}

/** EXAMINE takes a bare digit for a character, and INSPECT does not. */
const character = ({ text }: Token): string => (/^\d$/.test(text) ? `'${text}'` : text);
