import { CODE, type Ssa } from '../calls/ssa.ts';
import type { Access } from '../storage/access.ts';
import { after } from '../storage/key-range.ts';
import type { Segment } from '../storage/layout.ts';
import { pointFrom, subsetStart } from '../storage/subset-pointers.ts';
import { atLevel } from '../view/occurrence.ts';
import type { Occurrence } from '../view/view.ts';

/** Carries out the M, S, W and Z of a call that has succeeded. `lowest` is the end of the path that it reached. */
export function setSubsetPointers(access: Access, ssas: readonly Ssa[], lowest: Occurrence | undefined): void {
  for (const { node, subsetCodes = [] } of ssas) {
    const twin = atLevel(lowest, node.level);
    if (twin?.node !== node) continue;
    for (const { code, pointer } of subsetCodes) setPointer(access, twin.segment, code, pointer);
  }
}

function setPointer(access: Access, twin: Segment, code: number, pointer: number): void {
  const isZero = (): boolean => !twin.parent || !subsetStart(access, twin.type, twin.parent, pointer);
  if (code === CODE.S || (code === CODE.W && isZero())) pointFrom(access, twin, pointer, twin.place);
  else if (code === CODE.M) pointFrom(access, twin, pointer, after(twin.place));
  else if (code === CODE.Z) pointFrom(access, twin, pointer, undefined);
}
