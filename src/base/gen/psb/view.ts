import type { SourceLocation } from '../../cards/diagnostic.ts';
import type { Dbd, IndexedField, SegmentDefinition } from '../dbd/definition.ts';
import { type Dbds, keyLengthOf, named, pathToRoot, segmentAt, totalBytes } from '../dbd/hierarchy.ts';
import type { References } from '../references.ts';
import type { DbPcbDefinition } from './definition.ts';

/** The hierarchy that a PCB may see: that of its DBD, or the one that a secondary index inverts. */
export interface View {
  readonly dbd: Dbd;
  readonly root: string;
  /** Has every segment within reach. */
  readonly parents: ReadonlyMap<string, string | undefined>;
  concatenatedKeyLength(segment: string): number;
  /** Reports an index of INDICES that does not lead to the segment. */
  checkIndex(index: string, segment: SegmentDefinition, at: SourceLocation): void;
}

interface Index {
  readonly target: SegmentDefinition;
  readonly searchBytes: number;
}

/** Undefined where the sources of a logical DBD are missing and would decide, or after an error in PROCSEQ. */
export function viewOf(
  pcb: Pick<DbPcbDefinition, 'processingSequence' | 'at'>,
  dbd: Dbd,
  references: References,
): View | undefined {
  const { dbds, diagnostics } = references;
  const isComplete = dbd.segments.every(({ sources }) => sources.every((source) => dbds.has(source.dbd)));
  const sequence = pcb.processingSequence;
  const index = sequence === undefined ? undefined : findIndex(sequence, dbd.segments, dbd, dbds);
  if (sequence && !index) {
    const cure = 'Name the DBD of the index, as the LCHILD before an XDFLD does.';
    if (isComplete)
      diagnostics.error(pcb.at, `PROCSEQ names ${sequence}, which is no secondary index of ${dbd.name}.`, cure);
    return undefined;
  }
  if (sequence) references.dbd(sequence, pcb.at);

  const root = index?.target.name ?? dbd.segments[0]?.name ?? '';
  const parents = parentsFrom(root, dbd);
  const ownKeyLength = (name: string): number => {
    const segment = named(dbd.segments, name);
    return index && name === root ? index.searchBytes : segment ? keyLengthOf(storedForm(segment, dbd, dbds)) : 0;
  };
  const concatenatedKeyLength = (name: string | undefined): number =>
    name === undefined ? 0 : ownKeyLength(name) + concatenatedKeyLength(parents.get(name));
  const checkIndex = (name: string, segment: SegmentDefinition, at: SourceLocation): void => {
    if (!isComplete || findIndex(name, [segment], dbd, dbds)) return;
    diagnostics.error(at, `INDICES names ${name}, which is no secondary index with ${segment.name} as its target.`);
  };
  return { dbd, root, parents, concatenatedKeyLength, checkIndex };
}

/** The target's ancestors hang below it in reverse order, and its dependents stay as they are. */
function parentsFrom(root: string, { segments }: Dbd): Map<string, string | undefined> {
  const ancestors = pathToRoot(segments, root);
  const parents = new Map(ancestors.map(({ name }, i) => [name, ancestors[i - 1]?.name]));
  for (const { name, parent } of segments) {
    if (name !== root && named(pathToRoot(segments, name), root)) parents.set(name, parent);
  }
  return parents;
}

function storedForm(segment: SegmentDefinition, dbd: Dbd, dbds: Dbds): SegmentDefinition {
  const [source] = dbd.organisation === 'LOGICAL' ? segment.sources : [];
  return (source && segmentAt(source, dbds)) ?? segment;
}

function findIndex(name: string, targets: readonly SegmentDefinition[], dbd: Dbd, dbds: Dbds): Index | undefined {
  for (const target of targets) {
    const sources = dbd.organisation === 'LOGICAL' ? target.sources : [{ segment: target.name, dbd: dbd.name }];
    for (const source of sources) {
      const field = segmentAt(source, dbds)?.indexedFields.find(({ index }) => index.dbd === name);
      if (field) return { target, searchBytes: searchBytesOf(field, source.dbd, dbds) };
    }
  }
  return undefined;
}

function searchBytesOf({ sourceSegment, search }: IndexedField, dbd: string, dbds: Dbds): number {
  const fields = segmentAt({ segment: sourceSegment, dbd }, dbds)?.fields ?? [];
  return totalBytes(search.map((name) => named(fields, name)));
}
