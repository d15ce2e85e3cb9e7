import type { References } from '../references.ts';
import type { Dbd, LogicalChild, SegmentDefinition, SegmentReference } from './definition.ts';
import { concatenatedKeyLength, isIndexOrganisation, keyLengthOf, named, totalBytes } from './hierarchy.ts';

/** Checks a physical DBD against those that its relationships and indexes name. */
export function checkLinks(dbd: Dbd, references: References): void {
  checkAreaNames(dbd, references);
  for (const segment of dbd.segments) {
    const self = { segment: segment.name, dbd: dbd.name };
    if (segment.logicalParent) checkLogicalParent(segment, self, segment.logicalParent, references);
    for (const source of segment.sources) checkVirtualChild(segment, dbd, source, references);
    for (const link of segment.logicalChildren) checkLink(link, segment, dbd, references);
  }
}

export function isSameSegment(a: SegmentReference | undefined, b: SegmentReference): boolean {
  return a?.segment === b.segment && a.dbd === b.dbd;
}

/** Commands know an area by its name alone. Of two databases that share one, the later is told. */
function checkAreaNames(dbd: Dbd, { dbds, diagnostics }: References): void {
  for (const other of dbd.areas.length > 0 ? dbds.values() : []) {
    if (other.name === dbd.name) return;
    const shared = dbd.areas.find((area) => other.areas.includes(area));
    const cure = 'Rename one, or commands will reach only one of them.';
    if (shared) diagnostics.warn(dbd.at, `${other.name} also has an area ${shared}.`, cure);
  }
}

function checkLogicalParent(
  child: SegmentDefinition,
  self: SegmentReference,
  reference: SegmentReference,
  references: References,
): void {
  const { diagnostics, dbds } = references;
  const parent = references.segment(reference, child.at);
  if (!parent) return;
  const keyLength = concatenatedKeyLength(dbds.get(reference.dbd)?.segments ?? [], parent.name);
  if (parent.logicalParent || parent.sources.length > 0) {
    diagnostics.error(
      child.at,
      `${parent.name} is a logical child or a logical segment, so it cannot be a logical parent.`,
    );
  } else if (child.bytes < keyLength) {
    const message = `${child.name} cannot hold the ${keyLength}-byte concatenated key of ${parent.name}.`;
    diagnostics.error(child.at, message, 'Count that key in BYTES.');
  } else if (!parent.logicalChildren.some((link) => isSameSegment(link, self))) {
    const cure = `Add LCHILD NAME=(${self.segment},${self.dbd}) under ${parent.name} in ${reference.dbd}.`;
    diagnostics.error(child.at, `The logical parent ${parent.name} has no LCHILD for ${child.name}.`, cure);
  }
}

function checkVirtualChild(child: SegmentDefinition, dbd: Dbd, source: SegmentReference, references: References): void {
  const real = references.segment(source, child.at);
  if (!real || isSameSegment(real.logicalParent, { segment: child.parent ?? '', dbd: dbd.name })) return;
  const message = `The source ${real.name} is not a logical child of this segment's parent.`;
  references.diagnostics.error(child.at, message, 'Put a virtual logical child under the logical parent.');
}

function checkLink(link: LogicalChild, owner: SegmentDefinition, dbd: Dbd, references: References): void {
  const { diagnostics } = references;
  if (link.pair && named(dbd.segments, link.pair)?.parent !== owner.name) {
    diagnostics.error(link.at, `PAIR names ${link.pair}, which is not a child of ${owner.name}.`);
  }
  const [other, otherDbd] = [references.segment(link, link.at), references.dbds.get(link.dbd)];
  if (!other || !otherDbd) return;

  if (isIndexOrganisation(dbd.organisation)) {
    checkIndexKey(link, owner, other, otherDbd, references);
  } else if (link.isIndex || isIndexOrganisation(otherDbd.organisation)) {
    // A Fast Path index is an ordinary HISAM or SHISAM database.
    const pointsBack = other.logicalChildren.some((back) => back.dbd === dbd.name && back.segment === owner.name);
    if (!pointsBack && !link.indexedField) diagnostics.error(link.at, `${link.dbd} is not an index of ${owner.name}.`);
  } else if (!link.indexedField && !isSameSegment(other.logicalParent, { segment: owner.name, dbd: dbd.name })) {
    const cure = `Add (${owner.name},PHYSICAL,${dbd.name}) to its PARENT.`;
    diagnostics.error(link.at, `${other.name} does not name ${owner.name} as its logical parent.`, cure);
  }
}

function checkIndexKey(
  { at, indexedField }: LogicalChild,
  pointer: SegmentDefinition,
  target: SegmentDefinition,
  targetDbd: Dbd,
  { diagnostics }: References,
): void {
  const secondary = named(target.indexedFields, indexedField);
  const primary = named(target.fields, indexedField);
  if (!secondary && !(primary?.sequence && target.parent === undefined)) {
    diagnostics.error(at, `INDEX names ${indexedField}, which is neither an XDFLD of ${target.name} nor a root's key.`);
    return;
  }
  const fields = named(targetDbd.segments, secondary?.sourceSegment)?.fields ?? [];
  const parts = secondary
    ? [...secondary.search, ...secondary.subsequence].map((name) => named(fields, name))
    : [primary];
  const needed = totalBytes(parts) + (secondary?.constant === undefined ? 0 : 1);
  const actual = keyLengthOf(pointer);
  if (actual === needed) return;
  const message = `The key of ${pointer.name} has ${actual} bytes, but the fields of ${indexedField} have ${needed}.`;
  const cure = `Write BYTES=${needed} on the key.`;
  if (pointer.bytes < needed || !secondary) diagnostics.error(at, message, cure);
  else diagnostics.warn(at, message, cure);
}
