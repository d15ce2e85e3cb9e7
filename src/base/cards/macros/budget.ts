// The limits on macro expansion, and the exceptions that abandon a statement or a file.
import { LocatedError } from '../../errors/index.ts';

import { EXPANSION_LIMITS, MAX_MACRO_DEPTH } from '../../limits/index.ts';
import { withCommas } from '../../text/index.ts';
import type { Diagnostics, SourceLocation } from '../diagnostic.ts';
import type { Card } from '../read-cards.ts';

/** Abandons one statement of conditional assembly. The expander reports it and continues with the next. */
export class StatementFault extends LocatedError<SourceLocation> {}

/** Abandons the whole file, because continuing might never end. */
export class LimitFault extends StatementFault {}

type Unit = keyof typeof EXPANSION_LIMITS;

/** Running totals. Files that are compiled together share one, so the limits cover them all and not just each. */
export class Tally {
  readonly used: Record<Unit, number> = { steps: 0, statements: 0, operands: 0, characters: 0, faults: 0 };
  /** Whether a limit on all the source has been exceeded, after which no more files are read. */
  isExhausted = false;
}

/** Bounds the time and memory that the expansion of one file can take. Past a limit it throws a LimitFault. */
export class Budget {
  readonly #usedBefore: Readonly<Record<Unit, number>>;
  #faultsCounted: number;
  #depth = 0;

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly tally: Tally,
  ) {
    this.#usedBefore = { ...tally.used };
    this.#faultsCounted = diagnostics.all.length;
  }

  spendOnLine(at: SourceLocation): void {
    this.#spend('steps', 1, at);
    const faults = this.diagnostics.all.length;
    if (faults > this.#faultsCounted) this.#spend('faults', faults - this.#faultsCounted, at);
    this.#faultsCounted = faults;
  }

  spendOnText({ label, operation, operands }: Card): void {
    this.#spend('characters', label.text.length + operation.text.length + operands.text.length, operation.locate(0));
  }

  /** The total is checked at the next instruction. */
  spendOnValue(length: number): void {
    this.tally.used.characters += length;
  }

  spendOnStatement(card: Card): void {
    const at = card.operation.locate(0);
    this.#spend('statements', 1, at);
    this.#spend('operands', maxOperandsIn(card.operands.text), at);
    this.spendOnText(card);
  }

  /** Runs a macro or a COPY member. */
  nested<T>(at: SourceLocation, run: () => T): T {
    if (++this.#depth > MAX_MACRO_DEPTH) {
      const remedy = 'Look for a macro that calls itself, or a member that copies itself.';
      throw new LimitFault(at, `Macros and COPY members are nested more than ${MAX_MACRO_DEPTH} deep.`, remedy);
    }
    const result = run();
    this.#depth--;
    return result;
  }

  #spend(unit: Unit, amount: number, at: SourceLocation): void {
    const used = this.tally.used[unit] + amount;
    const { file, all } = EXPANSION_LIMITS[unit];
    if (used - this.#usedBefore[unit] > file) {
      const message = `The expansion of this file exceeds the limit of ${withCommas(file)} ${unit}.`;
      throw new LimitFault(at, message, 'Look for a loop that does not end, or split the file.');
    }
    if (used > all) {
      this.tally.isExhausted = true;
      const limit = `the limit of ${withCommas(all)} ${unit}`;
      const message = `All the source together exceeds ${limit}, so this file and the rest are left out.`;
      throw new LimitFault(at, message, 'Compile fewer files at a time.');
    }
    this.tally.used[unit] = used;
  }
}

/** An upper bound that is found before parsing, since parsing is what takes the memory. */
function maxOperandsIn(text: string): number {
  let count = 1;
  for (let i = 0; i < text.length; i++) if (text[i] === ',' || text[i] === '(') count++;
  return count;
}
