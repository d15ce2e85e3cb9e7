// Splits a command into words, and removes passwords from input.

import { printable } from '../../../base/text/index.ts';
import { VERBS, type Verb, verbNamed } from './vocabulary.ts';

/** A command, split into words. */
export interface CommandText {
  /** The verb as it was typed, in capitals. */
  readonly word: string;
  readonly verb: Verb | undefined;
  /** In capitals, but for a quoted string. */
  readonly words: readonly string[];
  readonly text: readonly string[];
}

/** IMS lets a password in brackets follow the verb. */
const VERB = /^\s*\/?\s*([^\s.,(]*)(?:\([^)]*\))?/;
const WORD = /'([^']*)'|\([^)]*\)|[^\s,=.(]+|[.(]/g;
/** IMS takes what is in brackets straight after a transaction code or a verb for a password. */
const CODE_WITH_PASSWORD = /^(\s*[^\s(]+)\([^)]*\)?/;
const SIGN = /^\s*(?:\/\s*SIG[A-Z]{0,3}|SIGN(?:ON)?\b)(?:[\s,]+(?:ON|OFF)\b)?/i;
const MISTYPED_SIGN = /^\s*\/\S*\s+ON\b/i;

export function readCommand(segments: readonly string[]): CommandText {
  const [first = '', ...more] = segments.map((segment) => printable(segment, ' '));
  const [head = '', typed = ''] = VERB.exec(first) ?? [];
  const word = typed.toUpperCase();
  const verb = verbNamed(word);
  const tail = first.slice(head.length);
  const operands = verb && VERBS[verb].operands;
  if (operands === 'text') return { word, verb, words: [], text: linesOf([tail, ...more]) };
  if (operands !== 'heading') return { word, verb, words: untilPeriod([tail, ...more].join(' ')).words, text: [] };
  const { words, rest } = untilPeriod(tail);
  return { word, verb, words, text: linesOf([rest, ...more]) };
}

/** Blanks, commas and equal signs separate the words, a password in brackets is dropped, and a period ends them. */
function untilPeriod(text: string): { words: string[]; rest: string } {
  const words: string[] = [];
  for (const { 0: token, 1: quoted, index } of text.matchAll(WORD)) {
    if (token === '.') return { words, rest: text.slice(index + 1) };
    if (token === '(') break;
    if (!token.startsWith('(')) words.push(quoted ?? token.toUpperCase());
  }
  return { words, rest: '' };
}

function linesOf(segments: readonly string[]): string[] {
  return segments.map((segment) => segment.trim()).filter(Boolean);
}

/** Whether the last of several segments is /CANCEL, which throws the others away. */
export function isCancelled(segments: readonly string[]): boolean {
  const last = segments.length > 1 ? (segments.at(-1) ?? '').trimStart() : '';
  return last.startsWith('/') && readCommand([last]).verb === 'CANCEL';
}

/** A first segment, without the password that follows its first word. */
export function withoutCodePassword(text: string): string {
  return text.replace(CODE_WITH_PASSWORD, '$1');
}

/** An input as it may be echoed, recalled or traced. Of anything that looks like /SIGN, only the start is kept. */
export function withoutPasswords(segments: readonly string[]): string[] {
  const [first = '', ...more] = segments;
  const whole = segments.join(' ');
  const sign = SIGN.exec(whole) ?? (readCommand(segments).verb ? undefined : MISTYPED_SIGN.exec(whole));
  return sign ? [withoutCodePassword(sign[0])] : [withoutCodePassword(first), ...more];
}
