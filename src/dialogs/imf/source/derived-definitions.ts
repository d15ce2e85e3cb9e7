// The definitions and statements that IMF works out from those that the user wrote.

import type { Dbd, LogicalChild, SegmentDefinition } from '../../../base/gen/index.ts';
import { isIndexOrganisation, keyLengthOf, named, totalBytes } from '../../../base/gen/index.ts';
import { DBD_ENDING, type Definition, dbdTitle, referencesOf, titleOf } from './definition.ts';
import { organisationIn, segmentEnd, segmentIndex, withKeyLengths } from './hierarchy.ts';
import { byTitle, compileAll, withReferences } from './library.ts';
import { type Macro, newMacro, operandAt, withOperand } from './macro.ts';

type ByTitle = ReadonlyMap<string, Definition>;

const INDEX_SUFFIXES = [...'XI123456789'];

/**
 * Adds what IMS needs and can be worked out: a HIDAM database's primary index, the DBD of each new index, the LCHILD
 * under a logical parent, and a longer KEYLEN in the PSBs that need one. It returns only what has to be generated.
 */
export function withDerivedDefinitions(drafts: readonly Definition[], saved: ByTitle): Definition[] {
  const changes = byTitle(drafts);
  const all = (): Map<string, Definition> => new Map([...saved, ...changes]);
  const put = (definition: Definition): void => void changes.set(titleOf(definition), definition);
  const databases = drafts.filter(({ kind }) => kind === 'DBD');
  for (const draft of databases) put(withPrimaryIndex(draft, all()));
  for (const { name } of databases) {
    const draft = changes.get(dbdTitle(name));
    const dbd = draft && compileAll([draft]).dbds.get(name);
    for (const derived of dbd ? derivedFrom(dbd, all) : []) put(derived);
  }
  for (const psb of psbsWithLongerKeys(all(), changes)) put(psb);
  return [...changes.values()];
}

/** An index serves one database, so a copied DBD gets new index names. Generate writes their DBDs. */
export function withOwnIndexes(copy: Definition, all: ByTitle): Definition {
  const free = freeIndexNames(copy, all);
  const macros = copy.macros.map((macro) => {
    const linked = macro.operation === 'LCHILD' ? all.get(dbdTitle(operandAt(macro, 'NAME.2'))) : undefined;
    const name = linked && organisationIn(linked.macros).endsWith('INDEX') ? free.shift() : undefined;
    return name ? withOperand(macro, 'NAME.2', name) : macro;
  });
  return { ...copy, macros };
}

function freeIndexNames(dbd: Definition, all: ByTitle): string[] {
  const taken = new Set([...all.keys(), titleOf(dbd), ...referencesOf(dbd)]);
  return INDEX_SUFFIXES.map((suffix) => dbd.name.slice(0, 7) + suffix).filter((name) => !taken.has(dbdTitle(name)));
}

function psbsWithLongerKeys(all: ByTitle, changes: ByTitle): Definition[] {
  const psbs = [...all.values()].filter(({ kind }) => kind === 'PSB');
  const affected = psbs.filter((psb) => referencesOf(psb).some((title) => changes.has(title)));
  const { dbds } = compileAll(withReferences(affected, all).filter(({ kind }) => kind === 'DBD'));
  return affected.flatMap((psb) => {
    const macros = withKeyLengths(psb.macros, dbds);
    return macros.some((macro, i) => macro !== psb.macros[i]) ? [{ kind: psb.kind, name: psb.name, macros }] : [];
  });
}

function withPrimaryIndex(draft: Definition, all: ByTitle): Definition {
  const { macros } = draft;
  const root = macros.findIndex(({ operation }) => operation === 'SEGM');
  const end = segmentEnd(macros, root);
  const isPrimary = (macro: Macro, i: number): boolean =>
    i < end && /^LCHILD .*=INDX/i.test(`${macro.operation} ${macro.operands}`) && macros[i + 1]?.operation !== 'XDFLD';
  if (root < 0 || organisationIn(macros) !== 'HIDAM' || macros.some(isPrimary)) return draft;
  const [name] = freeIndexNames(draft, all);
  const link = newMacro('LCHILD', `NAME=(INDEX,${name})`, 'POINTER=INDX');
  return name ? { ...draft, macros: macros.toSpliced(end, 0, link) } : draft;
}

/** A generator, so that the caller stores each result before the next is derived: two may change the same DBD. */
function* derivedFrom(dbd: Dbd, all: () => ByTitle): Generator<Definition> {
  // The ACCESS statements of DOS/VS need no index DBDs.
  const source = all().get(dbdTitle(dbd.name));
  const makesOwnIndexes = source?.macros.some(({ operation }) => operation === 'ACCESS');
  for (const segment of isIndexOrganisation(dbd.organisation) ? [] : dbd.segments) {
    const missing = segment.logicalChildren.filter((link) => link.isIndex && !all().has(dbdTitle(link.dbd)));
    if (!makesOwnIndexes) yield* missing.map((link) => indexFor(link, segment, dbd));
    const parentDbd = segment.logicalParent && all().get(dbdTitle(segment.logicalParent.dbd));
    if (parentDbd) yield* withLogicalChild(parentDbd, segment, dbd);
  }
}

function indexFor(link: LogicalChild, target: SegmentDefinition, dbd: Dbd): Definition {
  const secondary = target.indexedFields.find(({ index }) => index.dbd === link.dbd);
  const fields = named(dbd.segments, secondary?.sourceSegment)?.fields ?? [];
  const bytesOf = (names: readonly string[] = []): number => totalBytes(names.map((name) => named(fields, name)));
  const key = secondary
    ? bytesOf(secondary.search) + bytesOf(secondary.subsequence) + Number(secondary.constant !== undefined)
    : keyLengthOf(target);
  const field = secondary?.name ?? target.fields.find(({ sequence }) => sequence)?.name;
  const uniqueness = secondary?.subsequence.length === 0 ? 'M' : 'U';
  const macros = [
    newMacro('DBD', `NAME=${link.dbd}`, `ACCESS=${dbd.organisation.startsWith('PH') ? 'PSINDEX' : 'INDEX'}`),
    newMacro('DATASET', `DD1=${link.dbd}`),
    newMacro('SEGM', `NAME=${link.segment}`, 'PARENT=0', `BYTES=${key + bytesOf(secondary?.duplicateData)}`),
    newMacro('FIELD', `NAME=(INDEXKEY,SEQ,${uniqueness})`, 'START=1', `BYTES=${key}`),
    newMacro('LCHILD', `NAME=(${target.name},${dbd.name})`, `INDEX=${field}`),
    ...DBD_ENDING,
  ];
  return { kind: 'DBD', name: link.dbd, macros };
}

function withLogicalChild({ name, macros }: Definition, child: SegmentDefinition, dbd: Dbd): Definition[] {
  const parent = segmentIndex(macros, child.logicalParent?.segment ?? '');
  const end = segmentEnd(macros, parent);
  const isLink = (macro: Macro): boolean => macro.operation === 'LCHILD' && operandAt(macro, 'NAME.1') === child.name;
  if (parent < 0 || macros.slice(parent, end).some(isLink)) return [];
  const link = newMacro('LCHILD', `NAME=(${child.name},${dbd.name})`);
  return [{ kind: 'DBD', name, macros: macros.toSpliced(end, 0, link) }];
}
