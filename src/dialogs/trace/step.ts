import type { SourceLocation } from '../../base/cards/diagnostic.ts';
import type { CodePage } from '../../base/codec/code-page.ts';
import type { Cells } from './dark/mask.ts';

/** A segment type in a hierarchy. Parents come before their children. */
export interface TreeNode {
  readonly name: string;
  readonly parent: string | undefined;
  /** `target` is the segment of the call, and `path` one above it. */
  readonly role: 'target' | 'path' | 'other';
  /** The key of the occurrence that the call reached. */
  readonly key: string | undefined;
}

/** One part of what a step opens to. */
export type Section = { readonly title: string } & (
  | { readonly kind: 'text'; readonly lines: readonly string[] }
  /** The first cell of a row names it. `headings`, if any, name the columns. */
  | { readonly kind: 'table'; readonly headings?: readonly string[]; readonly rows: readonly (readonly string[])[] }
  | { readonly kind: 'bytes'; readonly cells: Cells; readonly codePage: CodePage }
  | { readonly kind: 'tree'; readonly nodes: readonly TreeNode[] }
  | { readonly kind: 'source'; readonly at: SourceLocation }
);

/** One thing that happened, for a beginner to read. Nothing in it shows a dark field. */
export interface Step {
  /** The part of IMS that did it. */
  readonly part: 'terminal' | 'mfs' | 'queue' | 'call' | 'lock' | 'sync';
  /** What IMS calls it, as in `MID EDUGRI` or `GU COURSE(CODE=MATH)`. */
  readonly term: string;
  readonly sentence: string;
  /** A call's status code. */
  readonly status?: string | undefined;
  readonly tone?: 'wait' | 'fault' | undefined;
  /** For a call: its PCB, function and segment, which like calls share. */
  readonly likeness?: string | undefined;
  /** The run of steps that this one stands for. */
  readonly folded?: readonly Step[] | undefined;
  detail(): Section[];
}

export const explanation = (...lines: string[]): Section => ({ kind: 'text', title: 'In IMS', lines });

/** Nothing if the definition is not known. */
export function sourceOf(title: string, definition: { readonly at: SourceLocation } | undefined): Section[] {
  return definition ? [{ kind: 'source', title, at: definition.at }] : [];
}
