import type { ViewNode } from '../view/view.ts';
import { EQUAL, type Qualification } from './qualification.ts';
import { CODE, type Ssa, subsetOf } from './ssa.ts';

/** What a call asks of one level of its path. */
export interface Level {
  readonly node: ViewNode;
  readonly codes: number;
  readonly qualification: Qualification | undefined;
  /** The search stays on the occurrence that the PCB is positioned on, if it has one under the parents selected. */
  readonly isHeld: boolean;
  /** Under R, the number of the subset pointer that the search starts from. */
  readonly subset: number | undefined;
}

/** Which unqualified levels are held, besides those that U and V hold. */
export type Holding = 'none' | 'omitted' | 'all';

/** One level for each segment from the root down to that of the last SSA. */
export function levelsOf(ssas: readonly Ssa[], holding: Holding): Level[] {
  let keyed: Ssa | undefined;
  let heldDownTo = 0;
  for (const ssa of ssas) {
    if (ssa.concatenatedKey) keyed = ssa;
    if (ssa.codes & CODE.V) heldDownTo = ssa.node.level;
  }
  return (ssas.at(-1)?.node.path ?? []).map((node) => {
    const ssa = ssas.find((candidate) => candidate.node === node);
    const codes = ssa?.codes ?? 0;
    const qualification = keyed ? withKey(node, ssa?.qualification, keyed) : ssa?.qualification;
    const isAsked = (codes & CODE.U) !== 0 || node.level <= heldDownTo;
    const isImplied = holding === 'all' || (holding === 'omitted' && !ssa);
    const isHeld = (isAsked || isImplied) && !qualification && !(codes & (CODE.F | CODE.L | CODE.R));
    return { node, codes, qualification, isHeld, subset: subsetOf(ssa) };
  });
}

/** A concatenated key qualifies every keyed level down to its own. */
function withKey(node: ViewNode, qualification: Qualification | undefined, keyed: Ssa): Qualification | undefined {
  const { key, concatenatedKeyLength: end } = node;
  if (!keyed.concatenatedKey || node.level > keyed.node.level || key.bytes === 0) return qualification;
  const value = keyed.concatenatedKey.subarray(end - key.bytes, end);
  const comparison = { field: key, accepts: EQUAL, value, isIndependent: false };
  return (qualification ?? [[]]).map((group) => [comparison, ...group]);
}
