import { didYouMean } from '../../errors/did-you-mean.ts';
import type { Diagnostics } from '../diagnostic.ts';
import { commaSeparated, splitAtCommas } from '../nesting.ts';
import { KEYWORD } from '../parse-operands.ts';
import type { Card } from '../read-cards.ts';
import type { Block } from './block.ts';
import { StatementFault } from './fault.ts';

export interface Macro {
  readonly name: string;
  readonly labelParameter: string | undefined;
  readonly positional: readonly string[];
  /** With their defaults. */
  readonly keywords: ReadonlyMap<string, string>;
  /** Its first step is the prototype. */
  readonly body: Block;
}

export interface MacroArguments {
  readonly parameters: Map<string, string>;
  readonly syslist: string[];
}

const PARAMETER = /^&([A-Za-z@#$_][\w@#$]*)(?:=(.*))?$/s;

/** `start` is the MACRO statement. */
export function defineMacro(start: Card, body: Block): Macro {
  const prototype = body.steps[0]?.card;
  if (!prototype || prototype.operation.text.toUpperCase() === 'MEND') {
    const cure = 'After MACRO, write its name and parameters, as in: MYMACRO &FIRST,&KEY=DEFAULT';
    throw new StatementFault(start.operation.locate(0), 'This macro has no prototype.', cure);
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

/** As in the assembler, an unknown keyword draws a warning and counts as a positional operand. */
export function bindArguments(macro: Macro, call: Card, diagnostics: Diagnostics): MacroArguments {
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
  return { parameters, syslist };
}
