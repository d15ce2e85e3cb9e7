import type { Panels, Values } from '../panels/index.ts';
import type { Definition, DefinitionKind } from './source/definition.ts';
import type { Library } from './source/library.ts';
import type { Macro } from './source/macro.ts';

/** IMF at one terminal. */
export interface ImfSession {
  readonly panels: Panels;
  readonly library: Library;
}

/** A statement that is being added or changed. */
export interface Edit extends ImfSession {
  readonly macros: readonly Macro[];
  /** The index of the statement, or for a new one, of the statement that the user came from. */
  readonly at: number;
  readonly isNew: boolean;
}

/** The panel for one kind of statement. A field whose name is in capitals is the operand at that path. */
export interface MacroForm {
  readonly operation: string;
  /** Its name in screens/imf. By default, the operation in lower case. */
  readonly panel?: string;
  /** Errors in the statement as a whole are ignored on its panel, since later statements may resolve them. */
  readonly isOpenEnded?: boolean;
  /** Initial values for the fields that are not operands, and defaults for the operands of a new statement. */
  start?(edit: Edit): Values;
  /** The usual NEXT MACRO. */
  readonly next: string;
  /** Overrides `next`, depending on the statement that has just been added. */
  nextAfter?(edit: Edit): string | undefined;
  /** Fills in what was left blank. Throws a FieldError for what the compilers would report only later. */
  complete?(macro: Macro, values: Values, edit: Edit): Macro;
  /** All statements, with the new `macro` added. By default it follows the one at `at`. */
  insert?(macro: Macro, macros: readonly Macro[], at: number): readonly Macro[];
  /** In place of `insert`, for a statement that may also move when it is changed. */
  place?(macro: Macro, values: Values, edit: Edit): readonly Macro[];
}

export const panelOf = ({ operation, panel = operation.toLowerCase() }: MacroForm): string => `imf/${panel}`;

/** What differs between DBDs, PSBs and programs. */
export interface Editor {
  readonly kind: DefinitionKind;
  /** By the word for NEXT MACRO. The first is the statement that names the definition. */
  readonly forms: Readonly<Record<string, MacroForm>>;
  formOf?(macro: Macro): MacroForm | undefined;
  /** A NEXT MACRO that has panels of its own. It gives the new statements, or undefined if the user left. */
  readonly pickers?: Readonly<Record<string, (edit: Edit) => Promise<readonly Macro[] | undefined>>>;
  /** Updates calculated operands, such as KEYLEN. It moves no statement. */
  recalculate?(macros: readonly Macro[], library: Library): readonly Macro[];
  /** The picture under a statement's panel. */
  diagram(macros: readonly Macro[], at: number): string[];
  /** How far a statement is indented in the outline. */
  depthOf(macros: readonly Macro[], at: number): number;
  /** The range of statements that is deleted with this one. */
  extentOf(macros: readonly Macro[], at: number): readonly [start: number, end: number];
  /** For the list of definitions. */
  summaryOf(definition: Definition): string;
}
