import { type Binding, PA_KEYS, PF_KEYS, TERMINAL_KEYS, WINDOW_KEYS } from './key-map.ts';

const { enter, clear, reset, attention, cursorSelect, left, up, down, right, ...fieldKeys } = TERMINAL_KEYS;

/** Every key of the 3270, in the groups that the keypad shows. */
const GROUPS: readonly (readonly Binding[])[] = [
  PF_KEYS,
  [enter, clear, reset, attention, ...PA_KEYS, cursorSelect],
  [left, up, down, right, ...Object.values(fieldKeys), WINDOW_KEYS.help],
];

const STEPS: Readonly<Record<string, readonly [rows: number, columns: number]>> = {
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
  return GROUPS.map((group) =>
    Array.from({ length: Math.ceil(group.length / across) }, (_, row) => group.slice(row * across, (row + 1) * across)),
  );
}

/** The choice after an arrow key, which wraps at the edges, or a digit of a PF key's number. Else undefined. */
export function nextChoice(choice: KeypadChoice, key: string, across: number): KeypadChoice | undefined {
  if (/^\d$/.test(key)) {
    const digits = PF_KEYS[Number(choice.digits + key) - 1] ? choice.digits + key : key;
    return { binding: PF_KEYS[Number(digits) - 1] ?? choice.binding, digits };
  }
  const step = STEPS[key];
  if (!step) return undefined;
  const rows = keypadGroups(across).flat();
  const from = rows.findIndex((row) => row.includes(choice.binding));
  const column = (rows[from]?.indexOf(choice.binding) ?? 0) + step[1];
  const row = rows.at((from + step[0]) % rows.length) ?? [];
  const binding = row.at(step[1] === 0 ? Math.min(column, row.length - 1) : column % row.length);
  return { binding: binding ?? choice.binding, digits: '' };
}
