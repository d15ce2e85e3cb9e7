import type { Diagnostics } from '../../cards/index.ts';
import type { FieldDefinition, IndexedField, LogicalChild, Organisation, SegmentDefinition } from './definition.ts';

type Writable<T> = { -readonly [K in keyof T]: T[K] };

/** A segment whose FIELD, LCHILD and XDFLD statements are still being read. */
export interface SegmentDraft extends Writable<SegmentDefinition> {
  fields: FieldDefinition[];
  logicalChildren: LogicalChild[];
  indexedFields: IndexedField[];
}

/** What each statement of a DBD needs to know of those before it. */
export interface DbdDraft {
  readonly name: string;
  /** Undefined after a faulty ACCESS, so that no organisation's rules are applied. */
  organisation: Organisation | undefined;
  /** Written for DL/I DOS/VS, whose limits are tighter than those of IMS. */
  readonly isDos: boolean;
  randomizer: string | undefined;
  readonly segments: SegmentDraft[];
  readonly diagnostics: Diagnostics;
}

export const MAX_SUBSET_POINTERS = 8;
