// The commands that a user can give, the keys that give them, and the keypad's arrangement of those keys.
import type { Action, KeyName } from '../../dc/terminal/index.ts';

/** What the full screen does itself, as opposed to what it passes to a terminal. */
export type WindowCommandName = keyof typeof WINDOW_ROWS | 'closeOverlay' | 'reconnect';

/** What a key or a click asks for. */
export type Command =
  | { readonly kind: 'action'; readonly action: Action }
  | { readonly kind: 'selectTab'; readonly index: number }
  | { readonly kind: 'traceKey'; readonly key: PaneKey }
  | { readonly kind: WindowCommandName };

/** A keystroke as the key map spells it, or the index of a row of the trace that was clicked. */
export type PaneKey = string | number;

export const perform = (action: Action): Command => ({ kind: 'action', action });
export const traceKey = (key: PaneKey): Command => ({ kind: 'traceKey', key });

/** One thing that the user can ask for. The keyboard, the keypad, the hints and the help are all made from these. */
export interface Binding {
  readonly label: string;
  /** The label in at most seven characters, for a narrow keypad. */
  readonly cap: string;
  /** The best-known key comes first. `Ctrl-A c` is two strokes. */
  readonly keys: readonly string[];
  readonly command: Command;
}

/** c3270's first stroke of two. */
export const PREFIX = 'Ctrl-A';

type Row = readonly [label: string, cap: string, ...keys: string[]];

// biome-ignore format: a table
const TERMINAL_ROWS: Readonly<Record<KeyName, Row>> = {
  enter:        ['Enter',         'Enter',   'Enter'],
  clear:        ['Clear',         'Clear',   'Alt-C', 'Ctrl-A c'],
  reset:        ['Reset',         'Reset',   'Esc', 'Ctrl-R'],
  attention:    ['Attention',     'Attn',    'Ctrl-A a'],
  cursorSelect: ['Cursor select', 'CurSel',  'Ctrl-A s'],
  tab:          ['Next field',    'Tab',     'Tab'],
  backTab:      ['Back tab',      'BackTab', 'Shift-Tab', 'Ctrl-A Tab'],
  home:         ['First field',   'Home',    'Home'],
  fieldEnd:     ['End of text',   'End',     'End'],
  newline:      ['New line',      'NewLine', 'Ctrl-J', 'Shift-Enter'],
  left:         ['←',             '←',       'Left'],
  up:           ['↑',             '↑',       'Up'],
  down:         ['↓',             '↓',       'Down'],
  right:        ['→',             '→',       'Right'],
  toggleInsert: ['Insert mode',   'Insert',  'Insert', 'Ctrl-A i'],
  delete:       ['Delete',        'Delete',  'Delete'],
  backspace:    ['Backspace',     'Bksp',    'Backspace'],
  eraseEof:     ['Erase EOF',     'EraEOF',  'Shift-End', 'Ctrl-A End', 'Ctrl-E'],
  deleteField:  ['Delete field',  'DelFld',  'Ctrl-U'],
  eraseInput:   ['Erase input',   'EraInp',  'Ctrl-A e'],
  dup:          ['Dup',           'Dup',     'Ctrl-D'],
  fieldMark:    ['Field mark',    'FldMark', 'Ctrl-F'],
};

// biome-ignore format: a table
const WINDOW_ROWS = {
  help:        ['Help',         'Help',   'Ctrl-G', 'Ctrl-A h', 'Ctrl-A ?', 'Alt-H'],
  trace:       ['Trace',        'Trace',  'Ctrl-T'],
  keypad:      ['Keypad',       'Keypad', 'Ctrl-K', 'Ctrl-A k'],
  nextTab:     ['Next tab',     'Tab',    'Ctrl-N', 'Ctrl-PageDown'],
  previousTab: ['Previous tab', 'Back',   'Ctrl-P', 'Ctrl-PageUp'],
  newTab:      ['New tab',      'New',    'Ctrl-A t'],
  closeTab:    ['Close tab',    'Close',  'Ctrl-A w'],
  masterTab:   ['Master tab',   'Master', 'Ctrl-A m'],
  record:      ['Record flow',  'Record', 'Ctrl-O'],
  redraw:      ['Redraw',       'Redraw', 'Ctrl-L'],
  quit:        ['Quit',         'Quit',   'Ctrl-C', 'Alt-Q', 'Ctrl-A q'],
} as const satisfies Record<string, Row>;

function bindingsOf<Name extends string>(
  rows: Readonly<Record<Name, Row>>,
  commandOf: (name: Name) => Command,
): Readonly<Record<Name, Binding>> {
  const entries = (Object.keys(rows) as Name[]).map((name) => {
    const [label, cap, ...keys] = rows[name];
    return [name, { label, cap, keys, command: commandOf(name) }];
  });
  return Object.fromEntries(entries);
}

function numbered(name: 'pf' | 'pa', number: number, keys: readonly string[]): Binding {
  const label = `${name.toUpperCase()}${number}`;
  return { label, cap: label, keys, command: perform({ name, number }) };
}

const FUNCTION_KEYS = 12;
const PAGE_KEYS: Readonly<Record<number, string[]>> = { 7: ['PageUp'], 8: ['PageDown'] };

function keysOfPf(number: number): string[] {
  const unshifted = `F${number - FUNCTION_KEYS}`;
  if (number > FUNCTION_KEYS) return [`Shift-${unshifted}`, `${PREFIX} ${unshifted}`, `F${number}`];
  return [`F${number}`, ...(PAGE_KEYS[number] ?? [])];
}

export const TERMINAL_KEYS = bindingsOf(TERMINAL_ROWS, (name) => perform({ name }));
export const WINDOW_KEYS = bindingsOf(WINDOW_ROWS, (kind) => ({ kind }));
const PF_KEYS = Array.from({ length: 2 * FUNCTION_KEYS }, (_, i) => numbered('pf', i + 1, keysOfPf(i + 1)));
const PA_KEYS = [1, 2, 3].map((number) => numbered('pa', number, [`Alt-${number}`, `${PREFIX} ${number}`]));

export const BINDINGS = [...PF_KEYS, ...PA_KEYS, ...Object.values(TERMINAL_KEYS), ...Object.values(WINDOW_KEYS)];

const COMMANDS = new Map(BINDINGS.flatMap(({ keys, command }) => keys.map((key) => [key, command] as const)));

export function commandOfKey(key: string): Command | undefined {
  return COMMANDS.get(key);
}

const { enter, clear, reset, attention, cursorSelect, left, up, down, right, ...fieldKeys } = TERMINAL_KEYS;

/** Every key of the 3270, in the groups that the keypad shows. */
const KEYPAD_GROUPS: readonly (readonly Binding[])[] = [
  PF_KEYS,
  [enter, clear, reset, attention, ...PA_KEYS, cursorSelect],
  [left, up, down, right, ...Object.values(fieldKeys), WINDOW_KEYS.help],
];

const KEYPAD_MOVES: Readonly<Record<string, readonly [rows: number, columns: number]>> = {
  Up: [-1, 0],
  Down: [1, 0],
  Left: [0, -1],
  Right: [0, 1],
};

/** The keypad while it has the keyboard: the key that Enter would press, and the digits that chose it. */
export interface KeypadChoice {
  readonly binding: Binding;
  readonly digits: string;
}

export const FIRST_CHOICE: KeypadChoice = { binding: enter, digits: '' };

/** Each group as rows of at most `across` keys. */
export function keypadGroups(across: number): Binding[][][] {
  return KEYPAD_GROUPS.map((group) =>
    Array.from({ length: Math.ceil(group.length / across) }, (_, row) => group.slice(row * across, (row + 1) * across)),
  );
}

/** The choice after an arrow key, which wraps at the edges, or a digit of a PF key's number. Else undefined. */
export function nextChoice(choice: KeypadChoice, key: string, across: number): KeypadChoice | undefined {
  if (/^\d$/.test(key)) {
    const digits = PF_KEYS[Number(choice.digits + key) - 1] ? choice.digits + key : key;
    return { binding: PF_KEYS[Number(digits) - 1] ?? choice.binding, digits };
  }
  const step = KEYPAD_MOVES[key];
  if (!step) return undefined;
  const rows = keypadGroups(across).flat();
  const from = rows.findIndex((row) => row.includes(choice.binding));
  const column = (rows[from]?.indexOf(choice.binding) ?? 0) + step[1];
  const row = rows.at((from + step[0]) % rows.length) ?? [];
  const binding = row.at(step[1] === 0 ? Math.min(column, row.length - 1) : column % row.length);
  return { binding: binding ?? choice.binding, digits: '' };
}
