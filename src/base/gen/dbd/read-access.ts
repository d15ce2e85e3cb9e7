import { Operands } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { words } from '../../text/text.ts';
import { type Dbd, type FieldDefinition, type IndexedField, named, totalBytes } from './definition.ts';
import type { DbdDraft, SegmentDraft } from './draft.ts';
import { readByte, readFieldNames, warnOfExit } from './read-links.ts';

const RULES = { keywords: words('SEGM SEQFLD SEQSEG SEQVAL REF RMRTN SUPVAL SUPRTN CIANPT PRIMCI RILIM') };
const ADDRESS_FIELD = '/SX';
const ADDRESS_BYTES = 4;

/**
 * Turns the ACCESS statements of a DOS/VS `ACCESS=HD` database into what IMS would need: HDAM or HIDAM, a key for the
 * root, and LCHILD and XDFLD statements. Returns the index DBDs. REF names each, its segment and its XDFLD.
 */
export function applyAccessStatements(statements: readonly Statement[], dbd: DbdDraft): Dbd[] {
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
  return name
    ? linkIndex(name, { indexedField: key.name, keyBytes: key.bytes, target: root }, operands, dbd)
    : undefined;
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
    fields.push({
      name: ADDRESS_FIELD,
      offset: 0,
      bytes: ADDRESS_BYTES,
      type: 'X',
      system: 'SX',
      searchable: false,
      at,
    });
  }
  const index = { segment: name, dbd: name };
  const field: IndexedField = { name, index, sourceSegment, search, subsequence, duplicateData: [], nullValue, at };
  target.indexedFields.push(field);
  const keyBytes = totalBytes([...search, ...subsequence].map((part) => named(fields, part)));
  return linkIndex(name, { indexedField: name, keyBytes, target }, operands, dbd);
}

function allowsDuplicates(operands: Operands): boolean {
  return operands.optional('SEQVAL').oneOf(['UNIQUE', 'DUPLICATE', 'U', 'D'])?.startsWith('D') ?? false;
}

interface IndexShape {
  readonly indexedField: string;
  readonly keyBytes: number;
  readonly target: SegmentDraft;
}

/** Adds the target's LCHILD, and returns the DBD that it names. */
function linkIndex(
  name: string,
  { indexedField, keyBytes, target }: IndexShape,
  operands: Operands,
  dbd: DbdDraft,
): Dbd {
  const { at } = operands.statement;
  const link = { isIndex: true, placement: 'LAST', at } as const;
  target.logicalChildren.push({ ...link, segment: name, dbd: name });
  const key: FieldDefinition = {
    name,
    offset: 0,
    bytes: keyBytes,
    type: 'C',
    sequence: 'unique',
    searchable: true,
    at,
  };
  const segment: SegmentDraft = {
    name,
    parent: undefined,
    level: 1,
    bytes: keyBytes,
    fields: [key],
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
