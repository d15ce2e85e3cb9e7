import { alternatives } from '../../../base/errors/did-you-mean.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { printable } from '../../../base/text/text.ts';

/** What follows the verb of a DBRC command, such as `RECOV DBD(EDUDB) RCVTIME(09:30:00)`. */
export interface DbrcOperands {
  readonly modifier: string;
  /** A keyword without brackets has an empty value. */
  readonly keywords: ReadonlyMap<string, string>;
}

const KEYWORD = /[\s,]*([A-Z0-9]+)(?:\s*\(\s*([^()]*?)\s*\))?[\s,]*/y;

/** `grammar` gives the keywords that each modifier takes. */
export function readOperands(text: string, grammar: Readonly<Record<string, readonly string[]>>): DbrcOperands {
  const source = printable(text, ' ').trim().toUpperCase();
  const pattern = new RegExp(KEYWORD);
  const words: [string, string][] = [];
  for (let at = 0; at < source.length; at = pattern.lastIndex) {
    const [, keyword, value = ''] = pattern.exec(source) ?? [];
    if (keyword === undefined) throw new UserError(`DBRC cannot read '${source.slice(at)}'. Write KEYWORD(VALUE).`);
    words.push([keyword, value.replace(/^'(.*)'$/, '$1')]);
  }
  const [[modifier] = [''], ...rest] = words;
  const allowed = grammar[modifier];
  if (!allowed) throw new UserError(`DBRC= begins with ${alternatives(Object.keys(grammar))}.`);
  const [stray] = rest.find(([keyword]) => !allowed.includes(keyword)) ?? [];
  if (stray) throw new UserError(`${modifier} takes ${alternatives(allowed)}, not ${stray}.`);
  return { modifier, keywords: new Map(rest) };
}

/** The names in DBD(...). There are none if it is left out or ALL is given. */
export function databasesIn({ keywords }: DbrcOperands): string[] {
  return (keywords.get('DBD') ?? '').split(/[\s,]+/).filter(Boolean);
}
