import { UserError } from '../../../base/errors/index.ts';
import type { DbPcbDefinition, FieldDefinition, SensitiveSegment } from '../../../base/gen/index.ts';
import type { Catalog } from '../catalog.ts';
import { indexesKeptIn, type SecondaryIndex, type SegmentType } from '../schema.ts';
import { type Access, isLive, twinsOf } from '../storage/access.ts';
import { fieldIn } from '../storage/field-types.ts';
import { searchValue } from '../storage/index-entries.ts';
import type { Segment } from '../storage/layout.ts';
import { type Part, wholeSegmentFormat } from './area-format.ts';
import { convert, FieldFormat, resolveFields, type ShownField } from './field-sensitivity.ts';
import { isLoading, permissionsOf } from './permissions.ts';
import { dependentRoute, farParent, isLogical, type Route, rootRoute, sourcesOf } from './route.ts';
import { NameTable, type Occurrence, type SearchField, type View, type ViewNode } from './view.ts';

/** Resolves a PCB against its DBDs. Throws a UserError for what is missing or does not fit. */
export function buildView(catalog: Catalog, pcb: DbPcbDefinition): View {
  const database = catalog.database(pcb.dbd);
  if (isLoading(pcb.procopt) && (isLogical(database) || pcb.processingSequence)) {
    throw new UserError(`PROCOPT=${pcb.procopt} loads a physical database, not by a logical DBD or with PROCSEQ`);
  }
  const nodes: ViewNode[] = [];
  const names = new NameTable<ViewNode>(catalog.codePage);
  for (const senseg of pcb.segments) {
    const parent = nodes.find((node) => node.name === senseg.parent);
    if (!parent && nodes.length > 0) throw new UserError(`SENSEG ${senseg.name} does not follow its parent`);
    const node = buildNode(pcb, senseg, database.type(senseg.name), parent);
    attach(node, parent);
    nodes.push(node);
    names.add(node.name, node);
  }
  const [root] = nodes;
  if (!root) throw new UserError(`the PCB for DBD ${pcb.dbd} has no SENSEG`);
  const { procopt } = pcb;
  const multiplePositioning = pcb.multiplePositioning || database.dbd.organisation === 'DEDB';
  const isExclusive = [pcb, ...pcb.segments].some((statement) => statement.procopt?.includes('E'));
  return { codePage: catalog.codePage, root, nodes, names, procopt, isExclusive, multiplePositioning };
}

function buildNode(pcb: DbPcbDefinition, senseg: SensitiveSegment, segment: SegmentType, parent?: ViewNode): ViewNode {
  const { codePage } = segment.database;
  const [type] = sourcesOf(segment);
  const sequence = parent || !pcb.processingSequence ? undefined : indexOn([type], pcb.processingSequence);
  const route = parent ? dependentRoute(type, parent) : rootRoute(type, sequence);
  const destination = destinationOf(segment, route);
  const parts = partsOf(segment, route, destination);
  const shown = resolveFields(senseg, parts, codePage);
  const indices = senseg.indices.map((name) => indexOn(destination ? [type, destination] : [type], name));
  const fields = new NameTable<SearchField>(codePage);
  if (sequence) fields.add(sequence.name, { ...keyField(route), readAll: allValues(sequence) });
  for (const index of indices) {
    fields.add(index.name, { ...keyField(route), bytes: index.searchLength, isKey: false, readAll: allValues(index) });
  }
  addStoredFields(fields, route, shown, destination);
  return {
    name: senseg.name,
    level: (parent?.level ?? 0) + 1,
    order: parent?.children.length ?? 0,
    parent,
    children: [],
    path: [],
    route,
    destination,
    key: keyField(route),
    concatenatedKeyLength: (parent?.concatenatedKeyLength ?? 0) + route.keyLength,
    fields,
    area: shown.length > 0 ? new FieldFormat(parts, shown, codePage) : wholeSegmentFormat(parts, codePage),
    may: permissionsOf(pcb.procopt, senseg, route),
    hasAdjacentChildren: true,
    needsPair: false,
  };
}

function attach(node: ViewNode, parent: ViewNode | undefined): void {
  node.path.push(...(parent?.path ?? []), node);
  if (!parent) return;
  const { kind, anchor, type } = node.route;
  const previousCode = parent.children.at(-1)?.route.type.code ?? 0;
  parent.hasAdjacentChildren &&= kind === 'physical' && anchor === 'segment' && type.code > previousCode;
  parent.needsPair ||= anchor === 'pair';
  parent.children.push(node);
}

function indexOn(targets: readonly SegmentType[], indexDbd: string): SecondaryIndex {
  const index = targets
    .flatMap((target) => indexesKeptIn(target.database, indexDbd))
    .find((candidate) => targets.includes(candidate.target));
  if (!index) throw new UserError(`${indexDbd} is not a secondary index whose target is ${targets[0]}`);
  return index;
}

/** Only a logical DBD crosses a relationship. */
function destinationOf(segment: SegmentType, route: Route): SegmentType | undefined {
  if (!isLogical(segment.database)) return undefined;
  const [, stated] = sourcesOf(segment);
  const { relationship } = route.type;
  const destination = relationship && route.kind !== 'inverted' ? farParent(route, relationship) : undefined;
  if (stated && stated !== destination) {
    throw new UserError(`${segment} joins ${route.shownAs.name} to ${stated.name}, which it does not lead to`);
  }
  return destination;
}

function partsOf(segment: SegmentType, route: Route, destination: SegmentType | undefined): Part[] {
  const [first, second] = segment.definition.sources;
  const own = { type: route.shownAs, bytes: imageLength(route), isShown: !first?.keyOnly };
  if (!destination) return [own];
  return [own, { type: destination, bytes: destination.bytes, isShown: second?.keyOnly === false }];
}

function imageLength({ type, shownAs, followed }: Route): number {
  if (!followed) return shownAs.bytes;
  return type.bytes - followed.logicalParent.concatenatedKeyLength + followed.physicalParent.concatenatedKeyLength;
}

function keyField(route: Route): SearchField {
  return { bytes: route.keyLength, isKey: route.isKeyed, read: (occurrence) => occurrence.key };
}

/** Adds the fields of the DBD that may qualify a sensitive segment. `shown` is empty if all of it is sensitive. */
function addStoredFields(table: NameTable<SearchField>, route: Route, shown: ShownField[], far?: SegmentType): void {
  const { codePage } = route.database;
  const addFields = (type: SegmentType, dataOf: (occurrence: Occurrence) => Buffer): void => {
    for (const field of type.definition.fields.filter(({ searchable, system }) => searchable && !system)) {
      const read = (occurrence: Occurrence): Buffer => fieldIn(dataOf(occurrence), field, codePage);
      const isKey = type !== far && ordersTwins(route, field);
      const stored = isKey && route.kind === 'physical' ? keyField(route) : { bytes: field.bytes, isKey, read };
      const senfld = shown.find((candidate) => candidate.stored?.field === field);
      if (senfld) {
        const toStored = (value: Buffer): Buffer => convert(value, senfld, field, codePage);
        table.add(field.name, { ...stored, bytes: senfld.bytes, toStored });
      } else if (shown.length === 0) table.add(field.name, stored);
    }
  };
  addFields(route.shownAs, ({ segment }) => route.imageOf(segment));
  if (route.followed) addFields(route.type, ({ segment }) => segment.data);
  if (far) addFields(far, ({ segment, destination = segment }) => destination.data);
}

function ordersTwins({ kind, isKeyed, shownAs, keyLength }: Route, field: FieldDefinition): boolean {
  return isKeyed && kind !== 'secondary index' && shownAs.keyFields[0] === field && field.bytes === keyLength;
}

/** The source segments are in the target's own record, so the index need not be read. */
function allValues(index: SecondaryIndex): (access: Access, target: Occurrence) => Buffer[] {
  const descent = index.source.path.slice(index.target.path.length);
  return (access, { segment, destination }) => {
    let sources: Segment[] = [destination?.type === index.target ? destination : segment];
    for (const type of descent) sources = sources.flatMap((parent) => [...twinsOf(access, type, parent)]);
    return sources.filter(isLive).flatMap((source) => searchValue(index, source) ?? []);
  };
}
