import { failWith, STATUS_OK } from '../status-codes.ts';
import { type Access, reread } from '../storage/access.ts';
import { deleteSegment } from '../storage/delete.ts';
import { logicalParentKey } from '../storage/links.ts';
import { changesKey, replaceSegment } from '../storage/write.ts';
import { type Occurrence, partsOf, refresh } from '../view/view.ts';
import { type Outcome, type PcbState, positionPast } from './pcb-state.ts';
import { CODE, isQualified, type Ssa } from './ssa.ts';

/** A held segment as it is now, and what the I/O area has for it and for its destination parent. */
interface Replacement {
  readonly occurrence: Occurrence;
  readonly data: Buffer;
  readonly farData: Buffer | undefined;
}

/** The hold lasts after a successful REPL, so another REPL or a DLET may follow. */
export function replace(pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome {
  const held = heldSegments(pcb, ssas, 'replace');
  const wanted = held.filter(({ node }) => !ssas.some((ssa) => ssa.node === node && ssa.codes & CODE.N));
  if (wanted.length > 0 && !wanted.some(({ node }) => node.may.replace)) failWith('AM');
  for (const replacement of replacementsIn(pcb, area ?? failWith('AB'), wanted)) store(pcb.access, replacement);
  // The lengths of a path's upper segments say where the lower ones lie in the I/O area, and may just have changed.
  const now = held.map((stale) => (stale === held.at(-1) ? stale : (refresh(pcb.access, stale) ?? stale)));
  return { status: STATUS_OK, held: now };
}

/** After a path call, DLET takes the segment that its SSA names, or else the highest. */
export function remove(pcb: PcbState, ssas: readonly Ssa[], area: Buffer | undefined): Outcome {
  if (ssas.length > 1) failWith('AJ');
  const held = heldSegments(pcb, ssas, 'delete');
  const chosen = held.find(({ node }) => ssas.every((ssa) => ssa.node === node)) ?? failWith('DJ');
  if (!chosen.node.may.delete) failWith('AM');
  if (area?.length) for (const replacement of replacementsIn(pcb, area, [chosen])) checkKeys(replacement);
  const { node, segment } = refresh(pcb.access, chosen) ?? failWith('DJ');
  deleteSegment(pcb.access, segment, node.route.kind === 'logical' ? 'logical' : 'physical');
  return { status: STATUS_OK, position: positionPast(chosen) };
}

function heldSegments(pcb: PcbState, ssas: readonly Ssa[], action: 'replace' | 'delete'): readonly Occurrence[] {
  const { view, held, access } = pcb;
  if (!view.nodes.some((node) => node.may[action])) failWith('AM');
  if (ssas.some(isQualified)) failWith('AJ');
  if (held?.length === 0) failWith('AM');
  return held && !held.some((occurrence) => hasLostItsEntry(access, occurrence)) ? held : failWith('DJ');
}

/** A target that was reached through a secondary index is held only while the entry that led to it lasts. */
function hasLostItsEntry(access: Access, { node: { route }, entryKey }: Occurrence): boolean {
  return route.kind === 'secondary index' && !access.read(route.database).get(entryKey);
}

/** The I/O area is laid out as the get hold call left it. */
function replacementsIn({ access, held = [] }: PcbState, area: Buffer, wanted: readonly Occurrence[]): Replacement[] {
  let rest = area;
  return held.flatMap((stale) => {
    if (!wanted.includes(stale)) {
      rest = rest.subarray(stale.node.area.show(partsOf(stale)).length);
      return [];
    }
    const occurrence = refresh(access, stale) ?? failWith('DJ');
    const { parts, length } = occurrence.node.area.take(rest, partsOf(occurrence));
    rest = rest.subarray(length);
    const [image, farData] = parts;
    return [{ occurrence, data: image ? storedForm(occurrence, image) : occurrence.segment.data, farData }];
  });
}

/** Seen from its logical parent, a logical child starts with the other parent's key. */
function storedForm({ node: { route }, segment }: Occurrence, image: Buffer): Buffer {
  const relationship = route.followed;
  if (!relationship) return image;
  const keyLength = relationship.physicalParent.concatenatedKeyLength;
  if (!image.subarray(0, keyLength).equals(route.imageOf(segment).subarray(0, keyLength))) failWith('DA');
  return Buffer.concat([logicalParentKey(relationship, segment.data), image.subarray(keyLength)]);
}

function checkKeys({ occurrence: { segment, destination }, data, farData }: Replacement): void {
  if (changesKey(segment, data) || (destination && farData && changesKey(destination, farData))) failWith('DA');
}

function store(access: Access, replacement: Replacement): void {
  const { occurrence, data, farData } = replacement;
  const { node, segment, destination } = occurrence;
  const isChanged = !data.equals(segment.data);
  const isFarChanged = destination && farData && !farData.equals(destination.data);
  if ((isChanged || isFarChanged) && !node.may.replace) failWith('AM');
  checkKeys(replacement);
  if (isChanged) replaceSegment(access, segment, data);
  if (!isFarChanged) return;
  const rule = destination.type.definition.rules.replace;
  if (rule === 'P') failWith('RX');
  // A recursive relationship may lead to a segment that this same call has just replaced.
  if (rule === 'V') replaceSegment(access, reread(access, destination) ?? destination, farData);
}
