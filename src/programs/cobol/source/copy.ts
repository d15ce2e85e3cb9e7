import { type Edit, replacing } from './edits.ts';
import { adjoins, isLevelNumber, reads, type Token, unquoted } from './tokens.ts';

/** The start of a COPY statement: as much as names the copybook. */
export interface CopyStatement {
  readonly verb: Token;
  readonly member: string;
  /** What follows OF or IN. */
  readonly library: string | undefined;
  /** The last token of those names. */
  readonly last: Token;
  /** A full stop, if the statement lacks its own. */
  readonly ending: '.' | '';
  /** Whether it follows a level number and a name, as in `01 NAME COPY MEMBER.` */
  readonly isInEntry: boolean;
}

const AFTER_NAMES = ['.', 'SUPPRESS', 'REPLACING'];

export function copyStatements(tokens: readonly Token[]): CopyStatement[] {
  return tokens.flatMap((verb, i) => (verb.text === 'COPY' ? readCopy(verb, i, tokens) : []));
}

/** In OS/VS COBOL, the name in `01 NAME COPY MEMBER.` takes the place of that of the copybook's own record. */
export function renamingEdits({ isInEntry }: CopyStatement, [level, name]: readonly Token[]): Edit[] {
  return isInEntry && level && /^(?:0?1|77)$/.test(level.text) ? [replacing(level, [], name)] : [];
}

function readCopy(verb: Token, i: number, tokens: readonly Token[]): CopyStatement {
  const following = tokens.slice(i + 1, i + 7);
  // The first full stop of `COPY NAME.CPY.` does not end the statement.
  const hasExtension = reads(following, 1, '.') && adjoins(following[1], following[2]);
  const name = following.slice(0, hasExtension ? 3 : 1);
  const isQualified = reads(following, name.length, 'OF') || reads(following, name.length, 'IN');
  const library = isQualified ? following[name.length + 1] : undefined;
  const last = library ?? name.at(-1) ?? verb;
  return {
    verb,
    member: unquoted(name.map(({ text }) => text).join('')),
    library: library && unquoted(library.text),
    last,
    ending: AFTER_NAMES.includes(following[following.indexOf(last) + 1]?.text ?? '') ? '' : '.',
    isInEntry: isLevelNumber(tokens[i - 2]) && !reads(tokens, i - 1, '.') && tokens[i - 2]?.row === verb.row,
  };
}
