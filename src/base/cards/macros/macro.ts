// Macro definitions, the binding of a call's operands, and MNOTE.

import { didYouMean } from '../../errors/index.ts';
import type { Diagnostics, SourceLocation } from '../diagnostic.ts';
import { commaSeparated, KEYWORD, splitAtCommas } from '../parse-operands.ts';
import type { Card } from '../read-cards.ts';
import { StatementFault } from './budget.ts';

/** The open code of a file, or the body of a macro. */
export interface CodeBlock {
  readonly instructions: Instruction[];
  /** The index of the instruction that each sequence symbol labels. Names are in upper case, with their period. */
  readonly targets: Map<string, number>;
}

export interface Instruction {
  readonly card: Card;
  /** Set for MACRO: everything from the prototype to MEND. */
  readonly definition?: CodeBlock;
}

export interface Macro {
  readonly name: string;
  readonly labelParameter: string | undefined;
  readonly positional: readonly string[];
  /** With their defaults. */
  readonly keywords: ReadonlyMap<string, string>;
  /** Its first instruction is the prototype. */
  readonly body: CodeBlock;
}

const PARAMETER = /^&([A-Za-z@#$_][\w@#$]*)(?:=(.*))?$/s;

/** A generation continues after return code 4, and stops at 8. */
const MIN_ERROR_SEVERITY = 5;

/** Folds each macro definition into one instruction, so that a branch can neither enter nor leave it. */
export function blockOf(cards: readonly Card[], diagnostics: Diagnostics): CodeBlock {
  const outermost: CodeBlock = { instructions: [], targets: new Map() };
  const open: Required<Instruction>[] = [];

  for (const card of cards) {
    const block = open.at(-1)?.definition ?? outermost;
    const operation = card.operation.text.toUpperCase();
    addTarget(block, card, diagnostics);
    if (operation === 'MACRO') {
      const instruction = { card, definition: { instructions: [], targets: new Map() } };
      block.instructions.push(instruction);
      open.push(instruction);
    } else if (operation === 'MEND' && !open.pop()) {
      diagnostics.error(card.operation.locate(0), 'This MEND has no MACRO.', 'Remove it, or add MACRO above.');
    } else {
      block.instructions.push({ card });
    }
  }
  for (const { card } of open) {
    diagnostics.error(card.operation.locate(0), 'This macro has no MEND.', 'Add MEND after its last statement.');
  }
  return outermost;
}

function addTarget({ instructions, targets }: CodeBlock, { label }: Card, diagnostics: Diagnostics): void {
  const name = label.text.toUpperCase();
  if (!name.startsWith('.')) return;
  if (targets.has(name)) diagnostics.error(label.locate(0), `The sequence symbol ${name} is defined twice.`);
  else targets.set(name, instructions.length);
}

/** `start` is the MACRO statement. */
export function defineMacro(start: Card, body: CodeBlock): Macro {
  const prototype = body.instructions[0]?.card;
  if (!prototype || prototype.operation.text.toUpperCase() === 'MEND') {
    const remedy = 'After MACRO, write its name and parameters, as in: MYMACRO &FIRST,&KEY=DEFAULT';
    throw new StatementFault(start.operation.locate(0), 'This macro has no prototype.', remedy);
  }
  const { label, operation, operands } = prototype;
  const positional: string[] = [];
  const keywords = new Map<string, string>();
  for (const { start, end } of splitAtCommas(operands.text).filter(({ start, end }) => end > start)) {
    const [, name, fallback] = PARAMETER.exec(operands.text.slice(start, end)) ?? [];
    if (!name) throw new StatementFault(operands.locate(start), 'A parameter is written &NAME or &NAME=DEFAULT.');
    if (fallback === undefined) positional.push(name.toUpperCase());
    else keywords.set(name.toUpperCase(), fallback);
  }
  const labelParameter = PARAMETER.exec(label.text)?.[1]?.toUpperCase();
  return { name: operation.text.toUpperCase(), labelParameter, positional, keywords, body };
}

/** A call's parameters and &SYSLIST. As in the assembler, an unknown keyword draws a warning and is positional. */
export function bindArguments(macro: Macro, call: Card, diagnostics: Diagnostics): [Map<string, string>, string[]] {
  const parameters = new Map(macro.keywords);
  const syslist = [call.label.text];
  let offset = 0;
  for (const operand of commaSeparated(call.operands.text)) {
    const keyword = KEYWORD.exec(operand)?.[1]?.toUpperCase();
    if (keyword && macro.keywords.has(keyword)) {
      parameters.set(keyword, operand.slice(keyword.length + 1));
    } else {
      syslist.push(operand);
      const message = `The macro ${macro.name} has no keyword ${keyword}.`;
      if (keyword) diagnostics.warn(call.operands.locate(offset), message, didYouMean(keyword, macro.keywords.keys()));
    }
    offset += operand.length + 1;
  }
  for (const [index, name] of macro.positional.entries()) parameters.set(name, syslist[index + 1] ?? '');
  if (macro.labelParameter) parameters.set(macro.labelParameter, call.label.text);
  return [parameters, syslist];
}

/** `MNOTE severity,'text'`. With `*`, 0 or no severity it is only a comment in the listing. */
export function reportMnote(operands: string, at: SourceLocation, diagnostics: Diagnostics): void {
  const [severity = '', quoted] = commaSeparated(operands);
  if (quoted === undefined) return;
  const level = severity === '' ? 1 : Number(severity);
  const message = `MNOTE ${level}: ${quoted.replace(/^'|'$/g, '').replace(/(['&])\1/g, '$1')}`;
  if (level >= MIN_ERROR_SEVERITY) diagnostics.error(at, message);
  else if (level > 0) diagnostics.warn(at, message);
}
