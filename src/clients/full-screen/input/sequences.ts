import type { InputEvent, MouseButton } from './events.ts';

// biome-ignore format: a table
/** Keys named by the last letter of `ESC [ ... letter` or `ESC O letter`. */
const LETTER_KEYS: Readonly<Record<string, string>> = {
  A: 'Up', B: 'Down', C: 'Right', D: 'Left', F: 'End', H: 'Home', M: 'Enter', P: 'F1', Q: 'F2', R: 'F3', S: 'F4',
  Z: 'Shift-Tab',
};

/** Keys named by the number of `ESC [ number ~`. The numbers are the VT220's, gaps and all. */
const NUMBERED_KEYS: ReadonlyMap<number, string> = new Map([
  ...['Home', 'Insert', 'Delete', 'End', 'PageUp', 'PageDown', 'Home', 'End'].map(
    (name, index) => [index + 1, name] as const,
  ),
  ...[11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34].map(
    (code, index) => [code, `F${index + 1}`] as const,
  ),
]);

const CONTROL_KEYS: Readonly<Record<string, string>> = {
  '\r': 'Enter',
  '\t': 'Tab',
  '\b': 'Backspace',
  '\x7f': 'Backspace',
  '\x1b': 'Esc',
};

/** Bits of a modifier parameter, which is sent plus one. */
const SHIFT = 1;
const ALT = 2;
const CTRL = 4;
/** rxvt puts the modifier in place of the closing tilde. */
const RXVT_ENDINGS: Readonly<Record<string, number>> = { $: SHIFT, '^': CTRL };

const MOUSE_MODIFIER_BITS = 0b11100;
const MOUSE_BUTTONS: Readonly<Record<number, MouseButton>> = { 0: 'left', 2: 'right', 64: 'wheelUp', 65: 'wheelDown' };
/** The old mouse report adds this to each of its three bytes. */
const MOUSE_BYTE_OFFSET = 32;
const CONTROL_TO_LETTER = 0x40;

function key(name: string | undefined, modifiers = 0): InputEvent | undefined {
  if (name === undefined) return undefined;
  const held = `${modifiers & CTRL ? 'Ctrl-' : ''}${modifiers & ALT ? 'Alt-' : ''}${modifiers & SHIFT ? 'Shift-' : ''}`;
  return { kind: 'key', name: held + name };
}

function mouse([code = 0, column = 0, row = 0]: readonly number[]): InputEvent | undefined {
  const button = MOUSE_BUTTONS[code & ~MOUSE_MODIFIER_BITS];
  return button && { kind: 'mouse', button, row: row - 1, column: column - 1 };
}

/** One character outside any escape sequence. */
export function characterEvent(character: string): InputEvent | undefined {
  if (character < ' ' || character === '\x7f') {
    return key(CONTROL_KEYS[character] ?? `Ctrl-${String.fromCharCode(character.charCodeAt(0) + CONTROL_TO_LETTER)}`);
  }
  return { kind: 'character', character };
}

/** A key sent as its code point, as kitty and xterm's modifyOtherKeys do. */
function codePointKey(code: number, modifiers: number): InputEvent | undefined {
  if (code > 0x7f) return undefined;
  const character = String.fromCharCode(code);
  return key(CONTROL_KEYS[character] ?? character.toUpperCase(), modifiers);
}

function parameterKey(parameters: readonly number[], ending: string): InputEvent | undefined {
  const [first = 0, second = 1, third] = parameters;
  const modifiers = Math.max(second - 1, 0);
  if (ending === 'u') return codePointKey(first, modifiers);
  if (ending === '~') {
    return third === undefined ? key(NUMBERED_KEYS.get(first), modifiers) : codePointKey(third, modifiers);
  }
  if (ending in RXVT_ENDINGS) return key(NUMBERED_KEYS.get(first), RXVT_ENDINGS[ending]);
  // `ESC O 2 P` has the modifier as its only parameter.
  return key(LETTER_KEYS[ending], Math.max((parameters.at(-1) ?? 1) - 1, 0));
}

const numbersOf = (text: string): number[] => text.split(';').map(Number);

/** A whole escape sequence without its ESC, such as `[15;2~`. Undefined if it is no key or click. */
export function sequenceEvent(sequence: string): InputEvent | undefined {
  const ending = sequence.slice(-1);
  if (sequence.startsWith('[[')) return key(`F${'ABCDE'.indexOf(ending) + 1}`);
  if (sequence.startsWith('[M')) {
    return mouse(Array.from(sequence.slice(2), (byte) => byte.charCodeAt(0) - MOUSE_BYTE_OFFSET));
  }
  if (sequence.startsWith('[<')) return ending === 'M' ? mouse(numbersOf(sequence.slice(2, -1))) : undefined;
  const parameters = sequence.slice(1, -1);
  return /^[\d;]*$/.test(parameters) ? parameterKey(numbersOf(parameters), ending) : undefined;
}
