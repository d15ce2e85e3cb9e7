import type { Access } from '../storage/access.ts';
import type { Occurrence, SearchField } from '../view/view.ts';

export const LESS = 1;
export const EQUAL = 2;
export const GREATER = 4;

export interface Comparison {
  readonly field: SearchField;
  /** Which of LESS, EQUAL and GREATER the field may be, against the value. */
  readonly accepts: number;
  readonly value: Buffer;
  /** Joined by `#`: any index entry for the segment may satisfy it, not only the one that satisfied the others. */
  readonly isIndependent: boolean;
}

/** Satisfied by any one group, and a group by all of its comparisons. */
export type Qualification = readonly (readonly Comparison[])[];

export function equalTo(field: SearchField, value: Buffer): Comparison {
  return { field, accepts: EQUAL, value, isIndependent: false };
}

export function satisfies(access: Access, occurrence: Occurrence, qualification: Qualification | undefined): boolean {
  return !qualification || qualification.some((group) => satisfiesAll(access, occurrence, group));
}

function satisfiesAll(access: Access, occurrence: Occurrence, group: readonly Comparison[]): boolean {
  /** For each XDFLD, the values of the entries that still match. */
  let candidates: Map<SearchField, Buffer[]> | undefined;
  for (const comparison of group) {
    const { field, isIndependent } = comparison;
    if (!field.readAll || (field.isKey && !isIndependent)) {
      if (!holds(comparison, field.read(occurrence))) return false;
      continue;
    }
    candidates ??= new Map();
    const values = (isIndependent ? undefined : candidates.get(field)) ?? field.readAll(access, occurrence);
    const remaining = values.filter((value) => holds(comparison, value));
    if (remaining.length === 0) return false;
    candidates.set(field, remaining);
  }
  return true;
}

/** Fields compare as unsigned bytes, whatever their type. */
function holds({ accepts, value }: Comparison, actual: Buffer): boolean {
  for (let i = 0; i < value.length; i++) {
    const difference = (actual[i] ?? 0) - (value[i] ?? 0);
    if (difference !== 0) return (accepts & (difference < 0 ? LESS : GREATER)) !== 0;
  }
  return (accepts & EQUAL) !== 0;
}

/** Whether a comparison can narrow the range of twins to be read. */
export function isOnKey({ field, isIndependent }: Comparison): boolean {
  return field.isKey && !(isIndependent && field.readAll);
}

/** The one key that a group allows, if it names one. */
export function exactKey(group: readonly Comparison[]): Buffer | undefined {
  return group.find((comparison) => comparison.accepts === EQUAL && isOnKey(comparison))?.value;
}

export function hasUpperKeyLimit(qualification: Qualification | undefined): boolean {
  const isLimit = (comparison: Comparison): boolean => isOnKey(comparison) && !(comparison.accepts & GREATER);
  return qualification?.every((group) => group.some(isLimit)) ?? false;
}
