import type { Diagnostics, Operand, SourceFile, Statement, Term, Word } from '../../cards/index.ts';
import { expandTabs, LocatedText, parseTerms } from '../../cards/index.ts';

export const CREATE_COMMAND =
  /^\s*(?:CREATE|CRE)\s+(?:TRAN|PGM|DB|RTC)(?:DESC)?(?:\s+(?:NAME\s*\(|[+-]\s*$|[+-]\s+\d{8}$))/i;

const GROUPS = ['SET', 'LIKE'];
const COMMENT = /\/\*.*?(?:\*\/|$)/g;
const SEQUENCE_NUMBER = /(?<=^.{72})\d{8}\s*$/;
const CONTINUATION = /[+-]\s*$/;

/**
 * Reads the CREATE commands of a file, and skips other commands. `CREATE TRAN NAME(A) SET(PGM(B))` becomes the
 * statement `TRAN NAME=(A),PGM=(B)`, and the DESC or RSC of a LIKE becomes a keyword in the same way.
 */
export function readCreateCommands(source: SourceFile, diagnostics: Diagnostics): Statement[] {
  return joinLines(source).flatMap((command) => {
    const { terms, fault } = parseTerms(command.text);
    const [verb, resource, ...rest] = terms;
    if (!verb || !resource || !/^CRE(?:ATE)?$/i.test(verb.text)) return [];
    const openSet = rest.find(isUnclosedSet);
    if (openSet) {
      const remedy = 'Add a bracket, or a + if the command continues.';
      diagnostics.warn(command.locate(openSet.offset), 'This SET is never closed.', remedy);
    } else if (fault) diagnostics.error(command.locate(fault.offset), fault.message, fault.remedy);
    const faulty = !openSet && fault !== undefined;
    const operands = faulty ? [] : operandsOf([...(resource.list?.terms ?? []), ...rest], command);
    const at = command.locate(verb.offset);
    return [{ label: undefined, operation: resource.text.toUpperCase(), operands, at, faulty }];
  });
}

/** A last SET that lacks only its own closing bracket can mean just one thing. */
function isUnclosedSet({ text, list }: Term): boolean {
  if (text.toUpperCase() !== 'SET' || !list || list.end !== undefined) return false;
  const isFlat = (term: Term): boolean => !term.list?.terms.some((value) => value.list);
  return list.terms.at(-1)?.list?.end !== undefined && list.terms.every(isFlat);
}

function joinLines({ file, text, firstLine = 1 }: SourceFile): LocatedText[] {
  const commands: LocatedText[] = [];
  let isContinued = false;
  for (const [index, raw] of text.split('\n').entries()) {
    const line = expandTabs(raw)
      .replace(SEQUENCE_NUMBER, '')
      .replace(COMMENT, (comment) => ' '.repeat(comment.length));
    if (line.trim() === '' || line.startsWith('*') || line.startsWith('//')) continue;
    const at = { file, line: firstLine + index, column: 1 };
    if (!isContinued) commands.push(new LocatedText(at));
    commands.at(-1)?.append(`${line.replace(CONTINUATION, '')} `, at);
    isContinued = CONTINUATION.test(line);
  }
  return commands;
}

/** SET and LIKE only group other keywords. */
function operandsOf(terms: readonly Term[], command: LocatedText): Operand[] {
  return terms.flatMap(({ text, offset, list }): Operand[] => {
    const [keyword, at] = [text.toUpperCase(), command.locate(offset)];
    if (keyword === '' || GROUPS.includes(keyword)) return operandsOf(list?.terms ?? [], command);
    if (!list) return [{ keyword: undefined, value: { kind: 'word', text, at }, at }];
    const items = wordsOf(list.terms, command);
    return [{ keyword, value: { kind: 'list', items, at: items[0]?.at ?? command.locate(list.start + 1) }, at }];
  });
}

/** Brackets among a keyword's values mean nothing. Quotes are kept, or CLASS(X'10') would pass for class 10. */
function wordsOf(terms: readonly Term[], command: LocatedText): Word[] {
  return terms.flatMap(({ text: inner, prefix, offset, list }): Word[] => {
    const text = prefix === undefined ? inner : `${prefix}'${inner}'`;
    const rest = wordsOf(list?.terms ?? [], command);
    return text === '' ? rest : [{ kind: 'word', text, at: command.locate(offset) }, ...rest];
  });
}
