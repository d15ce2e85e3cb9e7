// How a command is defined, and what its handler is given.

import { didYouMean, UserError } from '../../base/errors/index.ts';
import { matcherOf } from '../../base/text/index.ts';
import type { ControlRegion, Lterm, Resources, TransactionManager } from '../../dc/tm/index.ts';
import type { DatabaseControl, OnlineSystem, Scheduler } from '../../programs/regions/index.ts';
import type { Role } from '../roles/index.ts';
import type { Arguments } from './language/parse.ts';
import { absentKeyword, VERBS, type Verb } from './language/vocabulary.ts';
import type { Operator } from './operator.ts';
import type { CommandResult, ReplyBuilder } from './reply.ts';

/** The map of `Resources` in which a keyword's names are found. A node has the name of its LTERM. */
const RESOURCE_MAPS = {
  TRAN: 'transactions',
  PROGRAM: 'programs',
  PSB: 'programs',
  DATABASE: 'databases',
  AREA: 'areas',
  RTCODE: 'routingCodes',
  LTERM: 'lterms',
  NODE: 'lterms',
} as const;

type ResourceKeyword = keyof typeof RESOURCE_MAPS;
type ResourceOf<Keyword extends ResourceKeyword> = NonNullable<
  ReturnType<Resources[(typeof RESOURCE_MAPS)[Keyword]]['get']>
>;

/**
 * A command's grammar, as in `/START DATABASE name... [ACCESS=mode]`. After the verb, capitals are keywords, small
 * letters a parameter, dots a list, and brackets mark what is optional. Only the first keyword has a fixed place.
 */
type Usage = `/${Verb}` | `/${Verb} ${string}`;

export interface CommandEntry {
  readonly help: string;
  /** These two default to those of the verb. */
  readonly authority?: Role;
  readonly forPrograms?: boolean;
  /** Returns nothing for the usual DFS058I. Throws a `Rejection` or a `UserError` to refuse. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a handler that has no result need not return one
  run(request: Request): CommandResult | void | Promise<CommandResult | undefined>;
}

/** One way to use a verb: a row of the table behind the parser, /HELP and the manual. */
export interface CommandDefinition extends Required<CommandEntry> {
  readonly usage: string;
  readonly verb: Verb;
  /** What follows the verb in `usage`. */
  readonly syntax: string;
}

export function defineCommands(entries: { readonly [usage in Usage]?: CommandEntry }): CommandDefinition[] {
  return Object.entries(entries as Record<Usage, CommandEntry>).map(([usage, entry]) => {
    const [verb, ...words] = usage.slice(1).split(' ') as [Verb, ...string[]];
    const { authority, forPrograms } = VERBS[verb];
    return { usage, verb, syntax: words.join(' '), authority, forPrograms, ...entry };
  });
}

/** A command, as its handler sees it. */
export class Request implements OnlineSystem {
  readonly control: ControlRegion;
  readonly resources: Resources;
  readonly tm: TransactionManager;
  readonly scheduler: Scheduler;
  readonly databases: DatabaseControl;

  constructor(
    readonly operator: Operator,
    private readonly terminal: Lterm | undefined,
    readonly args: Arguments,
    readonly reply: ReplyBuilder,
  ) {
    this.control = operator.control;
    this.resources = operator.resources;
    this.tm = operator.tm;
    this.scheduler = operator.scheduler;
    this.databases = operator.databases;
  }

  /** The terminal that entered it. */
  get lterm(): Lterm {
    if (!this.terminal) throw new UserError('Only a terminal can enter this command.');
    return this.terminal;
  }

  /** Who entered it: a user or an LTERM. Empty for a program. */
  get issuer(): string {
    return this.terminal?.user ?? this.terminal?.name ?? '';
  }

  /**
   * What the names after `keyword` stand for, in the order typed. ALL, or no name, is everything; `*` matches any run
   * of characters and `%` any one. A name that matches nothing is reported as an exception.
   */
  selectNames(keyword: string, known: Iterable<string>): string[] {
    const names = new Set(known);
    const patterns = this.args.list(keyword);
    const selected = (patterns.length > 0 ? patterns : ['ALL']).flatMap((pattern) => {
      const found = namesMatching(pattern, names);
      if (found.length === 0 && pattern !== 'ALL') this.reply.except(keyword, pattern, hintFor(pattern, names));
      return found;
    });
    return [...new Set(selected)];
  }

  /** The resources that the names after `keyword` stand for. */
  select<Keyword extends ResourceKeyword>(keyword: Keyword): ResourceOf<Keyword>[] {
    const all: ReadonlyMap<string, unknown> = this.resources[RESOURCE_MAPS[keyword]];
    return this.selectNames(keyword, all.keys()).map((name) => all.get(name) as ResourceOf<Keyword>);
  }
}

function namesMatching(pattern: string, names: ReadonlySet<string>): string[] {
  if (pattern === 'ALL') return [...names].sort();
  if (names.has(pattern)) return [pattern];
  return [...names].filter(matcherOf(pattern)).sort();
}

/** A keyword after a list of names is read as one more name. Numbers and generic names get no suggestion. */
function hintFor(word: string, names: ReadonlySet<string>): string | undefined {
  const suggestion = /^[A-Z][^*%]*$/.test(word) ? didYouMean(word, names) : undefined;
  return absentKeyword(word) ?? (suggestion && `There is no ${word}. ${suggestion}`);
}
