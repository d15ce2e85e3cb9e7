// What a dialog gives to a panel, and how its handlers leave the panel.

import type { FieldAttributes } from '../../dc/terminal/index.ts';
import type { Form } from './form.ts';
import type { Values } from './panel.ts';

/** A line of text from code. It is never read as markup. */
export type TextLine = string | { readonly text: string; readonly style: FieldAttributes };

export const styled = (lines: readonly string[], style: FieldAttributes): TextLine[] =>
  lines.map((text) => ({ text, style }));

export interface TableRow<Item> {
  readonly item: Item;
  /** The variables of the panel's )MODEL. */
  readonly cells: Values;
  /** Lets a line command be typed on the command line, as in `S COURSE`. */
  readonly key?: string | undefined;
  readonly style?: FieldAttributes | undefined;
}

/** A row whose item is its name. */
export const namedRow = (name: string, cells: Values): TableRow<string> => ({ item: name, key: name, cells });

/** What a handler returns, or resolves with, to close its panel. After anything else the panel stays. */
export const CLOSE = Symbol('close');

/**
 * What a dialog puts into a panel, and does with its input. Handlers may be asynchronous and may show other panels.
 * One that throws a `UserError` keeps the panel up with that message; a `FieldError` also places the cursor.
 */
export interface PanelHandlers<Item = never> {
  /** What the fields start with, before the user's defaults and the panel's. */
  readonly initial?: Values | undefined;
  /** Keeps what is typed under this name in the profile, until the panel is completed or cancelled. */
  readonly resumeAs?: string | undefined;
  /** These three are called each time the panel is drawn. */
  variables?(): Values;
  rows?(): readonly TableRow<Item>[];
  text?(): readonly TextLine[];
  /** The index of a row or line to bring into view, whenever it changes. */
  focus?(): number | undefined;
  /** False hides a command's key, for as long as the command has nothing to do. */
  offers?(command: string): boolean;
  /** Shortens an input field. 0 leaves it out. */
  lengthOf?(field: string): number;
  /** If it resolves while the panel waits for a key, the panel is drawn again. */
  nextChange?(): Promise<unknown> | undefined;
  /** Enter with no command. The values have passed the panel's rules. */
  enter?(values: Values, form: Form): unknown;
  /** True for values that need not pass the rules. */
  isExempt?(values: Values): boolean;
  /** PF3 after typing, with values that have passed the rules. Without it PF3 just closes the panel. */
  end?(values: Values): unknown;
  /** By name in upper case: typed commands, the panel's own keys and a menu's options. Values are not verified. */
  readonly commands?: Readonly<Record<string, (argument: string, form: Form) => unknown>>;
  /** By letter. `S` also answers to Enter with the cursor on a row. */
  readonly lineCommands?: Readonly<Record<string, (item: Item) => unknown>>;
}

export function sortedByKey<Row extends TableRow<unknown>>(rows: readonly Row[]): Row[] {
  return rows.toSorted(({ key: a = '' }, { key: b = '' }) => Number(a > b) - Number(a < b));
}

/** Thrown by =2.1 and the like. It closes all panels back to the primary menu, where `path` is then entered. */
export class Jump extends Error {
  constructor(readonly path: readonly string[]) {
    super('A jump left its dialog.');
  }
}
