// A parsed panel: its lines, fields, options and keys, and where they go on the screen.

import type { FieldAttributes } from '../../dc/terminal/index.ts';

/** By the name of a field or a variable. */
export type Values = Readonly<Record<string, string>>;

/** Text in one style. Columns count from 1, and the cell before `column` holds the attribute. */
interface TextRun {
  readonly column: number;
  /** May hold `&variables`. */
  readonly text: string;
  readonly style: FieldAttributes;
}

export interface Slot {
  readonly column: number;
  readonly length: number;
}

export interface PanelLine {
  readonly runs: readonly TextRun[];
  readonly slots: readonly Slot[];
}

export interface FieldRules {
  readonly name: string;
  readonly required: boolean;
  /** A name as IMS spells them: letters, digits, @, # and $, and no digit first. */
  readonly isName: boolean;
  /** Lower case is kept. */
  readonly asIs: boolean;
  /** The last value accepted is the user's next default. */
  readonly keep: boolean;
  readonly range: readonly [min: number, max: number] | undefined;
  readonly choices: readonly string[] | undefined;
  readonly initial: string;
}

export interface MenuOption {
  readonly code: string;
  /** The command that the code stands for. */
  readonly name: string;
  readonly description: string;
}

/** A key of the panel's own. It enters its label as a command. */
export interface PanelKey {
  readonly number: number;
  readonly label: string;
}

/** The commands of the keys that are the same on every panel, by PF number. */
export const STANDARD_KEYS: Readonly<Record<number, string>> = {
  1: 'HELP',
  3: 'END',
  4: 'RETURN',
  7: 'UP',
  8: 'DOWN',
  10: 'LEFT',
  11: 'RIGHT',
  12: 'CANCEL',
};

/** A file of screens/, parsed. From the top: `body`, an area that scrolls, then `foot`. */
export interface Panel {
  readonly name: string;
  /** A panel with no title has no frame either, and lays out all 24 rows itself. */
  readonly title: string | undefined;
  readonly body: readonly PanelLine[];
  readonly foot: readonly PanelLine[];
  /** One for each slot of the body and the foot, in reading order. */
  readonly fields: readonly FieldRules[];
  /** How a table's rows look. Its slot, if it has one, takes line commands. */
  readonly model: PanelLine | undefined;
  readonly options: readonly MenuOption[];
  readonly text: readonly PanelLine[];
  readonly keys: readonly PanelKey[];
  readonly help: readonly PanelLine[];
}

const SCREEN_ROWS = 24;
export const SCREEN_COLUMNS = 80;
/** The frame takes the two rows above these and the three below. */
const FRAMED_ROWS = { first: 3, count: 19 } as const;

/** The rows that scroll. */
export interface AreaRows {
  readonly first: number;
  readonly count: number;
}

export const TEXT_WIDTH = 78;

export const STYLE = {
  plain: { colour: 'green' },
  bright: { colour: 'white', intensity: 'bright' },
  value: { colour: 'turquoise' },
  input: { colour: 'turquoise', highlight: 'underline' },
  quiet: { colour: 'blue' },
  notice: { colour: 'yellow', intensity: 'bright' },
  fault: { colour: 'red', intensity: 'bright' },
} as const satisfies Record<string, FieldAttributes>;

const VARIABLE = /&(&|[a-z][a-z0-9]*)/gi;

/** A line of one style, with no fields. */
export function panelLine(text: string, style: FieldAttributes): PanelLine {
  return { runs: [{ column: 2, text, style }], slots: [] };
}

export function areaOf({ title, body, foot }: Panel): AreaRows {
  const { first, count } = title === undefined ? { first: 1, count: SCREEN_ROWS } : FRAMED_ROWS;
  return { first: first + body.length, count: count - body.length - foot.length };
}

/** A variable that has no value is left out. `&&` is an ampersand. */
export function substitute(text: string, variables: Values): string {
  return text.replace(VARIABLE, (_, name: string) => {
    if (name === '&') return name;
    return Object.hasOwn(variables, name) ? (variables[name] ?? '') : '';
  });
}
