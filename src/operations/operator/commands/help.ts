// /HELP, which explains commands, messages, status codes and abends.

import { UserError } from '../../../base/errors/index.ts';
import { tableLines, wrapped } from '../../../base/text/index.ts';
import { STATUS_MEANINGS, STATUS_OK } from '../../../db/dli/index.ts';
import { DFS_MESSAGES } from '../../../dc/tm/index.ts';
import { ABEND_CODES } from '../../../programs/regions/index.ts';
import { clausesOf, unknownVerb } from '../language/parse.ts';
import { keywordOf, VERB_NAMES, VERBS, type Verb, verbNamed } from '../language/vocabulary.ts';
import { defineTable, text } from '../output.ts';
import { type CommandDefinition, defineCommands } from '../request.ts';

const LINE_WIDTH = 79;
const INDENT = '    ';
const VERB_COLUMNS = [12, 27, 12, 0].map((width) => ({ width, margin: 0 }));

/** Text has two verbs to a line. */
const VERB_LIST = defineTable(
  'command',
  { name: text(), summary: text() },
  {
    title: 'Ask for more, as in /HELP DBR, /HELP DIS TRAN, /HELP DFS065, /HELP GE',
    lines(rows) {
      const cells = rows.flatMap(({ name = '', summary = '' }) => [name, summary]);
      const lines = Array.from({ length: Math.ceil(rows.length / 2) }, (_, i) => cells.slice(4 * i, 4 * i + 4));
      return tableLines(lines, VERB_COLUMNS);
    },
  },
);

export const HELP_COMMAND = defineCommands({
  '/HELP [command [keyword] | message | status code | abend code]': {
    help: 'Explains a command, or a code such as DFS065, GE or U3303. Alone, it lists the commands.',
    run({ operator, args }) {
      const question = args.text.join(' ').toUpperCase();
      const [topic, keyword] = question.match(/[^\s.,]+/g) ?? [];
      if (topic) return { listing: explain(topic, keyword, operator.commands) };
      return { tables: [VERB_LIST(VERB_NAMES.map((verb) => ({ name: `/${verb}`, summary: VERBS[verb].summary })))] };
    },
  },
});

function explain(topic: string, keyword: string | undefined, table: readonly CommandDefinition[]): string[] {
  const word = topic.replace(/^\//, '');
  const verb = verbNamed(word);
  if (verb) return explainVerb(verb, keyword, table);
  const lines = explainMessage(word) ?? explainAbend(word) ?? explainStatus(word);
  if (lines) return lines;
  const isCode = /\d/.test(word) || word.length === 2;
  throw new UserError(isCode ? 'imslab gives no message, status code or abend of that name.' : unknownVerb(word));
}

/** A keyword that the verb does not have is ignored. */
function explainVerb(verb: Verb, keyword: string | undefined, table: readonly CommandDefinition[]): string[] {
  const all = table.filter((definition) => definition.verb === verb);
  const wanted = keyword && keywordOf(keyword);
  const chosen = all.filter(({ syntax }) => clausesOf(syntax).some((clause) => clause.keyword === wanted));
  return [`/${verb}: ${VERBS[verb].summary}`, ...(chosen.length > 0 ? chosen : all).flatMap(explainDefinition)];
}

/** A syntax line that is too long continues under its first keyword. */
function explainDefinition({ usage, verb, authority, help }: CommandDefinition): string[] {
  const [first = '', ...rest] = wrapped(authority === 'user' ? usage : `${usage}   (${authority})`, LINE_WIDTH);
  const indent = ' '.repeat(`/${verb} `.length);
  return [first, ...rest.map((line) => indent + line), ...paragraph(help)];
}

/** The letter at the end of a number, and zeros at its start, may be left out. */
function explainMessage(word: string): string[] | undefined {
  const numberOf = (id: string): string | undefined => /^DFS0*(\d+)[A-Z]?$/.exec(id)?.[1];
  const [id, message] = Object.entries(DFS_MESSAGES).find(([known]) => numberOf(known) === numberOf(word)) ?? [];
  return message && [`${id} ${messagePattern(message.text)}`, ...paragraph(message.explanation)];
}

/** A message's text, with a word in small letters for each value. */
export function messagePattern(text: string): string {
  return text
    .replace(/(?<=\})\{/g, ' {')
    .replace(/\}(?=[A-Z])/g, '} ')
    .replace(/\{(\w+)\}/g, (_, name: string) => name.toLowerCase());
}

function explainAbend(word: string): string[] | undefined {
  const code = /^U?\d{1,4}$/.test(word) ? `U${word.replace('U', '').padStart(4, '0')}` : word;
  const [, explanation] = Object.entries(ABEND_CODES).find(([known]) => known === code) ?? [];
  return explanation && [`Abend ${code}`, ...paragraph(explanation)];
}

function explainStatus(word: string): string[] | undefined {
  const meaning = STATUS_MEANINGS.get(word === 'BLANK' ? STATUS_OK : word);
  return meaning ? [`Status code ${word}`, ...paragraph(meaning)] : undefined;
}

function paragraph(text: string): string[] {
  return wrapped(text, LINE_WIDTH - INDENT.length).map((line) => INDENT + line);
}
