import { parseTerms, type Term } from '../../base/cards/index.ts';
import { alternatives, UserError } from '../../base/errors/index.ts';
import { printable } from '../../base/text/index.ts';

/** What follows the verb of a DBRC command, such as `RECOV DBD(EDUDB) RCVTIME(09:30:00)`. */
interface DbrcOperands {
  readonly modifier: string;
  /** A keyword without brackets has an empty value. */
  readonly keywords: ReadonlyMap<string, string>;
  /** The names in DBD(...). There are none if it is left out or ALL is given. */
  readonly databases: readonly string[];
}

/** `grammar` gives the keywords that each modifier takes. */
export function readOperands(text: string, grammar: Readonly<Record<string, readonly string[]>>): DbrcOperands {
  const source = printable(text, ' ').trim().toUpperCase();
  const { terms, fault } = parseTerms(source);
  if (fault) throw new UserError(`DBRC cannot read '${source.slice(fault.offset)}'. ${fault.message} ${fault.remedy}`);
  const words = terms.map((term) => keywordOf(term, source));
  const [[modifier] = [''], ...rest] = words;
  const allowed = grammar[modifier];
  if (!allowed) throw new UserError(`DBRC= begins with ${alternatives(Object.keys(grammar))}.`);
  const [stray] = rest.find(([keyword]) => !allowed.includes(keyword)) ?? [];
  if (stray) throw new UserError(`${modifier} takes ${alternatives(allowed)}, not ${stray}.`);
  const keywords = new Map(rest);
  return { modifier, keywords, databases: keywords.get('DBD')?.match(/[^\s,]+/g) ?? [] };
}

/** The value is all that the brackets hold, since a time may have blanks and commas and needs no quotes. */
function keywordOf({ text, prefix, offset, list }: Term, source: string): [keyword: string, value: string] {
  if (text === '' || prefix !== undefined || list?.terms.some((term) => term.list)) {
    throw new UserError(`DBRC cannot read '${source.slice(offset)}'. Write KEYWORD(VALUE).`);
  }
  const value = list ? source.slice(list.start + 1, list.end).trim() : '';
  return [text, value.replace(/^'(.*)'$/, '$1')];
}
