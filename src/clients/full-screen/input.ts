// Turns the bytes from the user's terminal into key, paste and mouse events.

import type { ReadStream } from 'node:tty';
import type { Position } from '../../dc/terminal/index.ts';

/** What the user did, whichever bytes their terminal chose for it. */
export type InputEvent =
  /** `name` is spelled as in the key map: `F3`, `Shift-Tab`, `Ctrl-A`. */
  | { readonly kind: 'key'; readonly name: string }
  | { readonly kind: 'character'; readonly character: string }
  /** Alt with a character, or Esc and then the character: terminals send the same bytes for both. */
  | { readonly kind: 'alt'; readonly character: string }
  | { readonly kind: 'paste'; readonly text: string }
  | ({ readonly kind: 'mouse'; readonly button: MouseButton } & Position);

export type MouseButton = 'left' | 'right' | 'wheelUp' | 'wheelDown';

const ESC = '\x1b';
const PASTE_START = '[200~';
const PASTE_END = `${ESC}[201~`;
/** Many times the largest screen. The rest of a longer paste is dropped. */
const MAX_PASTE_BYTES = 65_536;

/** How long to wait for the rest. Esc is a key too, so it cannot wait long; a paste may cross a slow link. */
const TIMEOUT_MS = { escape: 50, sequence: 500, paste: 5000 } as const;

/** After ESC: the Linux console's F1 to F5, the old mouse report, any other control sequence, a single shift. */
const WHOLE_SEQUENCE = /^(?:\[\[[A-E]|\[M[\s\S]{3}|\[(?![[M])[0-?]{0,32}[$@-~]|O[\d;]{0,4}[@-~])/;
const PARTIAL_SEQUENCE = /^(?:\[\[|\[M[\s\S]{0,2}|\[[0-?]{0,32}|O[\d;]{0,4})?$/;
const MAX_SEQUENCE_LENGTH = 40;
const WHOLE_UTF8 = /^(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})/;
const PARTIAL_UTF8 = /^[\xc2-\xf4][\x80-\xbf]{0,2}$/;
const MAX_UTF8_LENGTH = 4;

/** Some bytes and what they meant, if anything. */
interface Token {
  readonly length: number;
  readonly event?: InputEvent | undefined;
}

// biome-ignore format: a table
/** Keys named by the last letter of `ESC [ ... letter` or `ESC O letter`. */
const LETTER_KEYS: Readonly<Record<string, string>> = {
  A: 'Up', B: 'Down', C: 'Right', D: 'Left', F: 'End', H: 'Home', M: 'Enter', P: 'F1', Q: 'F2', R: 'F3', S: 'F4',
  Z: 'Shift-Tab',
};

/** Keys named by the number of `ESC [ number ~`. The numbers are the VT220's, gaps and all. */
const EDITING_KEYS = ['Home', 'Insert', 'Delete', 'End', 'PageUp', 'PageDown', 'Home', 'End'];
const FUNCTION_KEY_NUMBERS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
const NUMBERED_KEYS: ReadonlyMap<number, string> = new Map([
  ...EDITING_KEYS.map((name, index) => [index + 1, name] as const),
  ...FUNCTION_KEY_NUMBERS.map((number, index) => [number, `F${index + 1}`] as const),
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

const fromUtf8 = (bytes: string): string => Buffer.from(bytes, 'latin1').toString('utf8');

/** Turns a terminal's bytes into events, however the reads cut them. */
export class InputDecoder {
  /** Bytes not yet understood, one to a character. */
  #pending = '';
  /** The bytes of a paste that has not ended. */
  #pasted: string | undefined;

  /** `ownKeys` names the sequences by which this terminal differs from the common ones. */
  constructor(private readonly ownKeys: ReadonlyMap<string, string> = new Map()) {}

  /** How long to wait for more bytes before calling `flush`. Undefined when nothing is unfinished. */
  get timeoutMs(): number | undefined {
    if (this.#pasted !== undefined) return TIMEOUT_MS.paste;
    if (this.#pending === '') return undefined;
    return this.#pending === ESC ? TIMEOUT_MS.escape : TIMEOUT_MS.sequence;
  }

  push(bytes: Buffer): InputEvent[] {
    this.#pending += bytes.toString('latin1');
    const events: InputEvent[] = [];
    for (let token = this.#next(); token; token = this.#next()) {
      this.#pending = this.#pending.slice(token.length);
      if (token.event) events.push(token.event);
    }
    return events;
  }

  /** Stops waiting: a lone ESC was the Esc key, a paste has ended, and a broken sequence is dropped. */
  flush(): InputEvent[] {
    const rest = this.#pending;
    this.#pending = '';
    if (this.#pasted !== undefined) return [this.#endPaste()];
    return rest === ESC ? [{ kind: 'key', name: 'Esc' }] : [];
  }

  #next(): Token | undefined {
    if (this.#pending === '') return undefined;
    if (this.#pasted !== undefined) return this.#nextOfPaste(this.#pasted);
    return this.#pending.startsWith(ESC) ? this.#nextEscape() : this.#nextCharacter();
  }

  #nextOfPaste(pasted: string): Token | undefined {
    const end = this.#pending.indexOf(PASTE_END);
    if (end === 0) return { length: PASTE_END.length, event: this.#endPaste() };
    if (PASTE_END.startsWith(this.#pending)) return undefined;
    const nextEscape = this.#pending.indexOf(ESC, 1);
    const length = nextEscape < 0 ? this.#pending.length : nextEscape;
    this.#pasted = pasted + this.#pending.slice(0, Math.min(length, MAX_PASTE_BYTES - pasted.length));
    return { length };
  }

  #endPaste(): InputEvent {
    const text = fromUtf8(this.#pasted ?? '');
    this.#pasted = undefined;
    return { kind: 'paste', text };
  }

  #nextEscape(): Token | undefined {
    const after = this.#pending.slice(1, MAX_SEQUENCE_LENGTH);
    for (const [sequence, name] of this.ownKeys) {
      if (this.#pending.startsWith(sequence)) return { length: sequence.length, event: { kind: 'key', name } };
    }
    if (after.startsWith(PASTE_START)) {
      this.#pasted = '';
      return { length: 1 + PASTE_START.length };
    }
    const sequence = WHOLE_SEQUENCE.exec(after)?.[0];
    if (sequence) return { length: 1 + sequence.length, event: sequenceEvent(sequence) };
    if (PARTIAL_SEQUENCE.test(after)) return undefined;
    if (/^[ -~]/.test(after)) return { length: 2, event: { kind: 'alt', character: after.charAt(0) } };
    return { length: 1, event: characterEvent(ESC) };
  }

  #nextCharacter(): Token | undefined {
    const start = this.#pending.slice(0, MAX_UTF8_LENGTH);
    const encoded = WHOLE_UTF8.exec(start)?.[0];
    if (encoded) return { length: encoded.length, event: characterEvent(fromUtf8(encoded)) };
    // A byte that is not UTF-8 is taken as ISO 8859-1.
    return PARTIAL_UTF8.test(start) ? undefined : { length: 1, event: characterEvent(start.charAt(0)) };
  }
}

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
function characterEvent(character: string): InputEvent | undefined {
  if (character >= ' ' && character !== '\x7f') return { kind: 'character', character };
  return key(CONTROL_KEYS[character] ?? `Ctrl-${String.fromCharCode(character.charCodeAt(0) + CONTROL_TO_LETTER)}`);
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
  if (ending === '~' && third !== undefined) return codePointKey(third, modifiers);
  if (ending === '~') return key(NUMBERED_KEYS.get(first), modifiers);
  if (ending in RXVT_ENDINGS) return key(NUMBERED_KEYS.get(first), RXVT_ENDINGS[ending]);
  // `ESC O 2 P` has the modifier as its only parameter.
  return key(LETTER_KEYS[ending], Math.max((parameters.at(-1) ?? 1) - 1, 0));
}

const numbersOf = (text: string): number[] => text.split(';').map(Number);

/** A whole escape sequence without its ESC, such as `[15;2~`. Undefined if it is no key or click. */
function sequenceEvent(sequence: string): InputEvent | undefined {
  const ending = sequence.slice(-1);
  if (sequence.startsWith('[[')) return key(`F${'ABCDE'.indexOf(ending) + 1}`);
  if (sequence.startsWith('[M')) {
    return mouse(Array.from(sequence.slice(2), (byte) => byte.charCodeAt(0) - MOUSE_BYTE_OFFSET));
  }
  if (sequence.startsWith('[<')) return ending === 'M' ? mouse(numbersOf(sequence.slice(2, -1))) : undefined;
  const parameters = sequence.slice(1, -1);
  return /^[\d;]*$/.test(parameters) ? parameterKey(numbersOf(parameters), ending) : undefined;
}

/** Puts `input` in raw mode and reports each read's events. The result stops that and gives the old mode back. */
export function readEvents(
  input: ReadStream,
  decoder: InputDecoder,
  deliver: (events: readonly InputEvent[]) => void,
): () => void {
  const wasRaw = input.isRaw;
  let timer: NodeJS.Timeout | undefined;
  let lastPoll: NodeJS.Immediate | undefined;

  const stopWaiting = (): void => {
    clearTimeout(timer);
    clearImmediate(lastPoll);
  };
  // After a busy period timers run before reads, so the rest of a sequence gets one more turn of the event loop.
  const giveUp = (): void => {
    lastPoll = setImmediate(() => deliver(decoder.flush()));
  };
  const onData = (bytes: Buffer): void => {
    stopWaiting();
    const events = decoder.push(bytes);
    if (decoder.timeoutMs !== undefined) timer = setTimeout(giveUp, decoder.timeoutMs);
    deliver(events);
  };

  input.setRawMode(true).on('data', onData).resume();
  return () => {
    stopWaiting();
    input.off('data', onData).pause().setRawMode(wasRaw);
  };
}
