import { UserError } from '../../../base/errors/user-error.ts';
import { wrapped } from '../../../base/text/text.ts';
import { STATUS_OK, statusCodeNamed } from '../../../db/dli/status-codes.ts';
import { DFS_MESSAGES } from '../../../dc/tm/dfs-messages.ts';
import { ABEND_CODES } from '../../../programs/regions/abend-codes.ts';
import { authorityFor, type Form, usageOf } from '../language/form.ts';
import { unknownVerb } from '../language/parse.ts';
import { clausesOf } from '../language/syntax.ts';
import { keywordOf, VERB_NAMES, VERBS, type Verb, verbNamed } from '../language/vocabulary.ts';

const LINE_WIDTH = 79;
const INDENT = '    ';
const COLUMN_WIDTH = 39;
const VERB_WIDTH = 12;

/** It takes the table as a function, since it is itself a row of it. */
export function helpForm(table: () => readonly Form[]): Form {
  return {
    verb: 'HELP',
    syntax: '[command [keyword] | message | status code | abend code]',
    help: 'Explains a command, or a code such as DFS065, GE or U3303. Alone, it lists the commands.',
    run({ args }) {
      const [topic, keyword] =
        args.text
          .join(' ')
          .toUpperCase()
          .match(/[^\s.,]+/g) ?? [];
      return { display: topic ? explain(topic, keyword, table()) : index() };
    },
  };
}

function index(): string[] {
  const cells = VERB_NAMES.map((verb) => `/${verb}`.padEnd(VERB_WIDTH) + VERBS[verb].summary);
  const rows = Array.from({ length: Math.ceil(cells.length / 2) }, (_, i) =>
    ((cells[2 * i] ?? '').padEnd(COLUMN_WIDTH) + (cells[2 * i + 1] ?? '')).trimEnd(),
  );
  return ['Ask for more, as in /HELP DBR, /HELP DIS TRAN, /HELP DFS065, /HELP GE', ...rows];
}

function explain(topic: string, keyword: string | undefined, table: readonly Form[]): string[] {
  const word = topic.replace(/^\//, '');
  const verb = verbNamed(word);
  const lines = verb
    ? explainVerb(verb, keyword, table)
    : (explainMessage(word) ?? explainAbend(word) ?? explainStatus(word));
  if (lines) return lines;
  const isCode = /\d/.test(word) || word.length === 2;
  throw new UserError(isCode ? 'imslab gives no message, status code or abend of that name.' : unknownVerb(word));
}

/** A keyword that the verb does not have is passed over. */
function explainVerb(verb: Verb, keyword: string | undefined, table: readonly Form[]): string[] {
  const all = table.filter((form) => form.verb === verb);
  const chosen = all.filter(({ syntax }) =>
    clausesOf(syntax).some((clause) => keyword && clause.keyword === keywordOf(keyword)),
  );
  return [`/${verb}: ${VERBS[verb].summary}`, ...(chosen.length > 0 ? chosen : all).flatMap(explainForm)];
}

/** A syntax line that is too long goes on under its first keyword. */
function explainForm(form: Form): string[] {
  const role = authorityFor(form);
  const usage = role === 'user' ? usageOf(form) : `${usageOf(form)}   (${role})`;
  const [first = '', ...rest] = wrapped(usage, LINE_WIDTH);
  const indent = ' '.repeat(`/${form.verb} `.length);
  return [first, ...rest.map((line) => indent + line), ...paragraph(form.help)];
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
  const status = statusCodeNamed(word === 'BLANK' ? STATUS_OK : word);
  return status && [`Status code ${word}`, ...paragraph(status.explanation)];
}

function paragraph(text: string): string[] {
  return wrapped(text, LINE_WIDTH - INDENT.length).map((line) => INDENT + line);
}
