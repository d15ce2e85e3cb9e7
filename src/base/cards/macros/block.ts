import type { Diagnostics } from '../diagnostic.ts';
import type { Card } from '../read-cards.ts';

/** The open code of a file, or the body of a macro. */
export interface Block {
  readonly steps: Step[];
  /** The index of the step that each sequence symbol labels. Names are in upper case, with their period. */
  readonly targets: Map<string, number>;
}

export interface Step {
  readonly card: Card;
  /** Set for MACRO: everything from the prototype to MEND. */
  readonly definition?: Block;
}

/** Folds each macro definition into one step, so that a branch can neither enter nor leave it. */
export function blockOf(cards: readonly Card[], diagnostics: Diagnostics): Block {
  const outermost: Block = { steps: [], targets: new Map() };
  const open: Required<Step>[] = [];

  for (const card of cards) {
    const block = open.at(-1)?.definition ?? outermost;
    const operation = card.operation.text.toUpperCase();
    addTarget(block, card, diagnostics);
    if (operation === 'MACRO') {
      const step = { card, definition: { steps: [], targets: new Map() } };
      block.steps.push(step);
      open.push(step);
    } else if (operation === 'MEND' && !open.pop()) {
      diagnostics.error(card.operation.locate(0), 'This MEND ends no macro.', 'Remove it, or add MACRO above.');
    } else {
      block.steps.push({ card });
    }
  }
  for (const { card } of open) {
    diagnostics.error(card.operation.locate(0), 'This macro has no MEND.', 'Add MEND after its last statement.');
  }
  return outermost;
}

function addTarget({ steps, targets }: Block, { label }: Card, diagnostics: Diagnostics): void {
  const name = label.text.toUpperCase();
  if (!name.startsWith('.')) return;
  if (targets.has(name)) diagnostics.error(label.locate(0), `The sequence symbol ${name} is defined twice.`);
  else targets.set(name, steps.length);
}
