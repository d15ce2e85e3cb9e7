import { expandTabs } from '../../cards/card-image.ts';
import type { Diagnostics } from '../../cards/diagnostic.ts';
import { LocatedText } from '../../cards/located-text.ts';
import { reportImbalance } from '../../cards/parse-operands.ts';
import type { Operand, SourceFile, Statement, Value, Word } from '../../cards/statement.ts';

export const CREATE_COMMAND =
  /^\s*(?:CREATE|CRE)\s+(?:TRAN|PGM|DB|RTC)(?:DESC)?(?:\s+(?:NAME\s*\(|[+-]\s*$|[+-]\s+\d{8}$))/i;

const GROUPS = ['SET', 'LIKE'];
const TOKEN = /[(),]|[^\s(),]+/g;
const COMMENT = /\/\*.*?(?:\*\/|$)/g;
const SEQUENCE_NUMBER = /(?<=^.{72})\d{8}\s*$/;
const CONTINUATION = /[+-]\s*$/;

/**
 * Reads the CREATE commands of a file, and passes over other commands. `CREATE TRAN NAME(A) SET(PGM(B))` becomes the
 * statement `TRAN NAME=(A),PGM=(B)`, and the DESC or RSC of a LIKE becomes a keyword in the same way.
 */
export function readCreateCommands(source: SourceFile, diagnostics: Diagnostics): Statement[] {
  return joinLines(source).flatMap((command) => {
    const [verb, resource, ...tokens] = [...command.text.matchAll(TOKEN)].map(({ 0: text, index }) => ({
      kind: 'word' as const,
      text,
      at: command.locate(index),
    }));
    if (!verb || !resource || !/^CRE(?:ATE)?$/i.test(verb.text)) return [];
    const open = unclosedSet(tokens);
    if (open) diagnostics.warn(open.at, 'This SET is never closed.', 'Add a bracket, or a + if the command goes on.');
    const faulty = !open && reportImbalance(command, diagnostics) !== undefined;
    const operands = faulty ? [] : parseKeywords(tokens);
    return [{ label: undefined, operation: resource.text.toUpperCase(), operands, at: verb.at, faulty }];
  });
}

/** A last SET that lacks only its own closing bracket can mean just one thing. */
function unclosedSet(tokens: readonly Word[]): Word | undefined {
  const shape = tokens.map(({ text }) => (/^(?:[()]|SET)$/i.test(text) ? text.charAt(0).toUpperCase() : 'w')).join('');
  const before = /^((?:w+\(w*\)|w+\((?:w+\(w*\))+\))*)S\((?:w+\(w*\))+$/.exec(shape)?.[1];
  return before === undefined ? undefined : tokens[before.length];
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

/** Flattens `KEYWORD(value,value)`. SET and LIKE only group other keywords. */
function parseKeywords(tokens: readonly Word[]): Operand[] {
  const operands: Operand[] = [];
  let items: Value[] | undefined;
  for (const [index, token] of tokens.entries()) {
    const keyword = token.text.toUpperCase();
    if (keyword === ')') items = undefined;
    if ('(),'.includes(keyword) || (!items && GROUPS.includes(keyword))) continue;
    if (items) {
      items.push(token);
    } else if (tokens[index + 1]?.text === '(') {
      items = [];
      operands.push({ keyword, value: { kind: 'list', items, at: (tokens[index + 2] ?? token).at }, at: token.at });
    } else {
      operands.push({ keyword: undefined, value: token, at: token.at });
    }
  }
  return operands;
}
