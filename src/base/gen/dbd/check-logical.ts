import type { References } from '../references.ts';
import { isSameSegment } from './check-links.ts';
import type { Dbd, SegmentDefinition, SegmentReference } from './definition.ts';
import { type Dbds, named, segmentAt } from './hierarchy.ts';

/** Checks that a logical DBD follows paths that its physical databases have. */
export function checkLogicalDbd(dbd: Dbd, references: References): void {
  const { diagnostics, dbds } = references;
  const errorsBefore = diagnostics.errorCount;
  const sources = dbd.segments.flatMap(({ sources, at }) =>
    sources.map((source) => checkSource(source, at, references)),
  );
  if (sources.includes(undefined) || diagnostics.errorCount > errorsBefore) return;

  for (const segment of dbd.segments) {
    const fault = pathFault(segment, named(dbd.segments, segment.parent), dbds) ?? concatenationFault(segment, dbds);
    if (fault) diagnostics.error(segment.at, fault);
  }
}

function checkSource(
  source: SegmentReference,
  at: SegmentDefinition['at'],
  references: References,
): SegmentDefinition | undefined {
  if (references.dbds.get(source.dbd)?.organisation !== 'LOGICAL') return references.segment(source, at);
  references.diagnostics.error(
    at,
    `The source ${source.segment} must be in a physical DBD.`,
    'Write SOURCE=((segment,DATA,dbd)).',
  );
  return undefined;
}

function pathFault(segment: SegmentDefinition, parent: SegmentDefinition | undefined, dbds: Dbds): string | undefined {
  const [first] = segment.sources;
  if (!first) return undefined;
  if (!parent) {
    return (
      physicalParent(first, dbds) && `The root of a logical DBD must be a physical root, and ${first.segment} is not.`
    );
  }
  const below = withPair(first, dbds);
  const above = parent.sources.flatMap((source) => withPair(source, dbds));
  const leadsTo = (from: SegmentReference, to: SegmentReference): boolean =>
    isSameSegment(physicalParent(from, dbds), to) || isSameSegment(segmentAt(from, dbds)?.logicalParent, to);
  if (below.some((lower) => above.some((upper) => leadsTo(lower, upper) || leadsTo(upper, lower)))) return undefined;
  // The other half of a pair may be in a DBD that is not at hand.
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
