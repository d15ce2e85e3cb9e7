// Compiles one DBD: the DBD, DATASET and AREA statements, and the order of the rest.
import type { Diagnostics, OperandValue, SourceLocation, Statement } from '../../cards/index.ts';
import { Operands, reportUnknownOperation } from '../../cards/index.ts';
import { MAX_DBD_STATEMENTS, MAX_SEGMENT_BYTES, MAX_SEGMENT_TYPES } from '../../limits/index.ts';
import { words } from '../../text/index.ts';
import { OPERATIONS } from '../operations.ts';
import { checkStructure } from './check-structure.ts';
import type { Dbd, FieldDefinition, GsamDataset, Organisation, TerminalKey } from './definition.ts';
import { ACCESS_METHODS, isIndexOrganisation, named, TERMINAL_KEY_BYTES, totalBytes } from './definition.ts';
import type { DbdDraft, SegmentDraft } from './draft.ts';
import { FieldReader } from './read-field.ts';
import {
  readByte,
  readFieldNames,
  readIndexedField,
  readLogicalChild,
  readSegment,
  warnOfExit,
} from './read-segment.ts';

const DBD_RULES = {
  keywords: words(`NAME ACCESS RMNAME PASSWD EXIT VERSION DATXEXIT ENCODING REMARKS DBVER PSNAME FPINDEX CIANPT PRIMCI
    RILIM IMSCOMP`),
  tolerant: true,
};
const RANDOMIZED: readonly (Organisation | undefined)[] = ['HDAM', 'PHDAM', 'DEDB'];
const DOS_DEVICES = ['FBA', 'CKD'];

const DATASET_RULES = {
  keywords: words('DD1 DD2 OVFLW DEVICE MODEL DEVADDR BLOCK SIZE RECORD RECFM SCAN FRSPC SEARCHA REL LOGICAL REMARKS'),
  positional: 1,
  tolerant: true,
};
const AREA_RULES = { keywords: ['DD1', 'SIZE', 'UOW', 'ROOT', 'DEVICE', 'MODEL', 'REMARKS'], tolerant: true };
const RECORD_FORMATS = ['F', 'FB', 'FA', 'FBA', 'FM', 'FBM', 'V', 'VB', 'VA', 'VBA', 'VM', 'VBM', 'U'];
const MAX_UNITS_OF_WORK = 32_767;
const DEFAULT_KEY_NAME = 'LTERM';

type Dataset = Pick<Dbd, 'gsam' | 'terminalKey'>;

/**
 * Compiles the statements from `header`, the DBD statement, to DBDGEN. There are several results for a shared index and
 * for ACCESS=HD. After an error, only their names can be relied on.
 */
export function compileDbd(header: Statement, body: Statement[], diagnostics: Diagnostics): Dbd[] {
  const operands = new Operands(header, diagnostics, DBD_RULES);
  const names = operands.required('NAME').names();
  const access = operands.required('ACCESS').item(0).oneOf(ACCESS_METHODS);
  const randomizer = operands.optional('RMNAME').item(0).name();
  const organisation = access === 'HD' ? undefined : access;
  const isDos = access === 'HD' || operands.optional('IMSCOMP').present || looksLikeDos(randomizer, body);
  const start = (name = ''): DbdDraft => ({ name, organisation, isDos, randomizer, segments: [], diagnostics });

  checkRequiredStatements(operands, organisation, body);
  if (body.length > MAX_DBD_STATEMENTS) return [];
  const isShared = names.length > 1 && isIndexOrganisation(organisation);
  const parts = isShared ? splitAtSegments(body) : [body];
  checkNameCount(operands.optional('NAME'), parts.length, isShared);
  return parts.flatMap((part, i) => new DbdCompiler(start(names[i])).compile(part, header.at, access === 'HD'));
}

function looksLikeDos(randomizer: string | undefined, body: readonly Statement[]): boolean {
  const devices = body.flatMap(({ operands }) => operands.filter(({ keyword }) => keyword === 'DEVICE'));
  const hasDosDevice = devices.some(({ value }) => value.kind === 'word' && DOS_DEVICES.includes(value.text));
  return hasDosDevice || (randomizer?.startsWith('DLZ') ?? false);
}

function checkRequiredStatements(header: Operands, organisation: Organisation | undefined, body: Statement[]): void {
  const { diagnostics } = header;
  const { at, faulty } = header.statement;
  const has = (operation: string): boolean => body.some((statement) => statement.operation === operation);
  if (body.length > MAX_DBD_STATEMENTS)
    diagnostics.error(at, `This DBD has more than ${MAX_DBD_STATEMENTS} statements.`);
  if (!has('DBDGEN')) diagnostics.error(at, 'This DBD has no DBDGEN.', 'End it with DBDGEN, FINISH and END.');
  if (RANDOMIZED.includes(organisation) && !header.optional('RMNAME').present && !faulty) {
    diagnostics.warn(at, `IMS needs RMNAME with ACCESS=${organisation}.`, 'Add one, such as RMNAME=(DFSHDC40,2,100).');
  }
  const needed = organisation === 'GSAM' ? ['DATASET'] : ['SEGM'];
  if (organisation === 'DEDB' && !has('DATASET')) needed.push('AREA');
  for (const operation of needed.filter((candidate) => organisation && !has(candidate))) {
    diagnostics.error(at, `With ACCESS=${organisation}, a DBD needs at least one ${operation} statement.`);
  }
}

/** In a shared index, each name owns one SEGM and what follows it. The partitions of a Fast Path index share one. */
function splitAtSegments(body: readonly Statement[]): Statement[][] {
  const parts: Statement[][] = [[]];
  let segments = 0;
  for (const statement of body) {
    if (statement.operation === 'SEGM' && segments++ > 0) parts.push([]);
    parts.at(-1)?.push(statement);
  }
  return parts;
}

function checkNameCount(names: OperandValue, segments: number, isShared: boolean): void {
  const count = names.items.filter((name) => name.present).length;
  if (!isShared && count > 1) names.error('Only a shared index has several names.');
  if (isShared && segments > count) names.error(`This shared index has ${count} names for ${segments} segments.`);
}

class DbdCompiler {
  readonly #areas = new Map<string, number>();
  readonly #accessStatements: Statement[] = [];
  #dataset: Dataset = {};
  #current: { segment: SegmentDraft; fields: FieldReader } | undefined;

  constructor(private readonly draft: DbdDraft) {}

  compile(body: readonly Statement[], at: SourceLocation, isHd: boolean): Dbd[] {
    const draft = this.draft;
    for (const statement of body) if (draft.segments.length <= MAX_SEGMENT_TYPES) this.#read(statement);
    for (const segment of draft.segments) this.#inferLength(segment);
    const indexes = isHd ? applyAccessStatements(this.#accessStatements, draft) : [];
    if (draft.organisation === 'MSDB') completeMsdb(draft, this.#dataset.terminalKey);
    checkStructure(draft);

    const { name, organisation = 'HDAM', randomizer } = draft;
    const segments = organisation === 'GSAM' ? [] : draft.segments;
    const areas = { areas: [...this.#areas.keys()], unitsOfWork: [...this.#areas.values()] };
    return [{ name, organisation, segments, randomizer, ...this.#dataset, ...areas, at }, ...indexes];
  }

  #read(statement: Statement): void {
    const { diagnostics, organisation } = this.draft;
    const { operation, at } = statement;
    if (operation === 'SEGM') {
      const segment = readSegment(statement, this.draft);
      this.draft.segments.push(segment);
      this.#current = { segment, fields: new FieldReader(segment, this.draft) };
    } else if (operation === 'DATASET' && organisation !== 'DEDB') {
      this.#dataset = readDataset(statement, this.draft);
    } else if (operation === 'AREA' || operation === 'DATASET') {
      if (organisation && organisation !== 'DEDB') diagnostics.error(at, 'Only a DEDB has areas.', 'Write DATASET.');
      readArea(statement, this.#areas, diagnostics);
    } else if (operation === 'ACCESS') {
      if (organisation) diagnostics.error(at, 'An ACCESS statement needs ACCESS=HD on the DBD statement.');
      this.#accessStatements.push(statement);
    } else if (['FIELD', 'LCHILD', 'XDFLD', 'DFSMARSH'].includes(operation)) {
      this.#readUnderSegment(statement);
    } else if (!OPERATIONS.dbd.includes(operation)) {
      reportUnknownOperation(statement, 'a DBD', OPERATIONS.dbd, diagnostics);
    }
  }

  #readUnderSegment(statement: Statement): void {
    const draft = this.draft;
    const { operation, at } = statement;
    if (draft.organisation === 'LOGICAL') {
      draft.diagnostics.error(at, `A logical DBD takes no ${operation}.`, 'Define it in the physical DBD.');
    } else if (!this.#current) {
      if (draft.organisation !== 'GSAM') draft.diagnostics.error(at, `${operation} must follow a SEGM.`);
    } else if (operation === 'FIELD') {
      this.#current.fields.read(statement);
    } else if (operation === 'DFSMARSH') {
      this.#current.fields.readMarshalling(statement);
    } else if (operation === 'LCHILD') {
      this.#current.segment.logicalChildren.push(readLogicalChild(statement, draft));
    } else {
      readIndexedField(statement, this.#current.segment, draft);
    }
  }

  /** As in DOS/VS, a segment without BYTES is as long as its fields need. */
  #inferLength(segment: SegmentDraft): void {
    const { diagnostics, isDos, organisation } = this.draft;
    if (segment.bytes > 0 || segment.sources.length > 0 || organisation === 'LOGICAL') return;
    const stored = segment.fields.filter((field) => !field.system);
    segment.bytes = stored.reduce((end, field) => Math.max(end, field.offset + field.bytes), 0);
    const remedy = 'Add BYTES= and the length of the segment.';
    if (segment.bytes === 0) diagnostics.error(segment.at, 'SEGM needs BYTES.', remedy);
    else if (!isDos) diagnostics.warn(segment.at, `IMS needs BYTES. The fields make it ${segment.bytes}.`, remedy);
  }
}

/** DATASET, whose operands matter only to GSAM and to an MSDB. */
function readDataset(statement: Statement, { organisation, diagnostics }: DbdDraft): Dataset {
  const operands = new Operands(statement, diagnostics, DATASET_RULES);
  const frequency = operands.optional('FRSPC').item(0);
  if (frequency.integer(0, 100) === 1) frequency.error('FRSPC cannot leave every block free.', 'Write 0, or 2 to 100.');
  operands.optional('FRSPC').item(1).integer(0, 99);
  if (organisation === 'MSDB') return { terminalKey: readTerminalKey(operands.optional('REL')) };
  return organisation === 'GSAM' ? { gsam: readGsam(operands) } : {};
}

function readGsam(operands: Operands): GsamDataset {
  const inputDd = operands.required('DD1').name() ?? '';
  const format = operands.optional('RECFM').oneOf(RECORD_FORMATS) ?? 'F';
  const lengths = operands.optional('RECORD').items.map((length) => length.integer(0, MAX_SEGMENT_BYTES) ?? 0);
  const outputDd = operands.optional('DD2').name() ?? inputDd;
  const recordFormat = format.charAt(0) as GsamDataset['recordFormat'];
  return { inputDd, outputDd, recordFormat, recordLength: Math.max(0, ...lengths) || undefined };
}

/** AREA. Adds its name to `areas`, with the units of work that ROOT leaves for roots. */
function readArea(statement: Statement, areas: Map<string, number>, diagnostics: Diagnostics): void {
  const operands = new Operands(statement, diagnostics, AREA_RULES);
  const [total = 1, overflow = 0] = [0, 1].map((i) => operands.optional('ROOT').item(i).integer(0, MAX_UNITS_OF_WORK));
  const operand = operands.required('DD1');
  const name = operand.name();
  if (name && areas.has(name)) operand.error(`The area ${name} is defined twice.`, 'Rename one.');
  if (name) areas.set(name, Math.max(1, total - overflow));
}

/** DATASET REL=. Undefined for REL=NO, whose key is a field like any other. */
function readTerminalKey(operand: OperandValue): TerminalKey | undefined {
  const kind = operand.item(0).oneOf(['NO', 'TERM', 'FIXED', 'DYNAMIC']);
  return kind && kind !== 'NO' ? { kind, field: operand.item(1).name() ?? DEFAULT_KEY_NAME } : undefined;
}

/** Checks an MSDB's root. An LTERM key becomes a last field, so that it is stored and loaded as any other key is. */
function completeMsdb({ segments: [root], diagnostics }: DbdDraft, terminalKey?: TerminalKey): undefined {
  if (!root) return;
  const { at } = root;
  const key = root.fields.find(({ sequence }) => sequence);
  if (root.minBytes) diagnostics.error(at, 'An MSDB segment must have a fixed length.', 'Write one number.');
  if (!terminalKey) {
    if (key?.sequence === 'unique') return;
    const remedy = 'Define a field with NAME=(name,SEQ,U), or key it by LTERM with DATASET REL=.';
    return diagnostics.error(at, `With REL=NO, the root ${root.name} needs a unique key.`, remedy);
  }
  const { kind, field: name } = terminalKey;
  const conflicting = key ?? named(root.fields, name);
  if (conflicting) {
    const message = `With REL=${kind} the key is the LTERM's name, ${name}, which is not part of the segment.`;
    return diagnostics.error(conflicting.at, message, key ? 'Remove SEQ.' : 'Rename this field.');
  }
  const place = { offset: root.bytes, bytes: TERMINAL_KEY_BYTES, at };
  root.fields.push({ name, ...place, type: 'C', sequence: 'unique', searchable: true });
  root.bytes += TERMINAL_KEY_BYTES;
}

/** The key of an index. Its name is also that of the index's DBD and segment. */
type IndexKey = Pick<FieldDefinition, 'name' | 'bytes' | 'at'>;

const RULES = { keywords: words('SEGM SEQFLD SEQSEG SEQVAL REF RMRTN SUPVAL SUPRTN CIANPT PRIMCI RILIM') };
const ADDRESS_FIELD = '/SX';

/**
 * Turns the ACCESS statements of a DOS/VS `ACCESS=HD` database into what IMS would need: HDAM or HIDAM, a key for the
 * root, and LCHILD and XDFLD statements. Returns the index DBDs. REF names each, its segment and its XDFLD.
 */
function applyAccessStatements(statements: readonly Statement[], dbd: DbdDraft): Dbd[] {
  const indexes: Dbd[] = [];
  let hasPrimary = false;
  for (const statement of statements) {
    const operands = new Operands(statement, dbd.diagnostics, RULES);
    const segment = operands.required('SEGM');
    const target = named(dbd.segments, segment.name());
    if (!target && segment.text) segment.error(`${dbd.name} has no segment ${segment.text}.`);
    if (!target) continue;
    const isPrimary: boolean = !hasPrimary && target === dbd.segments[0];
    const index = isPrimary ? applyPrimary(operands, target, dbd) : applySecondary(operands, target, dbd);
    if (index) indexes.push(index);
    hasPrimary ||= isPrimary;
  }
  const [root] = dbd.segments;
  if (root && !hasPrimary) {
    const remedy = `Add ACCESS SEGM=${root.name},SEQFLD=field with RMRTN=module or REF=index.`;
    dbd.diagnostics.error(root.at, 'ACCESS=HD needs an ACCESS statement for the root.', remedy);
  }
  return indexes;
}

function applyPrimary(operands: Operands, root: SegmentDraft, dbd: DbdDraft): Dbd | undefined {
  const keyName = operands.required('SEQFLD');
  const key = named(root.fields, keyName.name());
  if (!key) return keyName.text ? keyName.error(`${root.name} has no field ${keyName.text}.`) : undefined;
  const sequence = allowsDuplicates(operands) ? 'multiple' : (key.sequence ?? 'unique');
  root.fields = root.fields.map((field) => ({ ...field, sequence: field === key ? sequence : undefined }));

  dbd.randomizer = operands.optional('RMRTN').name();
  dbd.organisation = dbd.randomizer ? 'HDAM' : 'HIDAM';
  const name = dbd.randomizer ? undefined : operands.required('REF').name();
  return name ? linkIndex(dbd, root, key.name, { name, bytes: key.bytes, at: operands.statement.at }) : undefined;
}

function applySecondary(operands: Operands, target: SegmentDraft, dbd: DbdDraft): Dbd | undefined {
  const { at } = operands.statement;
  const name = operands.required('REF').name();
  const sourceSegment = operands.optional('SEQSEG').name() ?? target.name;
  const search = readFieldNames(operands.required('SEQFLD'));
  const subsequence = allowsDuplicates(operands) ? [ADDRESS_FIELD] : [];
  const nullValue = readByte(operands.optional('SUPVAL'));
  warnOfExit(operands.optional('SUPRTN'));
  if (!name) return undefined;

  const fields = named(dbd.segments, sourceSegment)?.fields ?? [];
  if (subsequence.length > 0 && !named(fields, ADDRESS_FIELD)) {
    fields.push({ name: ADDRESS_FIELD, offset: 0, bytes: 4, type: 'X', system: 'SX', searchable: false, at });
  }
  const index = { segment: name, dbd: name };
  target.indexedFields.push({ name, index, sourceSegment, search, subsequence, duplicateData: [], nullValue, at });
  const bytes = totalBytes([...search, ...subsequence].map((part) => named(fields, part)));
  return linkIndex(dbd, target, name, { name, bytes, at });
}

function allowsDuplicates(operands: Operands): boolean {
  return operands.optional('SEQVAL').oneOf(['UNIQUE', 'DUPLICATE', 'U', 'D'])?.startsWith('D') ?? false;
}

/** Adds the target's LCHILD, and returns the DBD that it names. */
function linkIndex(dbd: DbdDraft, target: SegmentDraft, indexedField: string, { name, bytes, at }: IndexKey): Dbd {
  const link = { isIndex: true, placement: 'LAST', at } as const;
  target.logicalChildren.push({ ...link, segment: name, dbd: name });
  const segment: SegmentDraft = {
    name,
    parent: undefined,
    level: 1,
    bytes,
    fields: [{ name, offset: 0, bytes, type: 'C', sequence: 'unique', searchable: true, at }],
    placement: 'LAST',
    rules: { insert: 'L', delete: 'L', replace: 'L' },
    noTwins: false,
    sources: [],
    logicalChildren: [{ ...link, segment: target.name, dbd: dbd.name, indexedField }],
    indexedFields: [],
    sequentialDependent: false,
    at,
  };
  return { name, organisation: 'INDEX', segments: [segment], areas: [], at };
}
