import { didYouMean } from '../../errors/index.ts';
import { DOS_MAX_ROOT_KEY, DOS_MAX_SEGMENT_BYTES } from '../../limits/index.ts';
import type { IndexedField, Organisation } from './definition.ts';
import { concatenatedKeyLength, keyLengthOf, named, pathToRoot } from './definition.ts';
import type { DbdDraft, SegmentDraft } from './draft.ts';

const ROOT_ONLY: readonly Organisation[] = ['SHSAM', 'SHISAM', 'INDEX', 'PSINDEX', 'MSDB'];
const WITH_ROOT_KEY: readonly Organisation[] = ['HISAM', 'SHISAM', 'HIDAM', 'PHIDAM', 'INDEX', 'PSINDEX', 'DEDB'];
const WITH_UNIQUE_ROOT_KEY: readonly Organisation[] = ['HIDAM', 'PHIDAM', 'DEDB'];
const WITHOUT_RELATIONSHIPS: readonly Organisation[] = ['HSAM', 'SHSAM', 'DEDB', 'MSDB'];

const DOS_MAX_SEGMENT: Partial<Record<Organisation, number>> = {
  ...DOS_MAX_SEGMENT_BYTES,
  HDAM: DOS_MAX_SEGMENT_BYTES.HD,
  HIDAM: DOS_MAX_SEGMENT_BYTES.HD,
};

/** The rules that can be checked once all statements of one DBD are read. */
export function checkStructure(dbd: DbdDraft): void {
  const { organisation, diagnostics, segments } = dbd;
  const [root, second] = segments;
  if (root && organisation) checkRoot(root, organisation, dbd);
  if (second && organisation && ROOT_ONLY.includes(organisation)) {
    diagnostics.error(second.at, `ACCESS=${organisation} allows only one segment type.`);
  }
  for (const segment of dbd.segments) {
    checkSegment(segment, dbd);
    checkDedbOptions(segment, dbd);
    if (segment.logicalParent) checkLogicalChild(segment, dbd);
    for (const field of segment.indexedFields) checkIndexedField(field, segment, dbd);
  }
}

function checkRoot(root: SegmentDraft, organisation: Organisation, { diagnostics, isDos }: DbdDraft): void {
  const key = root.fields.find((field) => field.sequence);
  const remedy = 'Define a field with NAME=(name,SEQ,U).';
  if (!key && WITH_ROOT_KEY.includes(organisation)) {
    diagnostics.error(root.at, `With ACCESS=${organisation}, the root ${root.name} needs a key.`, remedy);
  } else if (key?.sequence === 'multiple' && WITH_UNIQUE_ROOT_KEY.includes(organisation)) {
    diagnostics.error(key.at, `With ACCESS=${organisation}, the key of the root must be unique.`, remedy);
  } else if (key && isDos && keyLengthOf(root) > DOS_MAX_ROOT_KEY) {
    diagnostics.error(key.at, `In DL/I DOS/VS, the key of a root has at most ${DOS_MAX_ROOT_KEY} bytes.`);
  }
  const hasIndexLink = root.logicalChildren.some((link) => link.isIndex);
  if (organisation === 'HIDAM' && !hasIndexLink) {
    const link = 'Add LCHILD NAME=(pointer segment,index DBD),POINTER=INDX.';
    diagnostics.warn(root.at, 'IMS needs an LCHILD that names the primary index of a HIDAM root.', link);
  } else if (organisation.endsWith('INDEX') && !hasIndexLink) {
    const link = 'Add LCHILD NAME=(segment,DBD),INDEX=field.';
    diagnostics.error(root.at, 'An index needs an LCHILD that names its target.', link);
  }
}

function checkSegment(segment: SegmentDraft, { organisation, isDos, segments, diagnostics }: DbdDraft): void {
  const { name, at } = segment;
  const limit = isDos && organisation ? DOS_MAX_SEGMENT[organisation] : undefined;
  if (limit && segment.bytes > limit) {
    diagnostics.error(at, `In DL/I DOS/VS, a segment of this organisation has at most ${limit} bytes.`);
  }
  const keyLength = concatenatedKeyLength(segments, name);
  for (const field of segment.fields) {
    if (field.system !== 'CK' || field.offset + field.bytes <= keyLength) continue;
    diagnostics.error(field.at, `${field.name} lies outside the concatenated key, which has ${keyLength} bytes.`);
  }
}

function checkDedbOptions(segment: SegmentDraft, { organisation = 'DEDB', segments, diagnostics }: DbdDraft): void {
  const { name, at, parent, sequentialDependent, subsetPointers } = segment;
  if (sequentialDependent && (segment !== segments[1] || organisation !== 'DEDB')) {
    diagnostics.error(at, `${name} has TYPE=SEQ, which only the first dependent in a DEDB may have.`);
  }
  if (named(segments, parent)?.sequentialDependent) {
    diagnostics.error(at, `${parent} is a sequential dependent, which can have no children.`);
  }
  if (subsetPointers && (organisation !== 'DEDB' || !parent || sequentialDependent)) {
    diagnostics.error(at, `${name} has SSPTR, which only a direct dependent in a DEDB may have.`);
  }
}

function checkLogicalChild(child: SegmentDraft, { organisation, isDos, segments, diagnostics }: DbdDraft): void {
  const fault = (rule: string): void => diagnostics.error(child.at, `${child.name} is a logical child, ${rule}.`);
  if (organisation && WITHOUT_RELATIONSHIPS.includes(organisation))
    fault(`which ACCESS=${organisation} does not allow`);
  if (child.parent === undefined) fault('so it cannot be the root');
  if (named(segments, child.parent)?.logicalParent) fault('so its parent cannot be one too');
  if (isDos && child.minBytes !== undefined) fault('so in DL/I DOS/VS its length cannot vary');
}

function checkIndexedField(field: IndexedField, target: SegmentDraft, { segments, diagnostics }: DbdDraft): void {
  const { at, name, sourceSegment } = field;
  const source = named(segments, sourceSegment);
  if (named(target.fields, name)?.searchable) {
    diagnostics.error(at, `${target.name} already has a field ${name}.`, 'Give the index field a name of its own.');
  }
  if (!source || !pathToRoot(segments, sourceSegment).includes(target)) {
    diagnostics.error(at, `The source ${sourceSegment} must be ${target.name} or one of its dependents.`);
    return;
  }
  if (source.logicalParent || pathToRoot(segments, target.name).some((segment) => segment.logicalParent)) {
    diagnostics.error(at, 'A logical child cannot be the source or target of an index, nor lie above its target.');
  }
  const names = source.fields.map((candidate) => candidate.name);
  for (const part of [...field.search, ...field.subsequence, ...field.duplicateData]) {
    if (!names.includes(part)) diagnostics.error(at, `${sourceSegment} has no field ${part}.`, didYouMean(part, names));
  }
}
