import type { Diagnostics } from '../../cards/diagnostic.ts';
import { Operands } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { MAX_UNSTACKED } from '../../limits/limits.ts';

/** Carries out STACK and UNSTACK. Stacked statements take effect where they stand, and again at each UNSTACK. */
export function expandStacks(deck: readonly Statement[], diagnostics: Diagnostics): Statement[] {
  const expansion = new Expansion(diagnostics);
  for (const statement of deck) expansion.add(statement);
  return expansion.statements;
}

class Expansion {
  readonly statements: Statement[] = [];
  readonly #diagnostics: Diagnostics;
  /** Ranges of `statements`, by id. One that is still on has no end. */
  readonly #stacks = new Map<string, { start: number; end?: number }>();
  #latest: { start: number; end?: number } | undefined;
  #unstacked = 0;

  constructor(diagnostics: Diagnostics) {
    this.#diagnostics = diagnostics;
  }

  add(statement: Statement): void {
    if (statement.operation === 'STACK') this.#stack(this.#operandsOf(statement));
    else if (statement.operation === 'UNSTACK') this.#unstack(this.#operandsOf(statement));
    else this.statements.push(statement);
  }

  #operandsOf(statement: Statement): Operands {
    return new Operands(statement, this.#diagnostics, { keywords: [], positional: 2 });
  }

  #stack(operands: Operands): void {
    const isOff = operands.at(0, 'STACK').oneOf(['ON', 'OFF']) === 'OFF';
    if (this.#latest) this.#latest.end = this.statements.length;
    this.#latest = isOff ? undefined : { start: this.statements.length };
    if (this.#latest) this.#stacks.set(operands.at(1, 'The id').word() ?? '', this.#latest);
  }

  #unstack(operands: Operands): void {
    const id = operands.at(0, 'The id').word() ?? '';
    const keeps = operands.at(1, 'The second operand').oneOf(['KEEP', 'DELETE']) === 'KEEP';
    const stack = this.#stacks.get(id);
    if (stack) this.#unstacked += (stack.end ?? this.statements.length) - stack.start;
    if (!stack) {
      const cure = 'Start it with STACK ON, and write KEEP on each UNSTACK but the last.';
      this.#fail(operands.statement, `There is no ${id ? `stack ${id}` : 'unnamed stack'}.`, cure);
    } else if (this.#unstacked > MAX_UNSTACKED) {
      const message = `UNSTACK has made more than ${MAX_UNSTACKED.toLocaleString('en')} statements.`;
      this.#fail(operands.statement, message, 'Split the file.');
    } else {
      for (const statement of this.statements.slice(stack.start, stack.end)) this.statements.push(statement);
    }
    if (!keeps) this.#stacks.delete(id);
  }

  /** The faulty statement stays in the deck, so that the definition round it is left out. */
  #fail(statement: Statement, message: string, cure: string): void {
    this.#diagnostics.error(statement.at, message, cure);
    this.statements.push({ ...statement, faulty: true });
  }
}
