import { type CodePageName, codePageNamed, withoutLlzz } from '../../../base/codec/index.ts';
import { printable, truncated } from '../../../base/text/index.ts';
import type { CallEvent, MessagePathEvent } from '../../../dc/events/index.ts';
import { escapeForPattern, type Journal } from '../../driver/index.ts';

/** Turns segments or SSAs into one short line. */
type Show = (data: readonly Buffer[], codePage: CodePageName) => string;

const MAX_LINES = 60;
const MAX_DATA_LENGTH = 72;
const REDACTED = '***';

/** What the system did for a step, one event to a line. `secrets` are masked in the data, whatever their case. */
export function journalLines({ events, output }: Journal, secrets: readonly string[]): string[] {
  const redact = redactor(secrets);
  const show: Show = (data, codePage) => {
    const text = redact(data.map((bytes) => codePageNamed(codePage).decode(bytes)).join(' '));
    return truncated(text.replace(/ {2,}/g, ' ').trim(), MAX_DATA_LENGTH);
  };
  return [
    ...abridged(events, (event) => lineOf(event, show).trimEnd()),
    ...abridged(output, (line) => `output   ${redact(line)}`),
  ];
}

/** The redacted text is also safe to print. */
function redactor(secrets: readonly string[]): (text: string) => string {
  if (secrets.length === 0) return (text) => printable(text, ' ');
  const anySecret = new RegExp(secrets.map(escapeForPattern).join('|'), 'gi');
  return (text) => printable(text.replace(anySecret, REDACTED), ' ');
}

/** A long list is cut to its first and last items. */
function abridged<T>(items: readonly T[], lineOfItem: (item: T) => string): string[] {
  if (items.length <= MAX_LINES) return items.map(lineOfItem);
  const [head, tail] = [items.slice(0, MAX_LINES / 2), items.slice(-MAX_LINES / 2)];
  return [...head.map(lineOfItem), `(${items.length - MAX_LINES} more)`, ...tail.map(lineOfItem)];
}

function lineOf(event: MessagePathEvent, show: Show): string {
  const data = 'segments' in event ? show(event.segments.map(withoutLlzz), event.codePage) : '';
  switch (event.kind) {
    case 'input':
      return `in       ${event.lterm} ${event.mid ?? 'unformatted'}: ${data}`;
    case 'output':
      return `out      ${event.lterm} ${event.mod ?? 'default format'}: ${data}`;
    case 'enqueue':
      return `queued   for ${event.destination}`;
    case 'call':
      return callLine(event, show);
    case 'abend':
      return `abend    ${event.program} ${event.code}`;
    default:
      return `${event.kind.padEnd(8)} ${'program' in event ? event.program : ''}`;
  }
}

function callLine({ func, pcb, dbd, extra, status, segment, codePage }: CallEvent, show: Show): string {
  // With no SSA, only the feedback tells which segment the call was about.
  const reached = dbd && extra.length === 0 && !['GE', 'GB'].includes(status) ? segment : '';
  const result = `${reached.trim()} ${status}`.trim();
  const outcome = result && `-> ${result}`;
  return `  ${func.padEnd(6)} ${[dbd ?? pcb, show(extra, codePage), outcome].filter(Boolean).join(' ')}`;
}
