import { didYouMean } from '../../base/errors/did-you-mean.ts';
import { UserError } from '../../base/errors/user-error.ts';
import { MAX_VARIABLE_LENGTH } from '../../base/limits/limits.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

const FROM_ENVIRONMENT = 'env.';

const keyOf = (name: string): string => name.normalize().toLowerCase();

/** A flow's variables, whose names have no case, and the environment's, as `env.NAME`. */
export class Variables {
  readonly #values = new Map<string, string>();
  readonly #env: Environment;

  constructor(env: Environment) {
    this.#env = env;
  }

  set(name: string, value: string): void {
    if (value.length > MAX_VARIABLE_LENGTH) {
      throw new UserError(
        `The variable ${name} can hold ${MAX_VARIABLE_LENGTH.toLocaleString('en')} characters at most.`,
      );
    }
    this.#values.set(keyOf(name), value);
  }

  get(name: string): string {
    if (name.startsWith(FROM_ENVIRONMENT)) return this.#fromEnvironment(name.slice(FROM_ENVIRONMENT.length));
    const value = this.#values.get(keyOf(name));
    if (value !== undefined) return value;
    const names = [...this.#values.keys()];
    const known = names.length > 0 ? `There is ${names.join(', ')}.` : 'Use set, capture or table first.';
    throw new UserError(`The variable ${name} has no value. ${didYouMean(name, names) ?? known}`);
  }

  #fromEnvironment(name: string): string {
    const value = this.#env[name];
    if (typeof value !== 'string') throw new UserError(`The environment variable ${name} is not set.`);
    return value;
  }
}
