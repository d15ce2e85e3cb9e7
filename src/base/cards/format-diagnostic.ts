import { printable } from '../text/printable.ts';
import { expandTabs } from './card-image.ts';
import type { Diagnostic, SourceLocation } from './diagnostic.ts';

const MAX_LINE_WIDTH = 120;
const MAX_SENTENCE_LENGTH = 400;
const INDENT = '  ';

export function formatLocation({ file, line, column }: SourceLocation): string {
  return `${file}:${line}:${column}`;
}

/** The place and cause, the source line with a caret, and the cure. Safe to show, and without a final line end. */
export function formatDiagnostic({ severity, at, message, cure, sourceLine }: Diagnostic): string {
  const lines = [`${formatLocation(at)}: ${severity}: ${shortened(message)}`];
  if (sourceLine?.trim()) {
    const start = at.column > MAX_LINE_WIDTH ? at.column - MAX_LINE_WIDTH / 2 : 0;
    const shown = expandTabs(sourceLine.slice(0, start + MAX_LINE_WIDTH)).slice(start, start + MAX_LINE_WIDTH);
    lines.push(INDENT + shown.trimEnd(), INDENT + '^'.padStart(at.column - start));
  }
  if (cure) lines.push(INDENT + shortened(cure));
  return lines.map((line) => printable(line)).join('\n');
}

/** A message may quote any amount of the user's text. */
function shortened(sentence: string): string {
  const half = MAX_SENTENCE_LENGTH / 2;
  return sentence.length > MAX_SENTENCE_LENGTH ? `${sentence.slice(0, half)}...${sentence.slice(-half)}` : sentence;
}
