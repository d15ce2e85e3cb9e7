import type { FieldAttributes } from '../../dc/terminal/attributes.ts';
import { type PanelLine, SCREEN_COLUMNS, type Slot, type Values } from './panel.ts';

/** By attribute character. */
export type Looks = ReadonlyMap<string, FieldAttributes>;
export type Complain = (column: number, message: string, cure?: string) => void;

export const LOOK = {
  plain: { colour: 'green' },
  bright: { colour: 'white', intensity: 'bright' },
  value: { colour: 'turquoise' },
  input: { colour: 'turquoise', highlight: 'underline' },
  quiet: { colour: 'blue' },
  notice: { colour: 'yellow', intensity: 'bright' },
  fault: { colour: 'red', intensity: 'bright' },
} as const satisfies Record<string, FieldAttributes>;

export const STANDARD_LOOKS: Looks = new Map<string, FieldAttributes>([
  ['+', LOOK.plain],
  ['%', LOOK.bright],
  ['^', LOOK.value],
]);

const VARIABLE = /&(&|[a-z][a-z0-9]*)/gi;

/** As on the screen, an attribute character and each bracket of an input field take one cell, which shows blank. */
export function parseLine(line: string, looks: Looks, complain: Complain): PanelLine {
  const runs: { column: number; text: string; look: FieldAttributes }[] = [];
  const slots: Slot[] = [];
  let column = 1;
  for (const token of tokensOf(line, looks)) {
    const look = looks.get(token);
    const isSlot = token.endsWith('_]');
    const run = runs.at(-1);
    if (isSlot) slots.push({ column: column + 1, length: token.length - 2 });
    column += isSlot ? token.length : 1;
    if (look || isSlot || (!run && token === ' ')) runs.push({ column, text: '', look: look ?? LOOK.plain });
    else if (run) run.text += token.charAt(0);
    else {
      complain(1, 'Column 1 is for an attribute, so this character would not show.', 'Start the line with a blank.');
      break;
    }
  }
  if (column - 1 > SCREEN_COLUMNS) complain(SCREEN_COLUMNS + 1, `The line is wider than ${SCREEN_COLUMNS} columns.`);
  return { runs: runs.filter(({ text }) => text.trim()), slots };
}

/** An input field, a doubled attribute character (which stands for the character itself), or any one character. */
function tokensOf(line: string, looks: Looks): string[] {
  const doubled = Array.from(looks.keys(), (character) => `\\u{${character.codePointAt(0)?.toString(16)}}{2}|`);
  return line.match(new RegExp(`\\[_+\\]|${doubled.join('')}.`, 'gu')) ?? [];
}

/** A variable that has no value is left out. `&&` is an ampersand. */
export function substitute(text: string, variables: Values): string {
  return text.replace(VARIABLE, (_, name: string) => {
    if (name === '&') return name;
    return Object.hasOwn(variables, name) ? (variables[name] ?? '') : '';
  });
}
