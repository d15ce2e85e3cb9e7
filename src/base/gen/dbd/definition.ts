// A compiled DBD, and questions about its hierarchy.
import type { SourceLocation } from '../../cards/index.ts';

// biome-ignore format: grouped by family
export const ACCESS_METHODS = [
  'HSAM', 'SHSAM', 'HISAM', 'SHISAM',
  'HDAM', 'PHDAM', 'HIDAM', 'PHIDAM', 'HD',
  'INDEX', 'PSINDEX', 'LOGICAL', 'GSAM', 'DEDB', 'MSDB',
] as const;

/** DOS/VS `ACCESS=HD` compiles to HDAM or HIDAM, and its ACCESS statements to the index DBDs that IMS would need. */
export type Organisation = Exclude<(typeof ACCESS_METHODS)[number], 'HD'>;

/** A database description. It is plain data: other definitions are referred to by name. */
export interface Dbd {
  readonly name: string;
  readonly organisation: Organisation;
  /** In hierarchic order, so a segment's code is its index plus 1. Empty for GSAM. */
  readonly segments: readonly SegmentDefinition[];
  /** The module that RMNAME names. */
  readonly randomizer?: string | undefined;
  readonly gsam?: GsamDataset | undefined;
  /** The areas of a DEDB. */
  readonly areas: readonly string[];
  /** For each area, the units of work in its root addressable part. */
  readonly unitsOfWork?: readonly number[] | undefined;
  /** Set for an MSDB that is keyed by LTERM. Its root has the key as a last field, which programs do not see. */
  readonly terminalKey?: TerminalKey | undefined;
  readonly at: SourceLocation;
}

/** DATASET REL=. Under FIXED and DYNAMIC each LTERM owns its segment, and under DYNAMIC it inserts and deletes it. */
export interface TerminalKey {
  readonly kind: 'TERM' | 'FIXED' | 'DYNAMIC';
  /** What SSAs call the key. */
  readonly field: string;
}

export interface GsamDataset {
  readonly inputDd: string;
  readonly outputDd: string;
  readonly recordFormat: 'F' | 'V' | 'U';
  /** For V and U, the longest record. Undefined if the DBD leaves it to the JCL. */
  readonly recordLength: number | undefined;
}

/** Where a twin goes when its key does not decide. */
export type Placement = 'FIRST' | 'LAST' | 'HERE';
/** Physical, logical, virtual, or (for delete) bidirectional virtual. */
export type LogicalRule = 'P' | 'L' | 'V' | 'B';

export interface SegmentReference {
  readonly segment: string;
  readonly dbd: string;
}

export interface SegmentDefinition {
  readonly name: string;
  /** Undefined for the root. */
  readonly parent: string | undefined;
  /** 1 for the root. */
  readonly level: number;
  /** The longest occurrence, counting LL if it has one. 0 where `sources` decide the length. */
  readonly bytes: number;
  /** Set only for a variable-length segment. */
  readonly minBytes?: number | undefined;
  readonly fields: readonly FieldDefinition[];
  readonly placement: Placement;
  readonly rules: { readonly insert: LogicalRule; readonly delete: LogicalRule; readonly replace: LogicalRule };
  /** POINTER=NOTWIN: a parent has one occurrence at most. */
  readonly noTwins: boolean;
  /** Set for a real logical child. Its data starts with the logical parent's concatenated key. */
  readonly logicalParent?: SegmentReference | undefined;
  /** SOURCE: one for a virtual logical child; one, or two for a concatenated segment, in a logical DBD. */
  readonly sources: readonly SegmentSource[];
  readonly logicalChildren: readonly LogicalChild[];
  readonly indexedFields: readonly IndexedField[];
  /** A DEDB's TYPE=SEQ. */
  readonly sequentialDependent: boolean;
  /** SSPTR: how many subset pointers each parent has into its chain of this type. */
  readonly subsetPointers?: number | undefined;
  readonly at: SourceLocation;
}

export interface SegmentSource extends SegmentReference {
  /** KEY in place of DATA: the segment's key reaches the key feedback, but its data not the I/O area. */
  readonly keyOnly: boolean;
}

/** Character, hexadecimal, packed, zoned, halfword, fullword, and three sizes of floating point. */
export const FIELD_TYPES = ['C', 'X', 'P', 'Z', 'H', 'F', 'E', 'D', 'L'] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export interface FieldDefinition {
  readonly name: string;
  /** 0-based, unlike START. For /CK it is an offset into the concatenated key. */
  readonly offset: number;
  readonly bytes: number;
  readonly type: FieldType;
  /** Set for a key. A virtual logical child may have several, which then join in order. */
  readonly sequence?: 'unique' | 'multiple' | undefined;
  /** Set for the system-related fields, which are not part of the segment's data. */
  readonly system?: 'SX' | 'CK' | undefined;
  /** Decimal places, from DATATYPE=DECIMAL(p,s). */
  readonly scale?: number | undefined;
  /** False for a field known only by its EXTERNALNAME, which no SSA can name. */
  readonly searchable: boolean;
  readonly at: SourceLocation;
}

/** An LCHILD statement. */
export interface LogicalChild extends SegmentReference {
  /** True where it ties a database and its index together, from either side, and is no logical relationship. */
  readonly isIndex: boolean;
  /** In an index DBD, INDEX=: the root's key for a primary index, the XDFLD for a secondary one. */
  readonly indexedField?: string | undefined;
  readonly pair?: string | undefined;
  readonly placement: Placement;
  readonly at: SourceLocation;
}

/** An XDFLD statement. It stands under the index's target segment. */
export interface IndexedField {
  readonly name: string;
  /** The pointer segment and the index DBD, from the LCHILD before it. */
  readonly index: SegmentReference;
  readonly sourceSegment: string;
  readonly search: readonly string[];
  readonly subsequence: readonly string[];
  readonly duplicateData: readonly string[];
  /** NULLVAL: a byte, or a character whose byte depends on the code page. */
  readonly nullValue?: number | string | undefined;
  /** CONST, likewise. It comes first in the keys of a shared index. */
  readonly constant?: number | string | undefined;
  readonly at: SourceLocation;
}

/** The length that a type has unless BYTES says otherwise. */
export const IMPLIED_BYTES: Readonly<Partial<Record<FieldType, number>>> = { H: 2, F: 4, E: 4, D: 8, L: 16 };

export const TERMINAL_KEY_BYTES = 8;

export type Dbds = Pick<ReadonlyMap<string, Dbd>, 'has' | 'get' | 'values'>;

export function isIndexOrganisation(organisation: Organisation | undefined): boolean {
  return organisation === 'INDEX' || organisation === 'PSINDEX';
}

export function named<T extends { readonly name: string }>(items: readonly T[], name?: string): T | undefined {
  return items.find((item) => item.name === name);
}

export function segmentAt({ segment, dbd }: SegmentReference, dbds: Dbds): SegmentDefinition | undefined {
  return named(dbds.get(dbd)?.segments ?? [], segment);
}

/** The segment, its parent, and so on up to the root. */
export function pathToRoot<T extends { readonly name: string; readonly parent: string | undefined }>(
  segments: readonly T[],
  name: string | undefined,
): T[] {
  const path: T[] = [];
  // A parent comes before its children, so one backward pass finds them all.
  for (const segment of segments.toReversed()) {
    if (segment.name === (path.length === 0 ? name : path.at(-1)?.parent)) path.push(segment);
  }
  return path;
}

export function totalBytes(fields: readonly (FieldDefinition | undefined)[]): number {
  return fields.reduce((sum, field) => sum + (field?.bytes ?? 0), 0);
}

export function keyLengthOf(segment: Pick<SegmentDefinition, 'fields'>): number {
  return totalBytes(segment.fields.filter((field) => field.sequence));
}

export function concatenatedKeyLength(segments: readonly SegmentDefinition[], name: string | undefined): number {
  return pathToRoot(segments, name).reduce((sum, segment) => sum + keyLengthOf(segment), 0);
}
