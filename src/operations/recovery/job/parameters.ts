import { alternatives, didYouMean } from '../../../base/errors/did-you-mean.ts';
import { UserError } from '../../../base/errors/user-error.ts';
import { parseTime } from '../time-text.ts';
import type { Step } from './job-text.ts';

export interface ParameterDefinition {
  readonly kind: 'name' | 'names' | 'files' | 'file' | 'text' | 'time' | 'number' | 'flag';
  readonly help: string;
  readonly required?: true;
}

const FLAGS = ['YES', 'NO'];

/** A step's parameters, checked against its procedure's. */
export class Parameters {
  readonly #values: Step['parameters'];
  readonly #now: Date;

  constructor({ procedure, parameters }: Step, known: Readonly<Record<string, ParameterDefinition>>, now: Date) {
    this.#values = parameters;
    this.#now = now;
    const keywords = Object.keys(known);
    for (const keyword of parameters.keys()) {
      const definition = known[keyword];
      if (definition) this.#check(keyword, definition);
      else if (keyword !== 'COND') {
        const hint = didYouMean(keyword, keywords) ?? `It takes ${alternatives(keywords)}.`;
        throw new UserError(`${procedure} does not take ${keyword}. ${hint}`);
      } else if (this.name(keyword) !== 'EVEN') throw new UserError('COND takes only EVEN.');
    }
    const missing = keywords.find((keyword) => known[keyword]?.required && !parameters.has(keyword));
    if (missing) throw new UserError(`${procedure} needs ${missing}=.`);
  }

  list(keyword: string): readonly string[] {
    return this.#values.get(keyword) ?? [];
  }

  text(keyword: string): string | undefined {
    return this.list(keyword)[0];
  }

  names(keyword: string): string[] {
    return this.list(keyword).map((name) => name.toUpperCase());
  }

  name(keyword: string): string | undefined {
    return this.names(keyword)[0];
  }

  flag(keyword: string): boolean | undefined {
    return this.#read(keyword, (text) => {
      if (!FLAGS.includes(text.toUpperCase())) throw new UserError(`${keyword} takes YES or NO, not ${text}.`);
      return text.toUpperCase() === 'YES';
    });
  }

  number(keyword: string): number | undefined {
    return this.#read(keyword, (text) => {
      if (!/^\d{1,15}$/.test(text)) throw new UserError(`${keyword} takes a number, not ${text}.`);
      return Number(text);
    });
  }

  time(keyword: string): Date | undefined {
    return this.#read(keyword, (text) => parseTime(text, this.#now));
  }

  #read<T>(keyword: string, convert: (text: string) => T): T | undefined {
    const text = this.text(keyword);
    return text === undefined ? undefined : convert(text);
  }

  #check(keyword: string, { kind }: ParameterDefinition): void {
    const isList = kind === 'names' || kind === 'files';
    if (!isList && this.list(keyword).length > 1) throw new UserError(`${keyword} takes one value.`);
    if (kind === 'flag' || kind === 'number' || kind === 'time') this[kind](keyword);
  }
}
