import { Operands } from '../../cards/operands.ts';
import type { Statement } from '../../cards/statement.ts';
import { words } from '../../text/text.ts';
import { type Dbd, type FieldDefinition, named, totalBytes } from './definition.ts';
import type { DbdDraft, SegmentDraft } from './draft.ts';
import { readByte, readFieldNames, warnOfExit } from './read-links.ts';

/** The key of an index. Its name is also that of the index's DBD and segment. */
type IndexKey = Pick<FieldDefinition, 'name' | 'bytes' | 'at'>;

const RULES = { keywords: words('SEGM SEQFLD SEQSEG SEQVAL REF RMRTN SUPVAL SUPRTN CIANPT PRIMCI RILIM') };
const ADDRESS_FIELD = '/SX';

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
