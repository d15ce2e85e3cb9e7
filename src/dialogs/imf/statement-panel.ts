// The entry panel of one statement, and the checks on what is typed there.

import type { SourceLocation, Statement } from '../../base/cards/index.ts';
import { commaSeparated, Diagnostics, LocatedText, readStatements, reportImbalance } from '../../base/cards/index.ts';
import { alternatives } from '../../base/errors/index.ts';
import { CLOSE, choiceFor, FieldError, requireName, STYLE, styled, type Values } from '../panels/index.ts';
import { type Edit, type Editor, type MacroForm, panelOf } from './editor.ts';
import { type Definition, definitionOf, nameIn, titleOf } from './source/definition.ts';
import { errorsIn, type Library } from './source/library.ts';
import { changed, keywordOf, type Macro, newMacro, operandAt, textOfMacros, withOperand } from './source/macro.ts';

/** The edited statements, the index of the current one, and the answers to WHAT NEXT and NEXT MACRO. */
export interface StatementResult {
  readonly macros: readonly Macro[];
  readonly at: number;
  readonly whatNext: string;
  readonly nextMacro: string;
}

const WHAT_NEXT = ['ADD', 'REVIEW', 'GENERATE', 'END'];

interface StatementError {
  /** The index of the statement. */
  readonly at: number;
  /** Undefined for a fault of the statement as a whole. */
  readonly operand: Statement['operands'][number] | undefined;
  readonly text: string;
  /** The field or segment that the statement names, if the fault is that there is none. */
  readonly unknownName: string | undefined;
}

const UNKNOWN_NAME = / has no (?:field|segment) (\S+)\.$/;

/** The field for every operand that has no field of its own. */
const OTHERS = 'others';
const OTHERS_LENGTH = 58;

/** The words that NEXT MACRO takes. */
export function macroChoices({ forms }: Editor): string[] {
  return Object.keys(forms).slice(1);
}

export function requireMacro(editor: Editor, typed = ''): string {
  const choices = macroChoices(editor);
  const choice = choiceFor(typed, choices);
  if (choice) return choice;
  throw new FieldError('macro', `NEXT MACRO must be ${alternatives(choices)}.`);
}

/** The entry panel of one statement. Accepted input is saved in the draft at once. */
export class StatementPanel {
  readonly #macro: Macro;
  readonly #fieldNames: readonly string[];
  readonly #fields: OperandFields;
  /** The unknown-name error that was last shown. A second Enter accepts it. */
  #queried: string | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly form: MacroForm,
    private readonly edit: Edit,
  ) {
    this.#macro = (edit.isNew ? undefined : edit.macros[edit.at]) ?? newMacro(form.operation);
    this.#fieldNames = edit.panels.fieldNamesOf(panelOf(form));
    this.#fields = new OperandFields(this.#fieldNames);
  }

  /** Undefined if the user left without a change. */
  async show(given: Values = {}): Promise<StatementResult | undefined> {
    const { editor, form, edit } = this;
    const { panels, macros, at, isNew } = edit;
    const hidden = this.#fields.hiddenIn(this.#macro).map((operand) => operand.replace(/=.*/, ''));
    const operands = isNew ? {} : this.#fields.valuesOf(this.#macro);
    const initial = { ...operands, next: isNew ? 'ADD' : 'REVIEW', macro: form.next, ...form.start?.(edit), ...given };
    let result: StatementResult | undefined;
    const finish = (values: Values): symbol => {
      result = this.#isSkipped(values) ? { macros, at, ...this.#whatNextOf(values) } : this.#accept(values);
      return CLOSE;
    };
    if (hidden.length > 0) panels.tell(`Too long to show here, and kept as written: ${hidden.join(', ')}.`);
    await panels.show(panelOf(form), {
      initial,
      resumeAs: isNew ? [editor.kind, nameIn(editor.kind, macros), panelOf(form)].filter(Boolean).join(' ') : undefined,
      variables: () => ({
        what: macros.length > 0 ? titleOf(definitionOf(editor.kind, macros)) : `new ${editor.kind}`,
        operation: this.#macro.operation,
        macros: macroChoices(editor).join(' '),
      }),
      text: () => styled(editor.diagram(macros, at), STYLE.value),
      isExempt: (values) => this.#isSkipped(values),
      enter: finish,
      end: (values) => finish({ ...values, next: 'REVIEW' }),
    });
    return result;
  }

  /** The user skips a new statement by leaving its name blank and changing WHAT NEXT or NEXT MACRO. */
  #isSkipped(values: Values): boolean {
    const { isNew, macros } = this.edit;
    const leadsElsewhere = values.next !== 'ADD' || values.macro !== this.form.next;
    return isNew && macros.length > 0 && leadsElsewhere && !values[this.#fieldNames[0] ?? ''];
  }

  #whatNextOf({ next = '', macro }: Values): Pick<StatementResult, 'whatNext' | 'nextMacro'> {
    const whatNext = choiceFor(next, WHAT_NEXT);
    if (!whatNext) throw new FieldError('next', `WHAT NEXT must be ${alternatives(WHAT_NEXT)}.`);
    return { whatNext, nextMacro: whatNext === 'ADD' ? requireMacro(this.editor, macro) : '' };
  }

  #accept(values: Values): StatementResult {
    const { editor, form, edit } = this;
    const { whatNext, nextMacro } = this.#whatNextOf(values);
    const typed = this.#fields.apply(this.#macro, values);
    const macro = form.complete?.(typed, values, edit) ?? typed;
    const placed = form.place?.(macro, values, edit) ?? this.#place(macro);
    const at = placed.indexOf(macro);
    const draft = definitionOf(editor.kind, editor.recalculate?.(placed, edit.library) ?? placed);
    this.#checkName(draft);
    this.#checkStatement(draft, at, values);
    edit.library.saveDraft(draft);
    const advised = nextMacro === form.next ? form.nextAfter?.({ ...edit, macros: draft.macros, at }) : undefined;
    return { macros: draft.macros, at, whatNext, nextMacro: advised ?? nextMacro };
  }

  #place(macro: Macro): readonly Macro[] {
    const { macros, at, isNew } = this.edit;
    if (!isNew) return macros.with(at, macro);
    return this.form.insert?.(macro, macros, at) ?? macros.toSpliced(at + 1, 0, macro);
  }

  #checkName(draft: Definition): void {
    const { macros, library } = this.edit;
    const [field = ''] = this.#fieldNames;
    const name = nameIn(draft.kind, macros);
    if (name && draft.name !== name) throw new FieldError(field, `Keep the name ${name}. C in the list makes a copy.`);
    if (name) return;
    requireName(draft.name, field);
    if (library.current().has(titleOf(draft))) throw new FieldError(field, `There is a ${titleOf(draft)} already.`);
  }

  #checkStatement(draft: Definition, at: number, values: Values): void {
    const faults = statementErrors(draft, this.edit.library).filter((one) => one.at === at);
    const { operand, text } = faults.find((one) => one.operand || !this.form.isOpenEnded) ?? {};
    if (text === undefined) this.#queryUnknownName(faults, values);
    else if (operand) throw new FieldError(this.#fields.fieldFor(operand.keyword, values, text), text);
    else throw new FieldError(this.#fields.fieldNamedIn(text), text);
  }

  /** An unknown name is more often a typing error than something yet to be defined, so it needs a second Enter. */
  #queryUnknownName(faults: readonly StatementError[], values: Values): void {
    const { text, unknownName } = faults.find((one) => one.unknownName) ?? {};
    const field = unknownName && this.#fieldNames.findLast((one) => values[one]?.split(/[(),]/).includes(unknownName));
    if (!field || text === this.#queried) return;
    this.#queried = text;
    throw new FieldError(field, `${text} If you will define it later, press Enter again.`);
  }
}

const isAtOrAfter = (a: SourceLocation, b: SourceLocation): boolean => (a.line - b.line || a.column - b.column) >= 0;

/** The errors that the compilers find in a definition, each traced to its statement and operand. */
export function statementErrors(definition: Definition, library: Library): StatementError[] {
  const file = titleOf(definition);
  const errors = errorsIn(library.compileWith(definition)).filter(({ at }) => at.file === file);
  const statements = readStatements({ file, text: textOfMacros(definition.macros) }, new Diagnostics());
  return errors.map(({ at, message, remedy = '' }) => {
    const holder = statements.findLastIndex((statement) => statement.at.line <= at.line);
    const index = Math.max(0, holder);
    const operand = statements[index]?.operands.findLast((one) => isAtOrAfter(at, one.at));
    return { at: index, operand, text: `${message} ${remedy}`.trim(), unknownName: UNKNOWN_NAME.exec(message)?.[1] };
  });
}

const keywordIn = (path: string): string => path.replace(/\..*/, '');

/** Copies a statement's operands to a panel's fields and back. Unchanged operands keep their spelling. */
class OperandFields {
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

/** Splits a field's text at its commas. A blank would end the operands, and make the rest a remark. */
function itemsTyped(field: string, text: string): string[] {
  const [diagnostics, at] = [new Diagnostics(), { file: '', line: 1, column: 1 }];
  reportImbalance(new LocatedText(at).append(text, at), diagnostics);
  const [fault] = diagnostics.all;
  if (fault) throw new FieldError(field, `${fault.message} ${fault.remedy}`);
  if (/\s/.test(text.replace(/'[^']*'/g, '')))
    throw new FieldError(field, 'Separate the items with commas, and no blanks.');
  return commaSeparated(text);
}
