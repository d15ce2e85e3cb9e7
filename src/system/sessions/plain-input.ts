// Input as text, whether typed on a cleared screen or entered for the user.

import type { CodePage } from '../../base/codec/code-page.ts';
import { LLZZ_LENGTH, withLlzz } from '../../base/codec/message-segment.ts';
import type { DeviceInput, MessageInput } from '../../dc/mfs/input-message.ts';
import type { Inbound } from '../../dc/terminal/inbound.ts';
import { firstWordOf } from '../../dc/tm/input.ts';
import { isCancelled, withoutCodePassword, withoutPasswords } from '../../operations/operator/language/command-text.ts';

function linesOf({ text, segments, codePage }: MessageInput): string[] {
  return [text, ...segments.slice(1).map((segment) => codePage.decode(segment, LLZZ_LENGTH))];
}

/** The segments of an input that is a command, or that ends in /CANCEL. */
export function commandIn(input: MessageInput): string[] | undefined {
  const isCommand = firstWordOf(input.text).startsWith('/');
  if (!isCommand && (input.formatted || input.segments.length === 1)) return undefined;
  const lines = linesOf(input);
  return isCommand || isCancelled(lines) ? lines : undefined;
}

/** Removes the password after a typed transaction code. Input that names no destination may be a slip for /SIGN. */
export function lessPassword(input: MessageInput, isDestination: boolean): MessageInput {
  if (input.formatted || (isDestination && !input.text.includes('('))) return input;
  const lines = linesOf(input);
  const kept = isDestination ? lines.with(0, withoutCodePassword(input.text)) : withoutPasswords(lines);
  const edited = typedInput(kept, input.codePage);
  return edited.kind === 'message' ? { ...input, ...edited } : input;
}

/** Lines as if they had been typed on a default format. */
export function typedInput(lines: readonly string[], codePage: CodePage): DeviceInput {
  const [text] = lines;
  if (!text?.trim()) return { kind: 'empty' };
  const segmentOf = (line: string): Buffer => withLlzz(codePage.encode(line));
  const upperCased = (): Buffer[] =>
    lines.map((line) => segmentOf(line.replace(/[a-z]+/g, (run) => run.toUpperCase())));
  return { kind: 'message', segments: lines.map(segmentOf), codePage, formatted: false, option: 0, text, upperCased };
}

/** After DFS.EDTN, input is the terminal's own bytes. It goes to the conversation or the preset destination. */
export function rawInput(segments: readonly Buffer[], codePage: CodePage): MessageInput {
  const upperCased = (): Buffer[] => [...segments];
  return { kind: 'message', segments, codePage, formatted: true, option: 0, text: '', hasDarkInput: true, upperCased };
}

/** A record of free text, less any password that was typed in the clear. */
export function lessPasswords(inbound: Inbound, codePage: CodePage): Inbound {
  const parts = [inbound.unformatted, ...inbound.fields.map(({ data }) => data)];
  const typed = parts.filter((data) => codePage.decode(data).trim() !== '');
  const kept = withoutPasswords(typed.map((data) => codePage.decode(data)));
  const edited = (data: Buffer): Buffer =>
    typed.includes(data) ? codePage.encode(kept[typed.indexOf(data)] ?? '') : data;
  const fields = inbound.fields.map(({ address, data }) => ({ address, data: edited(data) }));
  return { ...inbound, fields, unformatted: edited(inbound.unformatted) };
}
