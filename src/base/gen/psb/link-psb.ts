import type { Diagnostics, SourceLocation } from '../../cards/index.ts';
import { didYouMean } from '../../errors/index.ts';
import type { Dbd, Dbds, FieldDefinition, SegmentDefinition } from '../dbd/definition.ts';
import { keyLengthOf, named, pathToRoot, segmentAt, totalBytes } from '../dbd/definition.ts';
import type { References } from '../references.ts';
import type { DbPcbDefinition, PcbDefinition, Psb, SensitiveSegment } from './definition.ts';
import { allowsUpdate } from './definition.ts';

const IN_DBD_ORDER = ['HSAM', 'HISAM'];

/** The hierarchy that a PCB may see: that of its DBD, or the one that a secondary index inverts. */
export interface PcbView {
  readonly dbd: Dbd;
  readonly root: string;
  /** Has an entry for every segment that the PCB can reach. */
  readonly parents: ReadonlyMap<string, string | undefined>;
  concatenatedKeyLength(segment: string): number;
  /** Reports an index of INDICES that does not lead to the segment. */
  checkIndex(index: string, segment: SegmentDefinition, at: SourceLocation): void;
}

interface Index {
  readonly target: SegmentDefinition;
  readonly searchBytes: number;
}

type Fault = [message: string, remedy: string];

/** Checks a PSB against its DBDs, as ACBGEN does, and fills in the parents that it omits. */
export function linkPsb(psb: Psb, references: References): Psb {
  return { ...psb, pcbs: psb.pcbs.map((pcb) => linkPcb(pcb, references)) };
}

function linkPcb(pcb: PcbDefinition, references: References): PcbDefinition {
  if (pcb.type === 'TP') return pcb;
  const { diagnostics } = references;
  const dbd = references.dbd(pcb.dbd, pcb.at);
  if (dbd && (dbd.organisation === 'GSAM') !== (pcb.type === 'GSAM')) {
    const remedy = `Write TYPE=${pcb.type === 'GSAM' ? 'DB' : 'GSAM'}.`;
    const message = `${dbd.name} has ACCESS=${dbd.organisation}, which does not match the TYPE of this PCB.`;
    diagnostics.error(pcb.at, message, remedy);
    return pcb;
  }
  if (pcb.type === 'GSAM') return pcb;

  const view = dbd && viewOf(pcb, dbd, references);
  const [root] = pcb.segments;
  // Without a DBD to ask, the root is the likeliest parent.
  const parentOf = (name: string): string | undefined => view?.parents.get(name) ?? root?.name;
  const segments = pcb.segments.map((segment) =>
    segment === root ? segment : { ...segment, parent: segment.parent ?? parentOf(segment.name) },
  );
  const linked = { ...pcb, segments };
  if (!view) {
    if (pcb.segments.slice(1).every((segment) => segment.parent)) checkOrder(linked, undefined, diagnostics);
    return linked;
  }
  checkProcopts(pcb, view.dbd, diagnostics);
  const verdicts = linked.segments.map((segment) => checkSegment(segment, linked, view, references));
  if (!verdicts.includes(false)) checkOrder(linked, view.dbd, diagnostics);
  checkKeyLength(linked, view, diagnostics);
  return linked;
}

function checkProcopts(pcb: DbPcbDefinition, { name, organisation }: Dbd, diagnostics: Diagnostics): void {
  for (const { procopt = '', at } of [pcb, ...pcb.segments]) {
    if (organisation.endsWith('HSAM') && allowsUpdate(procopt)) {
      // A is the default, and asks for no more than the database allows.
      const severity = procopt.includes('A') ? 'warning' : 'error';
      const message = `${name} is ${organisation}, which can only be read or loaded.`;
      diagnostics.report(severity, at, message, 'Write PROCOPT=G, GS, L or LS.');
    } else if (organisation === 'LOGICAL' && procopt.includes('L')) {
      diagnostics.error(at, `${name} is a logical DBD, which cannot be loaded.`, 'Load its physical databases.');
    }
  }
}

/** True if the segment has its right place in the hierarchy. */
function checkSegment(segment: SensitiveSegment, pcb: DbPcbDefinition, view: PcbView, references: References): boolean {
  const { name, at } = segment;
  const definition = references.segment({ segment: name, dbd: pcb.dbd }, at);
  if (!definition) return false;
  checkSensitiveFields(segment, definition, references);
  for (const { number } of segment.subsetPointers ?? []) {
    if (number <= (definition.subsetPointers ?? 0)) continue;
    references.diagnostics.error(at, `${name} has no subset pointer ${number}.`, `Give its SEGM SSPTR=${number}.`);
  }
  for (const index of segment.indices) view.checkIndex(index, definition, at);

  const fault = positionError(segment, pcb, view);
  if (fault) references.diagnostics.error(at, ...fault);
  return !fault;
}

function positionError({ name, parent }: SensitiveSegment, pcb: DbPcbDefinition, view: PcbView): Fault | undefined {
  const through = pcb.processingSequence ? `Through ${pcb.processingSequence}` : `In ${pcb.dbd}`;
  const expected = view.parents.get(name);
  if (!view.parents.has(name)) {
    return [`${through}, ${name} cannot be reached.`, `Name only ${view.root}, its dependents and its ancestors.`];
  }
  // A parent that the DBD lacks has been reported already.
  if (parent !== undefined && !named(view.dbd.segments, parent)) return undefined;
  if (parent === undefined && expected)
    return [`${through}, the root is ${view.root}, not ${name}.`, `Start with ${view.root}.`];
  if (expected !== parent) {
    const message = `${through}, the parent of ${name} is ${expected ?? 'none'}, not ${parent}.`;
    return [message, `Write PARENT=${expected ?? 0}.`];
  }
  if (!expected || named(pcb.segments, expected)) return undefined;
  return [`This PCB is not sensitive to ${expected}, the parent of ${name}.`, 'Add a SENSEG for it, above this one.'];
}

/** Only where segments are stored in sequence must siblings keep the order of the DBD. */
function checkOrder(pcb: DbPcbDefinition, dbd: Dbd | undefined, diagnostics: Diagnostics): void {
  const { segments, processingSequence } = pcb;
  const codeOf = (name?: string): number => dbd?.segments.findIndex((segment) => segment.name === name) ?? 0;
  const keepsOrder = dbd !== undefined && !processingSequence && IN_DBD_ORDER.includes(dbd.organisation);
  for (const [index, { name, parent, at }] of segments.entries()) {
    const previous = segments[index - 1]?.name;
    if (!previous) continue;
    if (!named(pathToRoot(segments, previous), parent)) {
      const remedy = `Put it among the dependents of ${parent}, below that SENSEG.`;
      diagnostics.error(at, `${name} is out of hierarchic order.`, remedy);
      return;
    }
    if (keepsOrder && codeOf(name) < codeOf(previous)) {
      diagnostics.error(at, `${name} comes before ${previous} in ${dbd.name}.`, 'Follow the order of the DBD.');
    }
  }
}

function checkKeyLength({ segments, keyLength, at }: DbPcbDefinition, view: PcbView, diagnostics: Diagnostics): void {
  const lengths = segments.map(({ name }) => view.concatenatedKeyLength(name));
  const needed = Math.max(0, ...lengths);
  if (keyLength >= needed) return;
  const longest = segments[lengths.indexOf(needed)]?.name;
  const message = `KEYLEN=${keyLength} is too short for the concatenated key of ${longest}, which has ${needed} bytes.`;
  diagnostics.error(at, message, `Write KEYLEN=${needed}.`);
}

/** Checks that each SENFLD names a field that the segment stores, and that no VIRFLD does. */
function checkSensitiveFields(sensitive: SensitiveSegment, segment: SegmentDefinition, references: References): void {
  const { diagnostics, dbds } = references;
  const fields = sensitive.fields.length > 0 ? fieldsOf(segment, dbds) : undefined;
  if (!fields) return;
  const names = fields.map((field) => field.name);
  for (const { name, virtual, at } of sensitive.fields) {
    const isStored = named(fields, name) !== undefined;
    if (virtual && isStored) {
      diagnostics.error(at, `${segment.name} stores a field ${name}.`, 'Write SENFLD, or choose another name.');
    } else if (!virtual && !isStored) {
      diagnostics.error(at, `${segment.name} has no field ${name}.`, didYouMean(name, names));
    }
  }
}

/** Includes the fields of its sources, and of their sources. Undefined if a source is missing. */
function fieldsOf(segment: SegmentDefinition, dbds: Dbds): FieldDefinition[] | undefined {
  const sourcesOf = (of?: SegmentDefinition): (SegmentDefinition | undefined)[] =>
    of?.sources.map((source) => segmentAt(source, dbds)) ?? [];
  const sources = sourcesOf(segment);
  const all = [segment, ...sources, ...sources.flatMap(sourcesOf)];
  if (all.includes(undefined)) return undefined;
  return all.flatMap((part) => part?.fields.filter((field) => !field.system) ?? []);
}

/** Undefined where the sources of a logical DBD are needed but missing, or after an error in PROCSEQ. */
export function viewOf(
  pcb: Pick<DbPcbDefinition, 'processingSequence' | 'at'>,
  dbd: Dbd,
  references: References,
): PcbView | undefined {
  const { dbds, diagnostics } = references;
  const isComplete = dbd.segments.every(({ sources }) => sources.every((source) => dbds.has(source.dbd)));
  const sequence = pcb.processingSequence;
  const index = sequence === undefined ? undefined : findIndex(sequence, dbd.segments, dbd, dbds);
  if (sequence && !index) {
    const remedy = 'Name the DBD of the index, as the LCHILD before an XDFLD does.';
    const message = `PROCSEQ names ${sequence}, which is no secondary index of ${dbd.name}.`;
    return isComplete ? diagnostics.error(pcb.at, message, remedy) : undefined;
  }
  if (sequence) references.dbd(sequence, pcb.at);

  const root = index?.target.name ?? dbd.segments[0]?.name ?? '';
  const parents = parentsFrom(root, dbd);
  const ownKeyLength = (name: string): number => {
    if (index && name === root) return index.searchBytes;
    const segment = named(dbd.segments, name);
    const source = dbd.organisation === 'LOGICAL' ? segment?.sources[0] : undefined;
    const stored = (source && segmentAt(source, dbds)) ?? segment;
    return stored ? keyLengthOf(stored) : 0;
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

function findIndex(name: string, targets: readonly SegmentDefinition[], dbd: Dbd, dbds: Dbds): Index | undefined {
  for (const target of targets) {
    const sources = dbd.organisation === 'LOGICAL' ? target.sources : [{ segment: target.name, dbd: dbd.name }];
    for (const source of sources) {
      const field = segmentAt(source, dbds)?.indexedFields.find(({ index }) => index.dbd === name);
      if (!field) continue;
      const fields = segmentAt({ segment: field.sourceSegment, dbd: source.dbd }, dbds)?.fields ?? [];
      return { target, searchBytes: totalBytes(field.search.map((part) => named(fields, part))) };
    }
  }
  return undefined;
}
