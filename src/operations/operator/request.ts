import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { matcherOf } from '../../base/text/text.ts';
import type { ControlRegion } from '../../dc/tm/control-region.ts';
import type { Lterm } from '../../dc/tm/resource.ts';
import type { Resources } from '../../dc/tm/resources.ts';
import type { TransactionManager } from '../../dc/tm/transaction-manager.ts';
import type { DatabaseControl } from '../../programs/regions/database-control.ts';
import type { OnlineSystem } from '../../programs/regions/region.ts';
import type { Scheduler } from '../../programs/regions/scheduler.ts';
import type { Arguments } from './language/arguments.ts';
import type { Report } from './language/report.ts';
import { absentKeyword } from './language/vocabulary.ts';
import type { Operator } from './operator.ts';

/** A command, as its handler sees it. */
export class Request implements OnlineSystem {
  readonly operator: Operator;
  readonly control: ControlRegion;
  readonly resources: Resources;
  readonly tm: TransactionManager;
  readonly scheduler: Scheduler;
  readonly databases: DatabaseControl;
  readonly args: Arguments;
  readonly report: Report;
  readonly #lterm: Lterm | undefined;

  constructor(operator: Operator, lterm: Lterm | undefined, args: Arguments, report: Report) {
    this.operator = operator;
    this.control = operator.control;
    this.resources = operator.resources;
    this.tm = operator.tm;
    this.scheduler = operator.scheduler;
    this.databases = operator.databases;
    this.args = args;
    this.report = report;
    this.#lterm = lterm;
  }

  /** The terminal that entered it. */
  get lterm(): Lterm {
    if (!this.#lterm) throw new UserError('Only a terminal can enter this command.');
    return this.#lterm;
  }

  /** Who entered it: a user, an LTERM, or nobody for a program. */
  get issuer(): string {
    return this.#lterm?.user ?? this.#lterm?.name ?? '';
  }

  /** Whether `name` was typed after `keyword`, and not just matched by ALL or a generic name. */
  names(keyword: string, name: string): boolean {
    return this.args.list(keyword).includes(name);
  }

  /**
   * What the names after `keyword` stand for, in the order typed. ALL, or no name, is everything; `*` matches any run
   * of characters and `%` any one. A name that matches nothing is reported as an exception.
   */
  select<Item>(keyword: string, items: ReadonlyMap<string, Item>): Item[] {
    const patterns = this.args.list(keyword);
    const names = (patterns.length > 0 ? patterns : ['ALL']).flatMap((pattern) => {
      const found = namesMatching(pattern, items);
      if (found.length === 0 && pattern !== 'ALL') this.report.except(keyword, pattern, hintFor(pattern, items));
      return found;
    });
    return [...new Set(names)].flatMap((name) => items.get(name) ?? []);
  }
}

function namesMatching(pattern: string, items: ReadonlyMap<string, unknown>): string[] {
  if (pattern === 'ALL') return [...items.keys()].sort();
  if (items.has(pattern)) return [pattern];
  return [...items.keys()].filter(matcherOf(pattern)).sort();
}

/** A keyword after a list of names is read as one more name. Numbers and generic names are not taken for slips. */
function hintFor(word: string, items: ReadonlyMap<string, unknown>): string | undefined {
  const slip = /^[A-Z][^*%]*$/.test(word) ? didYouMean(word, items.keys()) : undefined;
  return absentKeyword(word) ?? (slip && `There is no ${word}. ${slip}`);
}
