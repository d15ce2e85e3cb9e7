// A step of the trace, the sections of its details, and the source lines that they quote.

import { basename, dirname, join } from 'node:path';
import { linesOf, readTextFile, type SourceLocation } from '../../base/cards/index.ts';
import type { CodePage } from '../../base/codec/index.ts';
import { UserError } from '../../base/errors/index.ts';
import type { InteractionStart } from '../trace/index.ts';
import type { MaskedBytes, Redactor } from './redaction.ts';

const LINES_BEFORE = 1;
const LINES_AFTER = 3;
/** Column 72 marks a continuation, and sequence numbers follow it. */
const CARD_COLUMNS = 72;

/** A segment type in a hierarchy. Parents come before their children. */
export interface TreeNode {
  readonly name: string;
  readonly parent: string | undefined;
  /** `target` is the segment of the call, and `path` one above it. */
  readonly role: 'target' | 'path' | 'other';
  /** The key of the occurrence that the call reached. */
  readonly key: string | undefined;
}

/** One section of a step's details, or of another view of the trace. */
export type TraceSection = { readonly title: string } & (
  | { readonly kind: 'text'; readonly lines: readonly string[] }
  /** The first cell of a row names it. `headings`, if any, name the columns. */
  | { readonly kind: 'table'; readonly headings?: readonly string[]; readonly rows: readonly (readonly string[])[] }
  | { readonly kind: 'bytes'; readonly cells: MaskedBytes; readonly codePage: CodePage }
  | { readonly kind: 'tree'; readonly nodes: readonly TreeNode[] }
  | { readonly kind: 'source'; readonly at: SourceLocation }
);

/** One thing that happened, for a beginner to read. Nothing in it shows a dark field. */
export interface TraceStep {
  /** The part of IMS that did it. */
  readonly part: 'terminal' | 'mfs' | 'queue' | 'call' | 'lock' | 'sync';
  /** What IMS calls it, as in `MID EDUGRI` or `GU COURSE(CODE=MATH)`. */
  readonly term: string;
  readonly sentence: string;
  /** A call's status code. */
  readonly status?: string | undefined;
  readonly tone?: 'wait' | 'fault' | undefined;
  /** For a call: its PCB, function and segment. Calls with the same signature are repeats of each other. */
  readonly signature?: string | undefined;
  /** For a folded loop: the steps inside it. */
  readonly folded?: readonly TraceStep[] | undefined;
  detail(): TraceSection[];
}

export const explanation = (...lines: string[]): TraceSection => ({ kind: 'text', title: 'In IMS', lines });

/** The `detail` of a step that has only an explanation. */
export const explainedBy = (text: string) => (): TraceSection[] => [explanation(text)];

/** Nothing if it has no rows. */
export function tableOf(title: string, rows: readonly string[][], headings?: readonly string[]): TraceSection[] {
  return rows.length > 0 ? [{ kind: 'table', title, ...(headings && { headings }), rows }] : [];
}

/** Nothing if the definition is not known. */
export function sourceOf(title: string, definition: { readonly at: SourceLocation } | undefined): TraceSection[] {
  return definition ? [{ kind: 'source', title, at: definition.at }] : [];
}

/** What is needed to describe any step of an interaction. */
export interface NarrationContext extends InteractionStart {
  readonly redactor: Redactor;
}

interface Excerpt {
  /** The file with its folder, and the line. */
  readonly place: string;
  /** `isOwn` marks the statement itself, with its continuations. */
  readonly lines: readonly { readonly number: number; readonly text: string; readonly isOwn: boolean }[];
}

/** Cached by the definition's location object, so the file is read again only after an online change. */
const excerpts = new WeakMap<SourceLocation, Excerpt>();

export function excerptAt(at: SourceLocation): Excerpt {
  const excerpt = excerpts.get(at) ?? readExcerpt(at);
  excerpts.set(at, excerpt);
  return excerpt;
}

function readExcerpt({ file, line }: SourceLocation): Excerpt {
  const place = `${join(basename(dirname(file)), basename(file))}, line ${line}`;
  try {
    const lines = linesOf(readTextFile(file));
    const cards = lines.map((text) => text.replaceAll('\t', ' ').slice(0, CARD_COLUMNS).trimEnd());
    let last = line;
    while (cards[last - 1]?.length === CARD_COLUMNS) last++;
    const all = cards.map((text, i) => ({ number: i + 1, text, isOwn: i + 1 >= line && i < last }));
    return { place, lines: all.slice(Math.max(line - 1 - LINES_BEFORE, 0), last + LINES_AFTER) };
  } catch (error) {
    if (error instanceof UserError) return { place: `${place}, which cannot be read now`, lines: [] };
    throw error;
  }
}
