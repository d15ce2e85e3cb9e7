// Checks a DBD against the other DBDs that it names.
import type { SourceLocation } from '../../cards/index.ts';
import type { References } from '../references.ts';
import type { Dbd, Dbds, LogicalChild, SegmentDefinition, SegmentReference } from './definition.ts';
import { concatenatedKeyLength, isIndexOrganisation, keyLengthOf, named, segmentAt, totalBytes } from './definition.ts';

/** Checks a physical DBD against those that its relationships and indexes name. */
export function checkLinks(dbd: Dbd, references: References): void {
  checkAreaNames(dbd, references);
  for (const segment of dbd.segments) {
    checkLogicalParent(segment, dbd, references);
    for (const source of segment.sources) checkVirtualChild(segment, dbd, source, references);
    for (const link of segment.logicalChildren) checkLink(link, segment, dbd, references);
  }
}

function isSameSegment(a: SegmentReference | undefined, b: SegmentReference): boolean {
  return a?.segment === b.segment && a.dbd === b.dbd;
}

/** Commands know an area by its name alone. If two databases share one, the later gets the warning. */
function checkAreaNames(dbd: Dbd, { dbds, diagnostics }: References): void {
  for (const other of dbd.areas.length > 0 ? dbds.values() : []) {
    if (other.name === dbd.name) return;
    const shared = dbd.areas.find((area) => other.areas.includes(area));
    const remedy = 'Rename one, or commands will reach only one of them.';
    if (shared) diagnostics.warn(dbd.at, `${other.name} also has an area ${shared}.`, remedy);
  }
}

function checkLogicalParent(child: SegmentDefinition, dbd: Dbd, references: References): void {
  const { diagnostics, dbds } = references;
  const { name, at, logicalParent } = child;
  const parent = logicalParent && references.segment(logicalParent, at);
  if (!parent) return;
  const keyLength = concatenatedKeyLength(dbds.get(logicalParent.dbd)?.segments ?? [], parent.name);
  if (parent.logicalParent || parent.sources.length > 0) {
    diagnostics.error(at, `${parent.name} is a logical child or a logical segment, so it cannot be a logical parent.`);
  } else if (child.bytes < keyLength) {
    const message = `${name} cannot hold the ${keyLength}-byte concatenated key of ${parent.name}.`;
    diagnostics.error(at, message, 'Count that key in BYTES.');
  } else if (!parent.logicalChildren.some((link) => link.segment === name && link.dbd === dbd.name)) {
    const remedy = `Add LCHILD NAME=(${name},${dbd.name}) under ${parent.name} in ${logicalParent.dbd}.`;
    diagnostics.error(at, `The logical parent ${parent.name} has no LCHILD for ${name}.`, remedy);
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
  const other = references.segment(link, link.at);
  if (!other) return;

  if (isIndexOrganisation(dbd.organisation)) {
    checkIndexKey(link, owner, references);
  } else if (link.isIndex || isIndexOrganisation(references.dbds.get(link.dbd)?.organisation)) {
    // A Fast Path index is an ordinary HISAM or SHISAM database.
    const pointsBack = other.logicalChildren.some((back) => back.dbd === dbd.name && back.segment === owner.name);
    if (!pointsBack && !link.indexedField) diagnostics.error(link.at, `${link.dbd} is not an index of ${owner.name}.`);
  } else if (!link.indexedField && !isSameSegment(other.logicalParent, { segment: owner.name, dbd: dbd.name })) {
    const remedy = `Add (${owner.name},PHYSICAL,${dbd.name}) to its PARENT.`;
    diagnostics.error(link.at, `${other.name} does not name ${owner.name} as its logical parent.`, remedy);
  }
}

function checkIndexKey(link: LogicalChild, pointer: SegmentDefinition, { diagnostics, dbds }: References): void {
  const { at, indexedField, dbd } = link;
  const target = segmentAt(link, dbds);
  if (!target) return;
  const secondary = named(target.indexedFields, indexedField);
  const primary = named(target.fields, indexedField);
  if (!secondary && !(primary?.sequence && target.parent === undefined)) {
    diagnostics.error(at, `INDEX names ${indexedField}, which is neither an XDFLD of ${target.name} nor a root's key.`);
    return;
  }
  const fields = named(dbds.get(dbd)?.segments ?? [], secondary?.sourceSegment)?.fields ?? [];
  const parts = secondary && [...secondary.search, ...secondary.subsequence].map((name) => named(fields, name));
  const needed = totalBytes(parts ?? [primary]) + (secondary?.constant === undefined ? 0 : 1);
  const actual = keyLengthOf(pointer);
  if (actual === needed) return;
  const message = `The key of ${pointer.name} has ${actual} bytes, but the fields of ${indexedField} have ${needed}.`;
  const remedy = `Write BYTES=${needed} on the key.`;
  diagnostics.report(pointer.bytes < needed || !secondary ? 'error' : 'warning', at, message, remedy);
}

/** Checks that a logical DBD follows paths that its physical databases have. */
export function checkLogicalDbd(dbd: Dbd, references: References): void {
  const { diagnostics, dbds } = references;
  const isValid = (source: SegmentReference, at: SourceLocation): boolean => {
    if (dbds.get(source.dbd)?.organisation !== 'LOGICAL') return references.segment(source, at) !== undefined;
    const remedy = 'Write SOURCE=((segment,DATA,dbd)).';
    diagnostics.error(at, `The source ${source.segment} must be in a physical DBD.`, remedy);
    return false;
  };
  if (dbd.segments.flatMap(({ sources, at }) => sources.map((source) => isValid(source, at))).includes(false)) return;

  for (const segment of dbd.segments) {
    const fault = pathFault(segment, named(dbd.segments, segment.parent), dbds) ?? concatenationFault(segment, dbds);
    if (fault) diagnostics.error(segment.at, fault);
  }
}

function pathFault(segment: SegmentDefinition, parent: SegmentDefinition | undefined, dbds: Dbds): string | undefined {
  const [first] = segment.sources;
  if (!first) return undefined;
  if (!parent) {
    const message = `The root of a logical DBD must be a physical root, and ${first.segment} is not.`;
    return physicalParent(first, dbds) && message;
  }
  const below = withPair(first, dbds);
  const above = parent.sources.flatMap((source) => withPair(source, dbds));
  const leadsTo = (from: SegmentReference, to: SegmentReference): boolean =>
    isSameSegment(physicalParent(from, dbds), to) || isSameSegment(segmentAt(from, dbds)?.logicalParent, to);
  if (below.some((lower) => above.some((upper) => leadsTo(lower, upper) || leadsTo(upper, lower)))) return undefined;
  // The other half of a pair may be in a DBD that is not among the sources.
  if ([...below, ...above].some((reference) => !dbds.has(reference.dbd))) return undefined;
  return `${first.segment} is neither a child nor a parent of the sources of ${parent.name}.`;
}

function concatenationFault({ sources: [first, second] }: SegmentDefinition, dbds: Dbds): string | undefined {
  const child = first && segmentAt(first, dbds);
  if (!first || !second || !child) return undefined;
  const [real] = child.sources;
  if (!real && !child.logicalParent)
    return `The first of two sources must be a logical child, and ${first.segment} is not.`;
  if (real && !dbds.has(real.dbd)) return undefined;
  const destinations = [real ? physicalParent(real, dbds) : child.logicalParent, physicalParent(first, dbds)];
  if (destinations.some((destination) => isSameSegment(destination, second))) return undefined;
  return `${second.segment} is not the parent to which ${first.segment} leads.`;
}

function physicalParent(reference: SegmentReference, dbds: Dbds): SegmentReference | undefined {
  const parent = segmentAt(reference, dbds)?.parent;
  return parent === undefined ? undefined : { segment: parent, dbd: reference.dbd };
}

/** A logical child and its pair are one segment seen from two sides, and share their dependents. */
function withPair(reference: SegmentReference, dbds: Dbds): SegmentReference[] {
  const { sources = [], logicalParent } = segmentAt(reference, dbds) ?? {};
  const links = logicalParent ? segmentAt(logicalParent, dbds)?.logicalChildren : undefined;
  const pair = links?.find((link) => isSameSegment(link, reference))?.pair;
  return [reference, ...sources, ...(pair && logicalParent ? [{ segment: pair, dbd: logicalParent.dbd }] : [])];
}
