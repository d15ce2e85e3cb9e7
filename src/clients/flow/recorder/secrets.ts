import type { FieldLocator } from '../../driver/api.ts';

/** Names the environment variables that stand in a recording for what was typed into dark fields. */
export class SecretNames {
  readonly #uses = new Map<string, number>();

  /** The text for a step. Two entries need not be the same secret, so each gets a variable of its own. */
  next(field?: FieldLocator): string {
    const words = typeof field === 'string' ? field.toUpperCase().match(/[A-Z\d]+/g) : undefined;
    const name = `FLOW_${words?.join('_') ?? 'SECRET'}`;
    const use = (this.#uses.get(name) ?? 0) + 1;
    this.#uses.set(name, use);
    return `"\${env.${use === 1 ? name : `${name}_${use}`}}"`;
  }
}

/** The environment variables that a flow's text needs. */
export function secretsOf(text: string): string[] {
  return [...new Set(Array.from(text.matchAll(/"\$\{env\.(\w+)\}"/g), ([, name = '']) => name))];
}
