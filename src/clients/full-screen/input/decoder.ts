import type { InputEvent } from './events.ts';
import { characterEvent, sequenceEvent } from './sequences.ts';

const ESC = '\x1b';
const PASTE_START = '[200~';
const PASTE_END = `${ESC}[201~`;
/** Many times the largest screen. The rest of a longer paste is dropped. */
const MAX_PASTE_BYTES = 65_536;

/** How long to wait for the rest. Esc is a key too, so it cannot wait long; a paste may cross a slow link. */
const PATIENCE_MS = { escape: 50, sequence: 500, paste: 5000 } as const;

/** After ESC: the Linux console's F1 to F5, the old mouse report, any other control sequence, a single shift. */
const WHOLE_SEQUENCE = /^(?:\[\[[A-E]|\[M[\s\S]{3}|\[(?![[M])[0-?]{0,32}[$@-~]|O[\d;]{0,4}[@-~])/;
const PARTIAL_SEQUENCE = /^(?:\[\[|\[M[\s\S]{0,2}|\[[0-?]{0,32}|O[\d;]{0,4})?$/;
const LONGEST_SEQUENCE = 40;
const WHOLE_UTF8 = /^(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})/;
const PARTIAL_UTF8 = /^[\xc2-\xf4][\x80-\xbf]{0,2}$/;
const LONGEST_UTF8 = 4;

/** Some bytes and what they meant, if anything. */
interface Token {
  readonly length: number;
  readonly event?: InputEvent | undefined;
}

const fromUtf8 = (bytes: string): string => Buffer.from(bytes, 'latin1').toString('utf8');

/** Turns a terminal's bytes into events, however the reads cut them. */
export class InputDecoder {
  readonly #ownKeys: ReadonlyMap<string, string>;
  /** Bytes not yet understood, one to a character. */
  #pending = '';
  /** The bytes of a paste that has not ended. */
  #pasted: string | undefined;

  /** `ownKeys` names the sequences by which this terminal differs from the common ones. */
  constructor(ownKeys: ReadonlyMap<string, string> = new Map()) {
    this.#ownKeys = ownKeys;
  }

  /** How long to wait for more bytes before calling `flush`. Undefined when nothing is unfinished. */
  get patienceMs(): number | undefined {
    if (this.#pasted !== undefined) return PATIENCE_MS.paste;
    if (this.#pending === '') return undefined;
    return this.#pending === ESC ? PATIENCE_MS.escape : PATIENCE_MS.sequence;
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
    const after = this.#pending.slice(1, LONGEST_SEQUENCE);
    for (const [sequence, name] of this.#ownKeys) {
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
    const start = this.#pending.slice(0, LONGEST_UTF8);
    const encoded = WHOLE_UTF8.exec(start)?.[0];
    if (encoded) return { length: encoded.length, event: characterEvent(fromUtf8(encoded)) };
    // A byte that is not UTF-8 is taken as ISO 8859-1.
    return PARTIAL_UTF8.test(start) ? undefined : { length: 1, event: characterEvent(start.charAt(0)) };
  }
}
