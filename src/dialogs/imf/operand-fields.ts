import { commaSeparated, Diagnostics, LocatedText, reportImbalance } from '../../base/cards/index.ts';
import { FieldError, type Values } from '../panels/index.ts';
import { changed, keywordOf, type Macro, operandAt, withOperand } from './source/macro.ts';

/** The field for every operand that has no field of its own. */
const OTHERS = 'others';
const OTHERS_LENGTH = 58;

const keywordIn = (path: string): string => path.replace(/\..*/, '');

/** Copies a statement's operands to a panel's fields and back. Unchanged operands keep their spelling. */
export class OperandFields {
  readonly #paths: readonly string[];

  constructor(fieldNames: readonly string[]) {
    this.#paths = fieldNames.filter((name) => /^[A-Z]/.test(name));
  }

  valuesOf(macro: Macro): Values {
    const operands = Object.fromEntries(this.#paths.map((path) => [path, operandAt(macro, path)]));
    return { ...operands, label: macro.label.toUpperCase(), [OTHERS]: this.#shownOthers(macro).join() };
  }

  /** The operands that have no field and do not fit under "Other operands". They are kept, but not shown. */
  hiddenIn(macro: Macro): string[] {
    const shown = this.#shownOthers(macro);
    return macro.operands.filter((operand) => this.#isOther(operand) && !shown.includes(operand));
  }

  apply(macro: Macro, values: Values): Macro {
    const before = this.valuesOf(macro);
    const touched = this.#paths.filter((path) => values[path] !== before[path]).map(keywordIn);
    let edited = macro;
    for (const path of this.#paths.filter((one) => touched.includes(keywordIn(one)))) {
      const text = values[path] ?? '';
      edited = withOperand(edited, path, itemsTyped(path, text).length > 1 ? `(${text})` : text);
    }
    const others = values[OTHERS] ?? '';
    const operands = others === before[OTHERS] ? edited.operands : this.#withOthers(edited, others);
    return changed(edited, operands, values.label === before.label ? macro.label : values.label);
  }

  /** The field to point at for an error in the operand of this keyword: one that holds `text`, if any does. */
  fieldFor(keyword: string | undefined, values: Values, text: string): string {
    const paths = this.#paths.filter((path) => keywordIn(path) === keyword);
    return paths.find((path) => values[path] && text.includes(values[path])) ?? paths[0] ?? OTHERS;
  }

  /** For a fault of the whole statement: the first field that its message names. */
  fieldNamedIn(message: string): string {
    return this.#paths.find((path) => message.includes(keywordIn(path))) ?? this.#paths[0] ?? OTHERS;
  }

  #isOther(operand: string): boolean {
    return !this.#paths.some((path) => keywordIn(path) === keywordOf(operand));
  }

  #shownOthers({ operands }: Macro): string[] {
    const shown: string[] = [];
    for (const operand of operands) {
      if (this.#isOther(operand) && [...shown, operand].join().length <= OTHERS_LENGTH) shown.push(operand);
    }
    return shown;
  }

  /** Positional operands go first, as the macros require. */
  #withOthers(macro: Macro, text: string): string[] {
    const shown = this.#shownOthers(macro);
    const capitals = text.replace(/'[^']*'|[^']+/g, (part) => (part.startsWith("'") ? part : part.toUpperCase()));
    const typed = itemsTyped(OTHERS, capitals);
    const kept = macro.operands.filter((operand) => !shown.includes(operand));
    return [...typed.filter((operand) => !keywordOf(operand)), ...kept, ...typed.filter(keywordOf)];
  }
}

/** Splits a field's text at its commas. A blank would end the operands, and turn the rest of the statement into a remark. */
function itemsTyped(field: string, text: string): string[] {
  const [diagnostics, at] = [new Diagnostics(), { file: '', line: 1, column: 1 }];
  reportImbalance(new LocatedText(at).append(text, at), diagnostics);
  const [fault] = diagnostics.all;
  if (fault) throw new FieldError(field, `${fault.message} ${fault.remedy}`);
  if (/\s/.test(text.replace(/'[^']*'/g, '')))
    throw new FieldError(field, 'Separate the items with commas, and no blanks.');
  return commaSeparated(text);
}
