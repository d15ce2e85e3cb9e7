// The entry panel of one statement, and the checks on what is typed there.

import { Diagnostics, readStatements, type SourceLocation, type Statement } from '../../base/cards/index.ts';
import { alternatives } from '../../base/errors/index.ts';
import { CLOSE, choiceFor, FieldError, requireName, STYLE, styled, type Values } from '../panels/index.ts';
import type { Edit, Editor, MacroForm } from './editor.ts';
import { panelOf } from './editor.ts';
import { OperandFields } from './operand-fields.ts';
import { type Definition, definitionOf, nameIn, titleOf } from './source/definition.ts';
import { errorsIn, type Library } from './source/library.ts';
import { type Macro, newMacro, textOfMacros } from './source/macro.ts';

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
