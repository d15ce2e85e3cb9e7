// What OS/VS and DOS/VS COBOL had and later compilers dropped. Their words are free now, so each rule looks for a shape
// that no later program has.
import { words } from '../../../base/text/text.ts';
import { type Edit, insertingBefore, replacing } from './edits.ts';
import { reads, type Token } from './tokens.ts';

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
