import { basename, dirname, join } from 'node:path';
import type { SourceLocation } from '../../base/cards/diagnostic.ts';
import { linesOf, readTextFile } from '../../base/cards/text-file.ts';
import { UserError } from '../../base/errors/user-error.ts';

const LINES_BEFORE = 1;
const LINES_AFTER = 3;
/** Column 72 marks a continuation, and sequence numbers follow it. */
const CARD_COLUMNS = 72;

export interface Excerpt {
  /** The file with its folder, and the line. */
  readonly place: string;
  /** `isOwn` marks the statement itself, with its continuations. */
  readonly lines: readonly { readonly number: number; readonly text: string; readonly isOwn: boolean }[];
}

/** A definition has one location for as long as it is in use, so each file is read once for it. */
const excerpts = new WeakMap<SourceLocation, Excerpt>();

export function excerptAt(at: SourceLocation): Excerpt {
  const excerpt = excerpts.get(at) ?? read(at);
  excerpts.set(at, excerpt);
  return excerpt;
}

function read({ file, line }: SourceLocation): Excerpt {
  const place = `${join(basename(dirname(file)), basename(file))}, line ${line}`;
  try {
    const cards = linesOf(readTextFile(file)).map((text) =>
      text.replaceAll('\t', ' ').slice(0, CARD_COLUMNS).trimEnd(),
    );
    let last = line;
    while (cards[last - 1]?.length === CARD_COLUMNS) last++;
    const all = cards.map((text, i) => ({ number: i + 1, text, isOwn: i + 1 >= line && i < last }));
    return { place, lines: all.slice(Math.max(line - 1 - LINES_BEFORE, 0), last + LINES_AFTER) };
  } catch (error) {
    if (error instanceof UserError) return { place: `${place}, which cannot be read now`, lines: [] };
    throw error;
  }
}
