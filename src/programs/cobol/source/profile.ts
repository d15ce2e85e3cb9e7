import type { SourceLocation } from '../../../base/cards/diagnostic.ts';
import { readCardFile } from '../../../base/cards/text-file.ts';
import { assignedName, calledPrograms, ddNameIn, entryPoints, nameOf } from './outline.ts';
import { cobolText } from './source-text.ts';
import { type Token, tokensAfter, tokensOf } from './tokens.ts';

/** What a program needs from the rest of its application, as far as its own file tells. */
export interface Profile {
  readonly file: string;
  /** Its PROGRAM-IDs and entry points, in capitals. */
  readonly entries: readonly string[];
  readonly usesDli: boolean;
  /** The names that it calls by a literal, but for the routines that the region or GnuCOBOL has. */
  readonly calls: ReadonlyMap<string, SourceLocation>;
  readonly ddNames: readonly string[];
  /** Whether it declares something with SPA in its name. */
  readonly hasSpa: boolean;
  /** Every word of the file in capitals, those of comments and literals too. */
  readonly words: ReadonlySet<string>;
}

const DLI_ROUTINES = ['CBLTDLI', 'AIBTDLI', 'CEETDLI'];
/** The first three are in SYSTEM_ROUTINES of cobol/calls.c. */
const BUILT_IN = /^(?:ILBOABN0|CEE3ABD|CEE3AB2|SYSTEM|C\$.*|CBL_.*)$/;

/** Whether the region or GnuCOBOL has a routine of this name. */
export const isSystemRoutine = (name: string): boolean => DLI_ROUTINES.includes(name) || BUILT_IN.test(name);

/** Throws a `UserError` if the file cannot be read. */
export function profileOf(file: string): Profile {
  const decoded = readCardFile(file);
  const tokens = tokensOf(cobolText(file, decoded));
  const entries = entryPoints(tokens).map(({ name }) => name);
  const isDli = (token: Token): boolean => DLI_ROUTINES.includes(nameOf(token));
  const others = calledPrograms(tokens).filter((token) => !isSystemRoutine(nameOf(token)));
  const assigned = tokens.flatMap((_, i) => assignedName(tokens, i) ?? []);
  return {
    file,
    entries,
    usesDli: entries.includes('DLITCBL') || tokens.some(isDli) || tokensAfter(tokens, 'EXEC', 'DLI').length > 0,
    calls: new Map(others.toReversed().map((token) => [nameOf(token), token.at])),
    ddNames: assigned.map((token) => ddNameIn(nameOf(token))),
    hasSpa: tokens.some(({ text }) => /(?:^|-)SPA(?:-|$)/.test(text)),
    words: new Set(decoded.text.toUpperCase().match(/[\w@#$]+/g)),
  };
}
